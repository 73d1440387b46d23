/** The passes of the multipole method over any tree, and a check of their result by direct sums. */

import type { Engine } from "../../../compute/engine.ts";
import {
  MULTIPOLE_BATCH_BYTES,
  MULTIPOLE_LIST_BYTES,
  MULTIPOLE_NEAR_BYTES,
} from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import { NULL, type Struct } from "../../../compute/struct.ts";
import { evenSample } from "../../../numerics/quasi-random.ts";
import { sumsAcross } from "../across.ts";
import type { Accuracy } from "./accuracy.ts";
import { EssentialTree, type Reads } from "./essential.ts";
import { ownersOf, type Partition } from "./partition.ts";
import { ROW, type Skeleton } from "./tree.ts";

/** Zhang's core, as a part of the mean spacing in a leaf. */
const CORE_OF_SPACING = 1e-3;
const SOURCES_PER_TASK = 4096;

export interface Interactions {
  readonly skeleton: Skeleton;
  readonly coreRadius: number | "spacing";
  readonly gaussian: boolean;
}

export interface Problem extends Interactions {
  readonly partition: Partition;
}

type Plan = Struct<"MultipolePlan">;

/** What direct sums need. */
function nearPlan(arena: Arena, { skeleton, coreRadius, gaussian }: Interactions, accuracy: Accuracy): Plan {
  const fixed = coreRadius === "spacing" ? 0 : coreRadius;
  return arena.struct("MultipolePlan", {
    coreRadius: fixed,
    gaussian,
    coreReach: gaussian ? accuracy.cloudReach : 1,
    closeness: accuracy.closeness,
    unit: 2 ** -20 * Math.max(skeleton.boxes[0].side, fixed),
    near: arena.scratch(MULTIPOLE_NEAR_BYTES),
  });
}

/** What the walk through the lists needs. */
function listPlan(
  arena: Arena,
  interactions: Interactions,
  accuracy: Accuracy,
  tables: Struct<"HarmonicTables">,
): Plan {
  const { boxes, packed } = interactions.skeleton;
  const { single, separation, pairsPerExpansion } = accuracy;
  return Object.assign(nearPlan(arena, interactions, accuracy), {
    tables,
    boxes: packed,
    boxCount: boxes.length,
    single,
    separation,
    orders: arena.integers(accuracy.orders),
    pairsPerExpansion,
    coreOfSpacing: interactions.coreRadius === "spacing" ? CORE_OF_SPACING : 0,
    lists: arena.scratch(MULTIPOLE_LIST_BYTES + 12 * boxes.length),
  });
}

/** Walks the lists of the children of `parents` without applying them. One rank has nothing to learn from that. */
function survey(engine: Engine, arena: Arena, plan: Plan, parents: readonly number[]): Reads & { costs: Float64Array } {
  const count = plan.boxCount;
  const [costs, multipoles, sources] = [arena.doubles(count), arena.bytes(count), arena.bytes(count)];
  Object.assign(plan, { costs, readMultipoles: multipoles, readSources: sources });
  if (engine.communicator.size > 1)
    engine.parallel("applyMultipoleLists", parents.length, plan, arena.integers(parents));
  plan.costs = NULL;
  return { costs, multipoles, sources };
}

/** The owner of each box, such that all ranks have equal work. Each rank counts the work of some of the lists. */
export function balancedOwners(
  engine: Engine,
  interactions: Interactions,
  accuracy: Accuracy,
  tables: Struct<"HarmonicTables">,
): Int32Array {
  const { skeleton } = interactions;
  const { rank, size } = engine.communicator;
  return engine.withArena((arena) => {
    // All boxes still have the first slot.
    const plan = Object.assign(listPlan(arena, interactions, accuracy, tables), { served: 1 });
    const parents = [...skeleton.boxes.keys()].filter(
      (index) => index === 0 || skeleton.boxes[index].children.length > 0,
    );
    const { costs } = survey(
      engine,
      arena,
      plan,
      parents.filter((_, k) => k % size === rank),
    );
    engine.communicator.sum(costs);
    // In pairs, for the expansion at each point of a leaf.
    const perPoint = (accuracy.order + 2) ** 2;
    for (const leaf of skeleton.leaves)
      costs[leaf] += perPoint * (skeleton.boxes[leaf].sources + skeleton.boxes[leaf].targets);
    return ownersOf(skeleton, costs, size);
  });
}

/** Adds Σ q·r/r³ to `fields`, which has a row for each target that this rank owns. */
export function runPasses(
  engine: Engine,
  problem: Problem,
  accuracy: Accuracy,
  tables: Struct<"HarmonicTables">,
  fields: Float64Array,
): void {
  const { skeleton, partition } = problem;
  engine.withArena((arena) => {
    const tree = new EssentialTree(engine.communicator, skeleton, partition);
    const plan = Object.assign(listPlan(arena, problem, accuracy, tables), { served: tree.served });
    const all = [...skeleton.boxes.keys()];
    const served = all.filter((index) => tree.serves(index));
    const sources = tree.admit(arena, survey(engine, arena, plan, served));
    const coefficients = (accuracy.order + 1) * (accuracy.order + 2);
    const multipoles = arena.doubles(coefficients * tree.used);
    const [locals, series] = [arena.doubles(coefficients * tree.served), arena.scratch(32 * coefficients)];
    Object.assign(plan, { sources, targets: partition.targets, fields, multipoles, locals, series });
    const generations = skeleton.generations.map(({ start, end }) => all.slice(start, end));
    const pass = (kernel: "gatherMultipoles" | "spreadLocals", takes: (index: number) => boolean): void => {
      for (const generation of kernel === "spreadLocals" ? generations : generations.toReversed()) {
        const indices = generation.filter(takes);
        if (indices.length > 0) engine.parallel(kernel, indices.length, plan, arena.integers(indices));
      }
    };
    // Unused lanes are multiplied by zero, so the two precisions must not read each other's bits.
    const [exact, far] = [arena.scratch(MULTIPOLE_BATCH_BYTES), arena.scratch(MULTIPOLE_BATCH_BYTES)];
    plan.batch = exact;
    pass("gatherMultipoles", (index) => tree.owns(index));
    tree.fetchMultipoles(multipoles);
    pass("gatherMultipoles", (index) => tree.isShared(index));
    plan.batch = far;
    engine.parallel("applyMultipoleLists", served.length, plan, arena.integers(served));
    plan.batch = exact;
    pass("spreadLocals", (index) => tree.serves(index));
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
  const { communicator } = engine;
  const [root] = problem.skeleton.boxes;
  const { sources, targets, firstTarget } = problem.partition;
  const count = root.targets;
  const spots = evenSample(count, most);
  const ownRows = (values: Float64Array): number[] =>
    spots.flatMap((spot) => {
      const at = ROW * (spot - firstTarget);
      return at >= 0 && at < values.length ? [...values.subarray(at, at + ROW)] : new Array<number>(ROW).fill(0);
    });
  return engine.withArena((arena) => {
    const [x, y, z] = root.centre;
    const all = { sources: sources.length / ROW, targets: spots.length };
    const box = arena.struct("MultipoleBox", { x, y, z, side: root.side, ...all });
    const rows = arena.doubles(sumsAcross(communicator, ownRows(targets)));
    const tasks = Math.ceil(all.sources / SOURCES_PER_TASK);
    const parts = arena.doubles(tasks * rows.length);
    const plan = Object.assign(nearPlan(arena, problem, { ...accuracy, closeness: 1e-3 }), { sources });
    engine.parallel("sumAtSpots", tasks, plan, box, SOURCES_PER_TASK, rows, parts);
    const errors = ownRows(fields);
    for (let i = 0; i < parts.length; i++) errors[i % rows.length] -= parts[i];
    let squares = 0;
    for (let i = 0; i < fields.length; i++) squares += fields[i] * fields[i];
    const [allSquares, ...allErrors] = sumsAcross(communicator, [squares, ...errors]);
    const error = Math.hypot(...allErrors) / Math.sqrt(spots.length);
    return error && error / Math.sqrt(allSquares / count);
  });
}
