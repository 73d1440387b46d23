/**
 * The sum over all pairs, in a time that grows as N², after G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402
 * (2006), equations 45 to 49 and 58 to 60.
 *
 * A charge q in uniform motion with momentum u gives E = γ·q·r/(4πε₀·D³) and B = β × E/c, where D² = r² + (u·r)² is the
 * square of the distance in its rest frame.
 */
import type { Engine } from "../../compute/engine.ts";
import { DIRECT_TARGETS_PER_TASK } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Charges, FieldSolver, Fields, Vectors } from "./charges.ts";

export interface DirectOptions {
  /** In m, in the rest frame of the source. Default: 0. */
  readonly coreRadius?: number;
  /** Paraxial sources keep only their momentum along z. Default: full. */
  readonly sources?: "full" | "paraxial";
  /** D counts as no less than the core radius, or each source is a Gaussian cloud with that rms in each axis. */
  readonly core?: "clamp" | "gaussian";
}

export function fieldPoints(arena: Arena, [x, y, z]: Vectors, { electric, magnetic }: Fields): Struct<"FieldPoints"> {
  const [ex, ey, ez] = electric;
  const b = magnetic && { bx: magnetic[0], by: magnetic[1], bz: magnetic[2] };
  return arena.struct("FieldPoints", { count: x.length, x, y, z, ex, ey, ez, ...b });
}

function rowsOf(arena: Arena, { position, charge, momentum }: Charges, paraxial: boolean): Float64Array {
  const width = momentum ? 8 : 4;
  const rows = arena.doubles(width * charge.length);
  for (let i = 0, at = 0; i < charge.length; i++, at += width) {
    for (let axis = 0; axis < 3; axis++) rows[at + axis] = position[axis][i];
    rows[at + 3] = COULOMB * charge[i];
    if (!momentum) continue;
    for (let axis = paraxial ? 2 : 0; axis < 3; axis++) rows[at + 4 + axis] = momentum[axis][i];
    const gamma = Math.sqrt(1 + rows[at + 4] ** 2 + rows[at + 5] ** 2 + rows[at + 6] ** 2);
    rows[at + 3] *= gamma;
    rows[at + 7] = 1 / (gamma * SPEED_OF_LIGHT);
  }
  return rows;
}

export function directSolver(engine: Engine, _arena: Arena, options: DirectOptions = {}): FieldSolver {
  const { coreRadius = 0 } = options;
  const paraxial = options.sources === "paraxial";
  const gaussian = options.core === "gaussian" && coreRadius > 0;
  return (sources, targets, fields) =>
    engine.withArena((arena) => {
      const sum = arena.struct("DirectSum", {
        rows: rowsOf(arena, sources, paraxial),
        count: sources.charge.length,
        components: sources.momentum ? (paraxial ? 1 : 3) : 0,
        coreRadius,
        gaussian,
      });
      const tasks = Math.ceil(targets[0].length / DIRECT_TARGETS_PER_TASK);
      engine.parallel("sumDirectFields", tasks, sum, fieldPoints(arena, targets, fields));
    });
}
