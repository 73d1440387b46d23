/**
 * Ellipsoidal shells: G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402 (2006), Eqs. (8) to (16), for charges at
 * rest. The sign of Eq. (15) is that of Eq. (B9), and the forms are continued to prolate and round bunches.
 *
 * The rms sizes give a spheroid about an axis along z through the centroid. It is cut into shells of equal volume out to
 * the farthest charge, and the charge in each is spread evenly over it.
 */
import { sum } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import { SHELL_TARGETS_PER_TASK } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { COULOMB } from "../../numerics/constants.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import type { Charges, FieldSolver, Fields, Vectors } from "./charges.ts";
import { fieldPoints } from "./direct.ts";
import { unlessPointlike } from "./smooth.ts";

export interface ShellOptions {
  /** Default: 5. A beam with tails needs more, since the innermost holds a fixed part of the volume. */
  readonly shells?: number;
  /** For sources too few to make a density, which are summed directly. */
  readonly coreRadius?: number;
}

export interface Shells {
  readonly centre: Triple;
  /** The semi-axes of the outer surface, across and along z. */
  readonly radius: number;
  readonly halfLength: number;
  /** In C, from the innermost on. */
  readonly charges: ArrayLike<number>;
}

const MOST_SHELLS = 10000;

/** Means are weighted by the size of each charge. */
function fitShells({ position, charge }: Charges, count: number): Shells {
  const mean = (value: (i: number) => number): number => {
    let [total, weight] = [0, 0];
    for (let i = 0; i < charge.length; i++) {
      total += Math.abs(charge[i]) * value(i);
      weight += Math.abs(charge[i]);
    }
    return total / weight;
  };
  const centre = triple((axis) => position[axis][0] + mean((i) => position[axis][i] - position[axis][0]));
  const [x, y, z] = position;
  const across = (i: number): number => (x[i] - centre[0]) ** 2 + (y[i] - centre[1]) ** 2;
  const along = (i: number): number => (z[i] - centre[2]) ** 2;
  const [wide, long] = [mean(across) / 2, mean(along)];
  // A line or a sheet has no shells to count. It is the uniform spheroid of its rms size, as thick as its charges are apart.
  const [a2, c2] = [wide || long / charge.length ** 2, long || wide / charge.length ** 2];
  if (wide === 0 || long === 0)
    return { centre, radius: Math.sqrt(5 * a2), halfLength: Math.sqrt(5 * c2), charges: [sum(charge)] };
  const levels = charge.map((q, i) => (q === 0 ? 0 : across(i) / a2 + along(i) / c2));
  const outermost = levels.reduce((most, level) => Math.max(most, level));
  const charges = new Float64Array(count);
  for (let i = 0; i < charge.length; i++) {
    const level = levels[i] / outermost;
    charges[Math.min(count - 1, Math.floor(count * level * Math.sqrt(level)))] += charge[i];
  }
  return { centre, radius: Math.sqrt(outermost * a2), halfLength: Math.sqrt(outermost * c2), charges };
}

/** Shells are a sum of solid spheroids, each with the step in density at its surface. */
export function addShellField(engine: Engine, shells: Shells, targets: Vectors, fields: Fields): void {
  const { centre, radius, halfLength, charges } = shells;
  const rows = Array.from(charges, (charge, s) => {
    const scale = Math.cbrt((s + 1) / charges.length);
    const solid = (s + 1) * (charge - (charges[s + 1] ?? 0));
    return solid === 0 ? [] : [(scale * radius) ** 2, (scale * halfLength) ** 2, 1.5 * COULOMB * solid];
  }).flat();
  engine.withArena((arena) => {
    const [centreX, centreY, centreZ] = centre;
    const count = rows.length / 3;
    const spheroids = arena.struct("Spheroids", { centreX, centreY, centreZ, count, rows: arena.doubles(rows) });
    const tasks = Math.ceil(targets[0].length / SHELL_TARGETS_PER_TASK);
    engine.parallel("addSpheroidFields", tasks, spheroids, fieldPoints(arena, targets, fields));
  });
}

export function shellSolver(engine: Engine, arena: Arena, options: ShellOptions = {}): FieldSolver {
  const { shells = 5, coreRadius = 0 } = options;
  if (!(Number.isInteger(shells) && shells >= 1 && shells <= MOST_SHELLS))
    throw new InputError(`the number of shells must be a whole number from 1 to ${MOST_SHELLS}, found ${shells}`);
  return unlessPointlike(engine, arena, coreRadius, (sources, targets, fields) =>
    addShellField(engine, fitShells(sources, shells), targets, fields),
  );
}
