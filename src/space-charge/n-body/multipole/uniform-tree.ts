/**
 * The "single level" tree of Zhang's thesis (see solver.ts), section 2.4: all leaves are cubes of one size, in the frame of
 * the principal axes. An axis is halved only once the bunch is longer than half a box along it.
 */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import { sumsAcross } from "../across.ts";
import type { FieldSolver } from "../charges.ts";
import { inPrincipalFrame } from "../principal-frame.ts";
import { compressedOctree } from "./octree.ts";
import { type MultipoleOptions, multipoleSolver } from "./solver.ts";
import { type Box, type Points, ROW } from "./tree.ts";

/** In leaf sizes. If a target shares its leaf with more sources than this on average, the time tends to N². */
const MOST_CROWDING = 64;

interface Grid {
  readonly centre: Triple;
  /** Of the root. */
  readonly side: number;
  readonly cuts: Triple;
  /** The axis of each cut, level by level. A leaf's key has one bit for each, the first cut's being the highest. */
  readonly levels: readonly (readonly number[])[];
}

/** How often each axis is halved on the way to `depth`. */
export function cutsAt(extent: Triple, depth: number): Triple {
  const side = Math.max(...extent);
  return triple((axis) => {
    let cuts = 0;
    for (let level = 1; level <= depth; level++) if (extent[axis] > side / 2 ** level) cuts++;
    return cuts;
  });
}

function leavesOf([x, y, z]: Triple): number {
  return 2 ** (x + y + z);
}

/** The shallowest with at least so many leaves. */
function gridOf(sources: Points, targets: Points, leaves: number): Grid {
  const least = triple((axis) => Math.min(sources.least[axis], targets.least[axis]));
  const extent = triple((axis) => Math.max(sources.most[axis], targets.most[axis]) - least[axis]);
  let depth = 0;
  while (leavesOf(cutsAt(extent, depth)) < leaves) depth++;
  const cuts = cutsAt(extent, depth);
  return {
    centre: triple((axis) => least[axis] + extent[axis] / 2),
    side: Math.max(...extent),
    cuts,
    levels: Array.from({ length: depth }, (_, level) => [0, 1, 2].filter((axis) => level >= depth - cuts[axis])),
  };
}

/** The key of each point's leaf, and the first row that each leaf will have. */
interface Census {
  readonly keys: Int32Array;
  readonly starts: Int32Array;
  /** The same if the rows of all ranks were joined. */
  readonly allStarts: Float64Array;
}

function censusOf(
  communicator: Communicator,
  arena: Arena,
  { rows, places }: Points,
  { centre, side, cuts, levels }: Grid,
): Census {
  const keys = arena.integers(places.length);
  const perSide = 2 ** levels.length / side;
  const axisOfBit = levels.flat().reverse();
  for (const axis of [0, 1, 2]) {
    const cells = 2 ** cuts[axis];
    const bits = [...axisOfBit.keys()].filter((bit) => axisOfBit[bit] === axis);
    const spread = new Int32Array(cells).map((_, cell) =>
      bits.reduce((key, bit, k) => key | (((cell >> k) & 1) << bit), 0),
    );
    for (let i = 0; i < keys.length; i++) {
      const cell = Math.floor((rows[ROW * i + axis] - centre[axis]) * perSide + cells / 2);
      keys[i] |= spread[Math.max(0, Math.min(cells - 1, cell))];
    }
  }
  const starts = arena.integers(leavesOf(cuts) + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  return { keys, starts, allStarts: sumsAcross(communicator, starts) };
}

function sortByLeaf(arena: Arena, { rows, places }: Points, { keys, starts }: Census): void {
  const [oldRows, oldPlaces, next] = [arena.doubles(rows), arena.integers(places), arena.integers(starts)];
  for (let i = 0; i < keys.length; i++) {
    const to = next[keys[i]]++;
    for (let k = 0; k < ROW; k++) rows[ROW * to + k] = oldRows[ROW * i + k];
    places[to] = oldPlaces[i];
  }
}

function pairsInLeaves(sources: Float64Array, targets: Float64Array): number {
  let pairs = 0;
  for (let key = 1; key < sources.length; key++)
    pairs += (sources[key] - sources[key - 1]) * (targets[key] - targets[key - 1]);
  return pairs;
}

/** Empty boxes are left out. */
function boxesOf(grid: Grid, ofSources: Census, ofTargets: Census): Box {
  const boxAt = (level: number, centre: Triple, key: number, leaves: number): Box => {
    const within = (starts: ArrayLike<number>): number => starts[key + leaves] - starts[key];
    const [firstSource, firstTarget] = [ofSources.starts[key], ofTargets.starts[key]];
    const [heldSources, heldTargets] = [within(ofSources.starts), within(ofTargets.starts)];
    const [sources, targets] = [within(ofSources.allStarts), within(ofTargets.allStarts)];
    const side = grid.side / 2 ** level;
    const children: Box[] = [];
    const axes = grid.levels[level];
    const count = axes && sources + targets > 0 ? 2 ** axes.length : 0;
    for (let child = 0; child < count; child++) {
      const sign = (cut: number): number => (cut < 0 ? 0 : (child >> (axes.length - 1 - cut)) & 1 ? 1 : -1);
      const middle = triple((axis) => centre[axis] + (sign(axes.indexOf(axis)) * side) / 4);
      const box = boxAt(level + 1, middle, key + (child * leaves) / count, leaves / count);
      if (box.sources + box.targets > 0) children.push(box);
    }
    return { centre, side, sources, targets, merged: 0, firstSource, heldSources, firstTarget, heldTargets, children };
  };
  return boxAt(0, grid.centre, 0, leavesOf(grid.cuts));
}

/** A `TreeBuilder`, with `leafSize` as the mean over all leaves. Points that crowd into a few get the adaptive tree. */
export function uniformTree(engine: Engine, sources: Points, targets: Points, leafSize: number): Box {
  const count = Math.max(sources.total, targets.total);
  const grid = gridOf(sources, targets, count / leafSize);
  const root = engine.withArena((arena) => {
    const ofSources = censusOf(engine.communicator, arena, sources, grid);
    const ofTargets = targets === sources ? ofSources : censusOf(engine.communicator, arena, targets, grid);
    if (pairsInLeaves(ofSources.allStarts, ofTargets.allStarts) > MOST_CROWDING * leafSize * count) return undefined;
    sortByLeaf(arena, sources, ofSources);
    if (targets !== sources) sortByLeaf(arena, targets, ofTargets);
    return boxesOf(grid, ofSources, ofTargets);
  });
  return root ?? compressedOctree(engine, sources, targets, leafSize);
}

export function uniformSolver(engine: Engine, arena: Arena, options: Omit<MultipoleOptions, "tree"> = {}): FieldSolver {
  return inPrincipalFrame(engine, multipoleSolver(engine, arena, { ...options, tree: uniformTree }));
}
