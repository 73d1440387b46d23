/**
 * Direct sums for the targets of one box. Sources are collected relative to its centre, as f32 or f64 (T). That rounding
 * would spoil the closest pairs, so they are left out and summed from their own coordinates, as are Gaussian clouds.
 */
import { integerAt, low, splat } from "../../simd";
import { COINCIDENT, insideCloud } from "../direct";
import { addToRow, laneSum, MultipoleBox, MultipolePlan, ROW, rowAt } from "./plan";

/** Sources at a time: they fit the first cache. */
const CAPACITY: i32 = 768;
/** A vector of each of x, y, z and q. */
const BLOCK: usize = 64;
const CONSTANTS: usize = 64;
const BLOCKS: usize = 128;
const ROWS: usize = BLOCKS + 32 * CAPACITY;
const CLOSE: usize = ROWS + 4 * CAPACITY;
export const MULTIPOLE_NEAR_BYTES: i32 = <i32>CLOSE + 4 * CAPACITY;

/** The head of a thread's work space. */
@unmanaged
export class NearSum {
  plan: MultipolePlan;
  box: MultipoleBox;
  targets: usize;
  fields: usize;
  count: i32;
  coreRadius: f64;
}

/** The box's rows are counted from `targets` and `fields`. */
export function beginNear(work: usize, plan: MultipolePlan, box: MultipoleBox, targets: usize, fields: usize): NearSum {
  const near = changetype<NearSum>(work);
  near.plan = plan;
  near.box = box;
  near.targets = targets;
  near.fields = fields;
  near.count = 0;
  near.coreRadius = plan.coreRadius;
  if (plan.coreOfSpacing > 0) near.coreRadius = (plan.coreOfSpacing * box.side) / Math.cbrt(max(1, box.sources));
  return near;
}

function addExactly(near: NearSum, source: usize, target: usize, field: usize): void {
  const x = load<f64>(target) - load<f64>(source);
  const y = load<f64>(target, 8) - load<f64>(source, 8);
  const z = load<f64>(target, 16) - load<f64>(source, 16);
  const r2 = x * x + y * y + z * z;
  if (r2 <= COINCIDENT) return;
  const core = near.coreRadius;
  const reach = core * near.plan.coreReach;
  const outside = max(r2, core * core);
  const cloud = near.plan.gaussian && r2 < reach * reach;
  const strength = load<f64>(source, 24) * (cloud ? low(insideCloud(splat(r2), core)) : 1 / (outside * sqrt(outside)));
  addToRow(field, strength * x, strength * y, strength * z);
}

/** Returns the end of the list of blocks with close pairs: for each, its offset times 16 plus a bit for each such lane. */
function sumBlocks<T>(work: usize, end: usize, field: usize, scale: f64): usize {
  // Loaded, because V8 would make a splat again in every round.
  const x = v128.load_splat<T>(work + CONSTANTS);
  const y = v128.load_splat<T>(work + CONSTANTS, 8);
  const z = v128.load_splat<T>(work + CONSTANTS, 16);
  const core = v128.load_splat<T>(work + CONSTANTS, 24);
  const limit = v128.load_splat<T>(work + CONSTANTS, 32);
  let ex = splat(0);
  let ey = ex;
  let ez = ex;
  let list = work + CLOSE;
  for (let p = work + BLOCKS; p < end; p += BLOCK) {
    const dx = v128.sub<T>(x, v128.load(p));
    const dy = v128.sub<T>(y, v128.load(p, 16));
    const dz = v128.sub<T>(z, v128.load(p, 32));
    const r2 = v128.add<T>(v128.add<T>(v128.mul<T>(dx, dx), v128.mul<T>(dy, dy)), v128.mul<T>(dz, dz));
    const outside = v128.pmax<T>(r2, core);
    const close = v128.lt<T>(r2, limit);
    const lanes = sizeof<T>() === 4 ? i32x4.bitmask(close) : i64x2.bitmask(close);
    if (lanes !== 0) {
      store<i32>(list, ((<i32>(p - work - BLOCKS)) << 4) | lanes);
      list += 4;
    }
    const strength = v128.andnot(v128.div<T>(v128.load(p, 48), v128.mul<T>(outside, v128.sqrt<T>(outside))), close);
    ex = v128.add<T>(ex, v128.mul<T>(strength, dx));
    ey = v128.add<T>(ey, v128.mul<T>(strength, dy));
    ez = v128.add<T>(ez, v128.mul<T>(strength, dz));
  }
  addToRow(field, scale * laneSum<T>(ex), scale * laneSum<T>(ey), scale * laneSum<T>(ez));
  return list;
}

// @inline
function slotAt<T>(work: usize, index: i32): usize {
  const offset = <usize>index * sizeof<T>();
  return work + BLOCKS + 4 * (offset & ~15) + (offset & 15);
}

/** Adds the fields of the sources collected so far. */
export function flushNear<T>(near: NearSum): void {
  const work = changetype<usize>(near);
  const plan = near.plan;
  const box = near.box;
  const count = near.count;
  if (count === 0) return;
  near.count = 0;
  const width = <i32>(16 / sizeof<T>());
  let padded = count;
  for (; padded % width !== 0; padded++) store<T>(slotAt<T>(work, padded), <T>0, 48);
  const perUnit = 1 / plan.unit;
  const core = near.coreRadius * perUnit;
  const rounding = plan.closeness * box.side * perUnit;
  const limit = plan.gaussian ? max(rounding, core * plan.coreReach) : core < rounding ? rounding : 0;
  store<T>(work + CONSTANTS, <T>(core * core), 24);
  store<T>(work + CONSTANTS, <T>(limit * limit), 32);
  for (let i = box.firstTarget; i < box.firstTarget + box.targets; i++) {
    const target = rowAt(near.targets, i);
    const field = rowAt(near.fields, i);
    store<T>(work + CONSTANTS, <T>((load<f64>(target) - box.x) * perUnit));
    store<T>(work + CONSTANTS, <T>((load<f64>(target, 8) - box.y) * perUnit), 8);
    store<T>(work + CONSTANTS, <T>((load<f64>(target, 16) - box.z) * perUnit), 16);
    const end = sumBlocks<T>(work, slotAt<T>(work, padded), field, perUnit * perUnit);
    for (let list = work + CLOSE; list < end; list += 4) {
      const first = ((load<i32>(list) >> 4) / <i32>BLOCK) * width;
      for (let lanes = load<i32>(list) & 15; lanes !== 0; lanes &= lanes - 1) {
        const slot = first + ctz(lanes);
        if (slot < count) addExactly(near, <usize>integerAt(work + ROWS, slot), target, field);
      }
    }
  }
}

export function addNear<T>(near: NearSum, first: i32, count: i32): void {
  const work = changetype<usize>(near);
  const perUnit = 1 / near.plan.unit;
  for (let p = rowAt(near.plan.sources, first), end = rowAt(p, count); p < end; ) {
    if (near.count === CAPACITY) flushNear<T>(near);
    const x = near.box.x;
    const y = near.box.y;
    const z = near.box.z;
    let filled = near.count;
    for (; p < end && filled < CAPACITY; p += ROW, filled++) {
      const slot = slotAt<T>(work, filled);
      store<T>(slot, <T>((load<f64>(p) - x) * perUnit));
      store<T>(slot, <T>((load<f64>(p, 8) - y) * perUnit), 16);
      store<T>(slot, <T>((load<f64>(p, 16) - z) * perUnit), 32);
      store<T>(slot, <T>load<f64>(p, 24), 48);
      store<u32>(work + ROWS + 4 * <usize>filled, <u32>p);
    }
    near.count = filled;
  }
}
