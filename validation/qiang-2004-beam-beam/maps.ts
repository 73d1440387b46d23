/** Single particles: the tune shift, the boost, and the symplectic form of a collision. */
import type { Bunch } from "../../src/beam/bunch.ts";
import { COORDINATES } from "../../src/beam/particles.ts";
import type { Engine } from "../../src/compute/engine.ts";
import { tunesOf } from "../../src/numerics/tunes.ts";
import type { Collider } from "../../src/ring/beam-beam/collider.ts";
import { type BeamDesign, planesOf } from "../../src/ring/beam-beam/design.ts";
import { below, type Check } from "../check.ts";
import { type Designs, leptons, PROTONS, rms, type Setup, withCollider } from "./machines.ts";

export function weakStrongTune(engine: Engine): Check[] {
  const [xi, tunes] = [0.05, [0.31, 0.32]];
  return [1, 100].flatMap((aspect) =>
    withCollider(engine, leptons(xi, aspect, tunes), { counts: [1, 0] }, (collider, [{ particles }]) => {
      for (const name of COORDINATES) particles[name][0] *= 1e-4;
      const orbit = Array.from({ length: 512 }, () => {
        collider.turn();
        return [particles.x[0], particles.y[0]];
      });
      const signals = tunes.map((_, axis) => ({ position: orbit.map((point) => point[axis]) }));
      return tunesOf(engine, signals).map((computed, axis) => {
        const phase = 2 * Math.PI * tunes[axis];
        const expected = Math.acos(Math.cos(phase) - 2 * Math.PI * xi * Math.sin(phase)) / (2 * Math.PI);
        return {
          name: `weak-strong tune in ${"xy"[axis]}, aspect ratio ${aspect}`,
          expected,
          computed,
          tolerance: 1e-7,
        };
      });
    }),
  );
}

function scalesOf(design: BeamDesign): number[] {
  return planesOf(design).flatMap(({ beta, emittance }) => [Math.sqrt(emittance * beta), Math.sqrt(emittance / beta)]);
}

/** What one collision adds to each coordinate. */
export function changes(collider: Collider, { particles }: Bunch): Float64Array[] {
  const before = COORDINATES.map((name) => particles[name].slice());
  collider.collide();
  return COORDINATES.map((name, k) => particles[name].map((value, i) => value - before[k][i]));
}

export function boostChecks(engine: Engine): Check[] {
  const wide = { tune: 0.3, beta: 1, emittance: 1e-4 };
  const design = { ...PROTONS, population: 0, x: wide, y: wide, z: { tune: 0.01, length: 0.01, spread: 0.01 } };
  const setup: Setup = { counts: [200, 0], crossing: { halfAngle: 0.3, plane: 0.7 } };
  const moved = withCollider(engine, [design, design], setup, (collider, [bunch]) => changes(collider, bunch));
  const worst = Math.max(...moved.flatMap((column) => [...column].map(Math.abs))) / 0.01;
  return [below("boost and inverse: largest change, in rms sizes", worst, 1e-12)];
}

/** Bunches as long as β*, of unequal speeds and sizes, off their waists and off centre. */
function awkwardBeams(): Designs {
  const [electrons, positrons] = leptons(0.05, 2, [0.31, 0.32]);
  const z = { tune: 0.01, length: 0.5, spread: 1e-8 };
  return [
    { ...electrons, z, momentum: 3, population: electrons.population * 3e-4 },
    {
      ...positrons,
      z,
      population: positrons.population * 3e-4,
      x: { ...positrons.x, alpha: 0.5 },
      offset: [5e-5, 2e-5],
    },
  ];
}

/** The largest entry of MᵀJM − J in rms units. Twelve particles without charge give M by centred differences. */
function symplecticError(engine: Engine, setup: Setup): number {
  const designs = awkwardBeams();
  const scales = scalesOf(designs[0]);
  const [point, step] = [[0.7, -0.4, 0.9, 0.3, 0.6, 0.2], 1e-4];
  const moved = withCollider(engine, designs, setup, (collider, [bunch]) => {
    for (let i = 0; i < 12; i++) {
      bunch.particles.charge[i] = 0;
      COORDINATES.forEach((name, k) => {
        bunch.particles[name][i] = scales[k] * (point[k] + (i >> 1 === k ? step * (-1) ** i : 0));
      });
    }
    return changes(collider, bunch);
  });
  const m = moved.map((change, k) =>
    point.map((_, j) => Number(j === k) + (change[2 * j] - change[2 * j + 1]) / (2 * step * scales[k])),
  );
  const areas = [0, 2, 4].map((k) => (scales[k] * scales[k + 1]) / (scales[0] * scales[1]));
  const entry = (i: number, j: number): number =>
    areas.reduce((sum, area, p) => sum + area * (m[2 * p][i] * m[2 * p + 1][j] - m[2 * p + 1][i] * m[2 * p][j]), 0) -
    (i % 2 === 0 && j === i + 1 ? areas[i / 2] : 0);
  return Math.max(...point.flatMap((_, j) => point.slice(0, j).map((_, i) => Math.abs(entry(i, j)))));
}

export function energyKick(engine: Engine, count: number = 200_000): Check[] {
  const crossing = { halfAngle: 1e-4, plane: 0 };
  const setup = { slices: 7, energyKick: true, crossing };
  const [grid, frozen] = [count, 0].map((strong) =>
    withCollider(engine, awkwardBeams(), { ...setup, grid: [64, 64], counts: [2000, strong] }, (collider, [bunch]) =>
      changes(collider, bunch),
    ),
  );
  const difference = (k: number): number => rms(grid[k].map((value, i) => value - frozen[k][i])) / rms(frozen[k]);
  return [
    below("frozen beam with the energy kick: MᵀJM − J", symplecticError(engine, { ...setup, counts: [12, 0] }), 1e-7),
    below(
      "grid with the energy kick: MᵀJM − J",
      symplecticError(engine, { ...setup, slices: 1, grid: [32, 32], counts: [1000, 1000] }),
      1e-7,
    ),
    below("grid against frozen beam: rms difference of Δpx", difference(1), 0.03),
    below("grid against frozen beam: rms difference of Δpy", difference(3), 0.03),
    below("grid against frozen beam: rms difference of Δpz", difference(5), 0.1),
  ];
}
