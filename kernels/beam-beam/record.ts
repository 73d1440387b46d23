/**
 * During a collision each particle is a record of one cache line, and the records of a slice lie together. The SIMD
 * lanes are x and y.
 */
import { dot, doubleAt, hold, lows, madd, mul, splat, sub, total } from "../simd";

export const COLLISION_RECORD_BYTES: i32 = 64;
export const RECORD: usize = 64;
/** (x, y) comes first. */
export const MOMENTUM: usize = 16;
export const Z: usize = 32;
export const PZ: usize = 40;
export const CHARGE: usize = 48;

/** The slice of one beam that meets a slice of the other. Distances S run along this beam's own direction. */
@unmanaged
export class CollidingSlice {
  records: usize;
  count: i32;
  /** Each task takes an equal share of the records. */
  tasks: i32;
  /** A particle meets the other slice at S = lead + perZ·z. */
  lead: f64;
  perZ: f64;
  /** Turns the other beam's Σ q·(−ln r) into the potential whose gradient is the kick. */
  strength: f64;
  reports: usize;
}

// @inline
export function firstRecord(slice: CollidingSlice, task: i32): usize {
  return slice.records + <usize>((<i64>slice.count * task) / slice.tasks) * RECORD;
}

// @inline
export function lanes(x: f64, y: f64): v128 {
  return f64x2.replace_lane(splat(x), 1, y);
}

/** For use in a loop: see `hold`. */
// @inline
export function holdLanes(x: f64, y: f64): v128 {
  return lows(hold(x), hold(y));
}

// @inline
export function lanesAt(x: usize, y: usize, index: i32): v128 {
  return lanes(doubleAt(x, index), doubleAt(y, index));
}

// @inline
export function positionAt(record: usize, distance: f64): v128 {
  return madd(splat(distance), v128.load(record, MOMENTUM), v128.load(record));
}

/** A kick at `distance` from the interaction point, with the drifts there and back. */
// @inline
export function kickAt(record: usize, distance: f64, kick: v128): void {
  v128.store(record, sub(v128.load(record), mul(splat(distance), kick)));
  v128.store(record, f64x2.add(v128.load(record, MOMENTUM), kick), MOMENTUM);
}

/** The change of pz that makes `kickAt` symplectic, and comes before it. `slope` is ∂/∂S of the kick's potential. */
// @inline
export function kickEnergy(record: usize, perZ: f64, kick: v128, slope: f64): void {
  const work = total(dot(kick, v128.load(record, MOMENTUM), kick, mul(kick, splat(0.5))));
  store<f64>(record, load<f64>(record, PZ) + perZ * (work - slope), PZ);
}
