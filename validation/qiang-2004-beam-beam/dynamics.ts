/** Whole beams: luminosity, radiation, coherent modes and the flip-flop. */
import { COORDINATES } from "../../src/beam/particles.ts";
import type { Engine } from "../../src/compute/engine.ts";
import { tunesOf } from "../../src/numerics/tunes.ts";
import { type BeamDesign, gaussianLuminosity, sizeOf } from "../../src/ring/beam-beam/design.ts";
import { below, type Check } from "../check.ts";
import { type Designs, leptons, mean, PROTONS, rms, type Setup, withCollider } from "./machines.ts";

function ratio(name: string, computed: number, tolerance: number): Check {
  return { name, expected: 1, computed, tolerance };
}

export function luminosities(engine: Engine): Check[] {
  const nominal = 1e22 / (4 * Math.PI * 1e-10);
  const short = { ...PROTONS, z: { ...PROTONS.z, length: 0.01 } };
  const long = { ...PROTONS, z: { ...PROTONS.z, length: 0.2 } };
  const larger: BeamDesign = { ...short, y: { ...short.y, emittance: 15e-10 }, offset: [0, 2e-5] };
  // √π·u·exp(u²)·erfc(u) at u = β*/σz = 1
  const hourglass = Math.sqrt(Math.PI) * Math.E * 0.15729920705028513;
  const cases: [string, Designs, Partial<Setup>, number][] = [
    ["head-on", [short, short], {}, 1],
    ["crossing angle", [short, short], { slices: 5, crossing: { halfAngle: 1e-3, plane: Math.PI / 2 } }, Math.SQRT1_2],
    ["hourglass", [long, long], { slices: 11 }, hourglass],
    ["unequal and offset", [short, larger], {}, Math.SQRT1_2 * Math.exp(-0.5)],
  ];
  return cases.flatMap(([name, designs, setup, factor]) => {
    const tracked = (strong: number): number =>
      withCollider(engine, designs, { ...setup, counts: [strong || 20_000, strong] }, (c) => c.collide().luminosity);
    const expected = nominal * factor;
    return [
      ratio(`luminosity over theory, ${name}: strong-strong`, tracked(50_000) / expected, 0.02),
      ratio(`luminosity over theory, ${name}: weak-strong`, tracked(0) / expected, 0.02),
      ratio(`luminosity over theory, ${name}: design`, gaussianLuminosity(...designs, setup.crossing) / expected, 2e-3),
    ];
  });
}

/** A beam of three times the nominal size. Its excess of σ² falls as exp(−2n/τ). */
export function damping(engine: Engine, tau: number = 40): Check[] {
  const [base] = leptons(0, 10, [0.31, 0.32], tau);
  const design = { ...base, x: { ...base.x, alpha: 1.5 }, z: { ...base.z, dampingTurns: tau } };
  const { x, y, z } = design;
  const nominal = [sizeOf(x), sizeOf(x) * Math.hypot(1, 1.5), sizeOf(y), sizeOf(y) / y.beta, z.length, z.spread];
  return withCollider(engine, [design, design], { counts: [30_000, 1], grid: [8, 8] }, (collider, [{ particles }]) => {
    for (const name of COORDINATES) particles[name].set(particles[name].map((value) => 3 * value));
    return [1, 5].map((times) => {
      while (collider.turns < times * tau) collider.turn();
      const growth = Math.sqrt(1 + 8 * Math.exp(-2 * times));
      const errors = COORDINATES.map((name, k) => Math.abs(rms(particles[name]) / (growth * nominal[k]) - 1));
      return below(`damping: largest error of six rms sizes after ${times}τ`, Math.max(...errors), 0.02);
    });
  });
}

/** Yokoya's factors: K. Yokoya and H. Koiso, Part. Accel. 27, 181 (1990). */
export function coherentModes(engine: Engine): Check[] {
  return [...modeChecks(engine, 1, [1.21, 1.21]), ...modeChecks(engine, 100, [1.33, 1.24])];
}

export function modeChecks(
  engine: Engine,
  aspect: number,
  factors: number[],
  count: number = 10_000,
  turns: number = 2048,
): Check[] {
  const [xi, tunes] = [0.005, [0.31, 0.32]];
  const designs = leptons(xi, aspect, tunes);
  const names = ["x", "y"] as const;
  const centroids = withCollider(engine, designs, { counts: [count, count], grid: [64, 64] }, (collider, bunches) => {
    const { particles } = bunches[0];
    for (const name of names) particles[name].set(particles[name].map((at) => at + 0.1 * sizeOf(designs[0][name])));
    return Array.from({ length: turns }, () => {
      collider.turn();
      return names.map((name) => bunches.map((bunch) => mean(bunch.particles[name])));
    });
  });
  return names.flatMap((name, axis) => {
    const modes = [1, -1].map((sign) => ({ position: centroids.map((turn) => turn[axis][0] + sign * turn[axis][1]) }));
    const [sigma, pi] = tunesOf(engine, modes);
    const where = `in ${name}, aspect ratio ${aspect}`;
    return [
      { name: `σ mode ${where}`, expected: tunes[axis], computed: sigma, tolerance: 0.01 * xi },
      { name: `π mode's shift over ξ ${where}`, expected: factors[axis], computed: (pi - sigma) / xi, tolerance: 0.07 },
    ];
  });
}

/** The smaller vertical size over the larger, each a mean over the last 1000 of 6000 turns. */
function sizeRatio(engine: Engine, xi: number, tunes: readonly number[]): number {
  const setup: Setup = { counts: [5000, 5000], grid: [32, 128] };
  return withCollider(engine, leptons(xi, 100, tunes, 1000), setup, (collider, bunches) => {
    const sizes = [0, 0];
    while (collider.turns < 6000) {
      collider.turn();
      if (collider.turns > 5000) for (const side of [0, 1]) sizes[side] += rms(bunches[side].particles.y);
    }
    return Math.min(...sizes) / Math.max(...sizes);
  });
}

/** The paper gives the aspect ratio and the damping time, but neither tunes nor ξ. */
export function flipFlop(engine: Engine): Check[] {
  return [
    below("flip-flop at ξ = 0.2: smaller σy over larger", sizeRatio(engine, 0.2, [0.58, 0.58]), 1 / 1.5),
    below("control at ξ = 0.08: larger σy over smaller, less 1", 1 / sizeRatio(engine, 0.08, [0.53, 0.65]) - 1, 0.1),
  ];
}
