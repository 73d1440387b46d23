/** The fields of particles on the grid: the laws of Gauss, Ampère and Larmor (sections 6.2 and 6.3). */
import type { Engine } from "../../src/compute/handle.ts";
import { poyntingFlux, sphere } from "../../src/electromagnetic/flux.ts";
import { COMPONENTS } from "../../src/electromagnetic/grid.ts";
import {
  type BunchOptions,
  type ChargedParticles,
  type ElectromagneticProblem,
  type ElectromagneticSolver,
  lienardWiechert,
  planElectromagnetic,
  type Trajectory,
} from "../../src/electromagnetic/index.ts";
import { SPEED_OF_LIGHT as C, COULOMB, MU_0 } from "../../src/numerics/constants.ts";
import { retardedField } from "../../src/space-charge/index.ts";
import { below, type Check } from "../check.ts";

/** So heavy that its own field does not move it. */
export const HEAVY = { mass: 1e40, charge: 1 };

/** Of 1 m, around the origin. */
export function cube(engine: Engine, nodes: number, more: Partial<ElectromagneticProblem> = {}): ElectromagneticSolver {
  return planElectromagnetic(engine, { shape: [nodes, nodes, nodes], spacing: 1 / (nodes - 1), origin: -0.5, ...more });
}

/** 1 C in a Gaussian ball that is round in its rest frame, on a regular lattice with weights. */
export function blob(sigma: number, pz: number = 0): ChargedParticles {
  const side = 19;
  const [x, y, z] = [1, side, side * side].map((stride) =>
    Array.from({ length: side ** 3 }, (_, i) => 0.4 * sigma * ((Math.floor(i / stride) % side) - (side - 1) / 2)),
  );
  const density = x.map((_, i) => Math.exp(-(x[i] ** 2 + y[i] ** 2 + z[i] ** 2) / (2 * sigma * sigma)));
  const total = density.reduce((sum, value) => sum + value);
  const zeros = x.map(() => 0);
  return {
    ...{ species: HEAVY, x, y, z: z.map((place) => place / Math.hypot(1, pz)) },
    ...{ px: zeros, py: zeros, pz: x.map(() => pz), weight: density.map((value) => value / total) },
  };
}

function run(solver: ElectromagneticSolver, path: number): void {
  while (C * solver.time < path) solver.step();
}

/** The largest relative error of a field's vector, in many directions, from 5 cells to a quarter of the box. */
function worstError(
  solver: ElectromagneticSolver,
  kind: "electric" | "magnetic",
  exact: (x: number, y: number, z: number) => number[],
): number {
  let worst = 0;
  for (let radius = 5.01 / 47; radius < 0.25; radius += 0.01) {
    const [x, y, z] = sphere([0, 0, 0], radius, 60).points;
    if (kind === "magnetic")
      for (const [i, across] of x.map((_, n) => Math.hypot(x[n], y[n])).entries())
        [x[i], y[i]] = [(x[i] * radius) / across, (y[i] * radius) / across];
    const field = solver.fieldsAt({ x, y, z })[kind];
    for (let i = 0; i < x.length; i++) {
      const expected = exact(x[i], y[i], z[i]);
      worst = Math.max(
        worst,
        Math.hypot(...expected.map((value, axis) => field[axis][i] - value)) / Math.hypot(...expected),
      );
    }
  }
  solver.close();
  return worst;
}

/** As in the thesis, light crosses the box eight times before the field is read. */
function gaussError(engine: Engine, initialField: BunchOptions["initialField"]): number {
  const solver = cube(engine, 48, { components: ["phi"] });
  solver.addParticles(blob(1.5 / 47), { initialField });
  run(solver, 8);
  return worstError(solver, "electric", (...r) => r.map((part) => (COULOMB * part) / Math.hypot(...r) ** 3));
}

/** The wire closes on itself through a periodic axis. */
function ampereError(engine: Engine): number {
  const solver = cube(engine, 48, { boundary: ["mur-2", "mur-2", "periodic"], components: ["az"] });
  const [count, pz, length] = [96, 0.1, 48 / 47];
  const all = (value: number): number[] => new Array<number>(count).fill(value);
  const weight = all((length * Math.hypot(1, pz)) / (count * pz * C));
  const z = all(0).map((_, i) => (i * length) / count);
  const wire = { species: HEAVY, x: all(0), y: all(0), z, px: all(0), py: all(0), pz: all(pz), weight };
  solver.addParticles(wire, { initialField: "none" });
  run(solver, 8);
  return worstError(solver, "magnetic", (x, y) =>
    [-y, x, 0].map((part) => (MU_0 * part) / (2 * Math.PI * (x * x + y * y))),
  );
}

export function staticChecks(engine: Engine): Check[] {
  return [
    below("Gauss: error of E, from no field", gaussError(engine, "none"), 0.05),
    below("Gauss: error of E, from the electrostatic field", gaussError(engine, "electrostatic"), 0.05),
    below("Ampère: error of B around 1 A", ampereError(engine), 0.05),
  ];
}

/** 1 C on a circle, and its power by eq. 6.4. */
export function circle(beta: number, wavelength: number): { trajectory: Trajectory; period: number; power: number } {
  const radius = (beta * wavelength) / (2 * Math.PI);
  const u = beta / Math.sqrt(1 - beta * beta);
  const trajectory: Trajectory = (time) => {
    const phase = (2 * Math.PI * C * time) / wavelength;
    const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
    return { position: [radius * cos, radius * sin, 0], momentum: [-u * sin, u * cos, 0] };
  };
  return { trajectory, period: wavelength / C, power: (2 * COULOMB * C * u ** 4) / (3 * radius * radius) };
}

/** The field turns rigidly with the charge, so its flux is steady. */
export function exactLarmorError(engine: Engine, beta: number): number {
  const { trajectory, period, power } = circle(beta, 1);
  const history = Array.from({ length: 1001 }, (_, n) => {
    const time = (n * period) / 500;
    const { position, momentum } = trajectory(time);
    const [x, y, z, px, py, pz] = [...position, ...momentum].map((value) => [value]);
    return { time, x, y, z, px, py, pz };
  });
  const surface = sphere([0, 0, 0], 1, 4000);
  const [x, y, z] = surface.points;
  return Math.abs(poyntingFlux(surface, retardedField(engine, [1], history, { at: { x, y, z } })) / power - 1);
}

/**
 * A magnet holds the charge on its circle, at 20 cells in a wavelength. The flux is the mean over the last of `turns`.
 * The charge fills a cell with `side`³ particles. The circle lies within a cell if `nodes` is even, else around a node.
 */
export function gridLarmorError(engine: Engine, nodes: number, turns: number, side: number): number {
  const cell = 1 / (nodes - 1);
  const { trajectory, period, power } = circle(0.15, 20 * cell);
  const steps = 40;
  const solver = cube(engine, nodes, { timeStep: period / steps });
  const potentials = lienardWiechert(1, trajectory, 0.62 * cell);
  for (const name of COMPONENTS) solver.setPotential(name, potentials[name]);
  const { position, momentum } = trajectory(0);
  const weight = new Array<number>(side ** 3).fill(side ** -3);
  const [px, py, pz] = momentum.map((value) => weight.map(() => value));
  const [x, y, z] = position.map((middle, axis) =>
    weight.map((_, i) => middle + cell * (((Math.floor(i / side ** axis) % side) + 0.5) / side - 0.5)),
  );
  const bending = -(HEAVY.mass * momentum[1]) / (C * position[0]);
  solver.addParticles(
    { species: HEAVY, x, y, z, px, py, pz, weight },
    { initialField: "none", external: () => ({ electric: [0, 0, 0], magnetic: [0, 0, bending] }) },
  );
  for (let step = 0; step < (turns - 1) * steps; step++) solver.step();
  let flux = 0;
  for (let step = 0; step < steps; step++) {
    solver.step();
    flux += solver.fluxThroughSphere([0, 0, 0], 0.3) / steps;
  }
  solver.close();
  return Math.abs(flux / power - 1);
}

export function larmorChecks(engine: Engine): Check[] {
  return [
    ...[0.15, 0.8].map((beta) =>
      below(`Larmor: error of the Liénard-Wiechert flux at β = ${beta}`, exactLarmorError(engine, beta), 1e-3),
    ),
    below("Larmor on the grid: a point charge within a cell", gridLarmorError(engine, 48, 5, 1), 0.1),
    below("Larmor on the grid: a cloud that crosses cells", gridLarmorError(engine, 49, 5, 4), 0.1),
  ];
}
