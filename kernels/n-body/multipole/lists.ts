/**
 * Zhang's lists. A box goes through the source boxes that its parent left over, takes those that it can, and leaves the
 * rest to its children. No list is kept: a task finds its own again on the way down from the root, which costs little,
 * and writes only to its own boxes.
 */
import { workspace } from "../../scratch";
import { doubleAt, integerAt, setDouble } from "../../simd";
import { addNear, beginNear, flushNear, NearSum } from "./near";
import {
  boxAt,
  expansionAt,
  isServed,
  MULTIPOLE_DISTANCE_STEPS,
  MULTIPOLE_DISTANCES,
  MULTIPOLE_MAX_ORDER,
  MultipoleBox,
  MultipolePlan,
} from "./plan";
import { evaluateMultipole, expand } from "./series";
import { addAllLanes, laneCount, setLane, TO_LOCAL, translate } from "./translate";

const HEADS: usize = 64;
/** After these bytes, a thread's work space has three integers for each box. */
export const MULTIPOLE_LIST_BYTES: i32 = <i32>HEADS + 4 * (MULTIPOLE_MAX_ORDER + 1);
const NONE: i32 = -1;

/** The head of a thread's work space. */
@unmanaged
export class MultipoleWalk {
  plan: MultipolePlan;
  thread: i32;
  index: i32;
  /** False on the way down, where only what is left over matters. */
  acts: bool;
  near: NearSum;
  /** List V, as one chain for each order. */
  chain: usize;
  inherited: usize;
  inheritedCount: i32;
  left: usize;
  leftCount: i32;
}

// @inline
function headAt(walk: MultipoleWalk, order: i32): usize {
  return changetype<usize>(walk) + HEADS + 4 * <usize>order;
}

/** Small boxes far apart converge faster, and need fewer terms. */
// @inline
function orderFor(plan: MultipolePlan, x: f64, y: f64, z: f64, side: f64): i32 {
  const steps = (sqrt(x * x + y * y + z * z) * MULTIPOLE_DISTANCE_STEPS) / side + 0.01;
  return integerAt(plan.orders, <i32>min(steps, MULTIPOLE_DISTANCES - 1));
}

/** Whether this is a survey. If so, it notes what the box would read, and at what cost. */
// @inline
function noted(walk: MultipoleWalk, read: usize, index: i32, cost: f64): bool {
  const costs = walk.plan.costs;
  if (costs === 0) return false;
  store<u8>(read + <usize>index, 1);
  setDouble(costs, walk.index, doubleAt(costs, walk.index) + cost);
  return true;
}

/** In pairs, roughly: an expansion at one point. A translation costs about as many of these as its order. */
// @inline
function seriesCost(order: i32): f64 {
  return 0.8 * (order + 2) * (order + 2);
}

// @inline
function takeNear<T>(walk: MultipoleWalk, box: MultipoleBox, source: MultipoleBox, index: i32): void {
  if (noted(walk, walk.plan.readSources, index, <f64>source.sources * (box.targets + 2))) return;
  addNear<T>(walk.near, source.firstSource, source.sources);
}

function visit<T>(walk: MultipoleWalk, box: MultipoleBox, index: i32): void {
  const plan = walk.plan;
  const source = boxAt(plan, index);
  if (source.sources === 0) return;
  const x = abs(source.x - box.x);
  const y = abs(source.y - box.y);
  const z = abs(source.z - box.z);
  const larger = source.side > box.side;
  const big = larger ? source.side : box.side;
  const small = larger ? box.side : source.side;
  const gap = max(max(x, y), z) - (big + small) / 2;
  // Gaps are multiples of the smaller side, so a part of it absorbs rounding. Within a core's reach no series holds.
  const room = gap >= plan.coreRadius * plan.coreReach ? (gap + small / 4) / plan.separation : 0;
  const leaf = box.children === 0;
  const cheap = plan.pairsPerExpansion;
  if (room > big) {
    if (!walk.acts) return;
    const order = orderFor(plan, x, y, z, big);
    if (leaf && <f64>source.sources * (box.targets + 2) * plan.tables.order < 3 * cheap * order) {
      takeNear<T>(walk, box, source, index);
    } else if (!noted(walk, plan.readMultipoles, index, order * seriesCost(order))) {
      store<i32>(walk.chain + 4 * <usize>index, load<i32>(headAt(walk, order)));
      store<i32>(headAt(walk, order), index);
    }
  } else if (larger && source.children === 0 && room > small && box.targets > cheap) {
    if (!walk.acts || noted(walk, plan.readSources, index, source.sources * seriesCost(plan.tables.order))) return;
    expand(plan, walk.thread, source, box, expansionAt(plan, plan.locals, walk.index), true);
  } else if (!leaf && !(larger && source.children > 0)) {
    store<i32>(walk.left + 4 * <usize>walk.leftCount, index);
    walk.leftCount++;
  } else if (!larger && room > small && source.sources > cheap) {
    if (noted(walk, plan.readMultipoles, index, box.targets * seriesCost(plan.tables.order))) return;
    evaluateMultipole(plan, walk.thread, source, expansionAt(plan, plan.multipoles, index), box);
  } else if (source.children === 0 || (leaf && source.sources <= cheap)) {
    takeNear<T>(walk, box, source, index);
  } else {
    for (let child = 0; child < source.children; child++) visit<T>(walk, box, source.firstChild + child);
  }
}

function sift<T>(walk: MultipoleWalk, index: i32): void {
  walk.index = index;
  walk.leftCount = 0;
  const box = boxAt(walk.plan, index);
  for (let i = 0; i < walk.inheritedCount; i++) visit<T>(walk, box, integerAt(walk.inherited, i));
}

/** Finds what a box leaves to its children. */
function descendTo<T>(walk: MultipoleWalk, index: i32): void {
  if (index > 0) descendTo<T>(walk, boxAt(walk.plan, index).parent);
  sift<T>(walk, index);
  const free = walk.inherited;
  walk.inherited = walk.left;
  walk.inheritedCount = walk.leftCount;
  walk.left = free;
}

function addBatch<T>(walk: MultipoleWalk, batch: usize, lanes: i32, order: i32): void {
  const tables = walk.plan.tables;
  translate<T>(batch, lanes, order, tables.farSwap, tables.toLocal, tables.order);
  addAllLanes<T>(batch, order, expansionAt(walk.plan, walk.plan.locals, walk.index));
}

/** M2L. A batch takes the order of its first lane, which is the highest. */
function convertChains<T>(walk: MultipoleWalk, box: MultipoleBox): void {
  const plan = walk.plan;
  const batch = workspace(plan.batch, walk.thread);
  let lanes = 0;
  let highest = 0;
  for (let order = plan.tables.order; order > 0; order--) {
    for (let index = load<i32>(headAt(walk, order)); index !== NONE; index = integerAt(walk.chain, index)) {
      if (lanes === 0) highest = order;
      setLane<T>(batch, lanes++, TO_LOCAL, expansionAt(plan, plan.multipoles, index), boxAt(plan, index), box);
      if (lanes < laneCount<T>()) continue;
      addBatch<T>(walk, batch, lanes, highest);
      lanes = 0;
    }
  }
  if (lanes > 0) addBatch<T>(walk, batch, lanes, highest);
}

function interact<T>(walk: MultipoleWalk, index: i32): void {
  const plan = walk.plan;
  const box = boxAt(plan, index);
  if (!isServed(plan, box)) return;
  for (let order = 0; order <= plan.tables.order; order++) store<i32>(headAt(walk, order), NONE);
  walk.near = beginNear(workspace(plan.near, walk.thread), plan, box, plan.targets, plan.fields);
  walk.acts = true;
  sift<T>(walk, index);
  flushNear<T>(walk.near);
  convertChains<T>(walk, box);
}

function interactFamily<T>(index: i32, thread: i32, plan: MultipolePlan): void {
  const work = workspace(plan.lists, thread);
  const walk = changetype<MultipoleWalk>(work);
  walk.plan = plan;
  walk.thread = thread;
  walk.acts = false;
  walk.chain = work + MULTIPOLE_LIST_BYTES;
  walk.inherited = walk.chain + 4 * <usize>plan.boxCount;
  walk.left = walk.inherited + 4 * <usize>plan.boxCount;
  store<i32>(walk.inherited, 0);
  walk.inheritedCount = 1;
  const box = boxAt(plan, index);
  if (box.children === 0) interact<T>(walk, index);
  else descendTo<T>(walk, index);
  for (let child = 0; child < box.children; child++) interact<T>(walk, box.firstChild + child);
}

/** All four lists of the children of the task's box, or of the root if it is the only box. */
export function applyMultipoleLists(task: i32, thread: i32, plan: MultipolePlan, indices: usize): void {
  const index = integerAt(indices, task);
  const box = boxAt(plan, index);
  if (box.targets === 0 || (index > 0 && box.children === 0)) return;
  if (plan.single) interactFamily<f32>(index, thread, plan);
  else interactFamily<f64>(index, thread, plan);
}
