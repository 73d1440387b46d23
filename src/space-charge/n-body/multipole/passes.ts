/** The passes of the multipole method over any tree, and a check of their result by direct sums. */

import type { Engine } from "../../../compute/engine.ts";
import {
  MULTIPOLE_BATCH_BYTES,
  MULTIPOLE_LIST_BYTES,
  MULTIPOLE_NEAR_BYTES,
} from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { GOLDEN_SECTION } from "../../../numerics/constants.ts";
import type { Accuracy } from "./accuracy.ts";
import { type Box, type Points, packTree, ROW } from "./tree.ts";

/** Zhang's core, as a part of the mean spacing in a leaf. */
const CORE_OF_SPACING = 1e-3;
const SOURCES_PER_TASK = 4096;

export interface Problem {
  readonly root: Box;
  readonly sources: Points;
  readonly targets: Points;
  readonly coreRadius: number | "spacing";
  readonly gaussian: boolean;
}

type Plan = Struct<"MultipolePlan">;

/** What direct sums need. */
function nearPlan(arena: Arena, { root, sources, coreRadius, gaussian }: Problem, accuracy: Accuracy): Plan {
  const fixed = coreRadius === "spacing" ? 0 : coreRadius;
  return arena.struct("MultipolePlan", {
    sources: sources.rows,
    coreRadius: fixed,
    gaussian,
    coreReach: gaussian ? accuracy.cloudReach : 1,
    closeness: accuracy.closeness,
    unit: 2 ** -20 * Math.max(root.side, fixed),
    near: arena.scratch(MULTIPOLE_NEAR_BYTES),
  });
}

/** Adds Σ q·r/r³ to `fields`, which has a row for each target. */
export function runPasses(
  engine: Engine,
  problem: Problem,
  accuracy: Accuracy,
  tables: Struct<"HarmonicTables">,
  fields: Float64Array,
): void {
  engine.withArena((arena) => {
    const { boxes, count, generations } = packTree(arena, problem.root);
    const { order, single, separation, pairsPerExpansion } = accuracy;
    const coefficients = (order + 1) * (order + 2);
    const plan = Object.assign(nearPlan(arena, problem, accuracy), {
      tables,
      boxes,
      boxCount: count,
      targets: problem.targets.rows,
      fields,
      multipoles: arena.doubles(coefficients * count),
      locals: arena.doubles(coefficients * count),
      single,
      separation,
      orders: arena.integers(accuracy.orders),
      pairsPerExpansion,
      coreOfSpacing: problem.coreRadius === "spacing" ? CORE_OF_SPACING : 0,
      lists: arena.scratch(MULTIPOLE_LIST_BYTES + 12 * count),
      series: arena.scratch(32 * coefficients),
    });
    // Unused lanes are multiplied by zero, so the two precisions must not read each other's bits.
    const [exact, far] = [arena.scratch(MULTIPOLE_BATCH_BYTES), arena.scratch(MULTIPOLE_BATCH_BYTES)];
    plan.batch = exact;
    for (const { first, count } of generations.toReversed()) engine.parallel("gatherMultipoles", count, plan, first);
    plan.batch = far;
    engine.parallel("applyMultipoleLists", count, plan);
    plan.batch = exact;
    for (const { first, count } of generations) engine.parallel("spreadLocals", count, plan, first);
  });
}

/** The rms error at `most` targets, over the rms field at all. */
export function spotError(
  engine: Engine,
  problem: Problem,
  accuracy: Accuracy,
  fields: Float64Array,
  most: number,
): number {
  const { root, sources, targets } = problem;
  const count = targets.places.length;
  const spots = Array.from({ length: Math.min(most, count) }, (_, i) =>
    count > most ? Math.floor(((i * GOLDEN_SECTION) % 1) * count) : i,
  );
  return engine.withArena((arena) => {
    const [x, y, z] = root.centre;
    const all = { sources: sources.places.length, targets: spots.length };
    const box = arena.struct("MultipoleBox", { x, y, z, side: root.side, ...all });
    const rows = arena.doubles(spots.flatMap((spot) => [...targets.rows.subarray(ROW * spot, ROW * spot + ROW)]));
    const tasks = Math.ceil(all.sources / SOURCES_PER_TASK);
    const parts = arena.doubles(tasks * rows.length);
    const plan = nearPlan(arena, problem, { ...accuracy, closeness: 1e-3 });
    engine.parallel("sumAtSpots", tasks, plan, box, SOURCES_PER_TASK, rows, parts);
    const errors = spots.flatMap((spot) => [...fields.subarray(ROW * spot, ROW * spot + ROW)]);
    for (let i = 0; i < parts.length; i++) errors[i % rows.length] -= parts[i];
    let squares = 0;
    for (let i = 0; i < fields.length; i++) squares += fields[i] * fields[i];
    const error = Math.hypot(...errors) / Math.sqrt(spots.length);
    return error && error / Math.sqrt(squares / count);
  });
}
