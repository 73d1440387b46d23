/**
 * The light on rings about the axis. A row is one complex number for each ring, and then one for all that lies beyond
 * the last, where the field stays zero.
 */
import { add, doubleAt, integerAt, madd, mul, splat, sub } from "../../simd";

/** Doubles for each ring: β·M[k, k−1], β·M[k, k+1], the complex inverse pivot, and the length over the ring's area. */
export const RING_FACTOR_DOUBLES: i32 = 5;
const FACTOR_BYTES: usize = 40;

@unmanaged
export class RadialField {
  rings: i32;
  harmonics: i32;
  /** A row for each harmonic of each slice. */
  values: usize;
  /** A row for each harmonic of each batch of particles. */
  sources: usize;
  /** The first batch of each slice, and the end of the last. */
  firstBatch: usize;
  /** For each harmonic, the factors of a Crank-Nicolson step of length h, with β = h/4k. */
  factors: usize;
}

// @inline
export function rowBytes(field: RadialField): usize {
  return (<usize>(field.rings + 1)) << 4;
}

// @inline
function timesI(z: v128): v128 {
  return mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

// @inline
function overPivot(z: v128, factors: usize): v128 {
  return madd(z, splat(doubleAt(factors, 2)), mul(timesI(z), splat(doubleAt(factors, 3))));
}

/** (1 − iβM)·E′ = (1 + iβM)·E + h·s, in place. */
function solveRow(rings: i32, row: usize, source: usize, factors: usize): void {
  let inner = splat(0);
  let carried = splat(0);
  for (let k = 0; k < rings; k++) {
    const at = (<usize>k) << 4;
    const own = factors + <usize>k * FACTOR_BYTES;
    const lower = splat(doubleAt(own, 0));
    const here = v128.load(row + at);
    const flux = madd(lower, sub(inner, here), mul(splat(doubleAt(own, 1)), sub(v128.load(row + at, 16), here)));
    let right = add(here, timesI(madd(lower, carried, flux)));
    if (source !== 0) right = madd(splat(doubleAt(own, 4)), v128.load(source + at), right);
    carried = overPivot(right, own);
    inner = here;
    v128.store(row + at, carried);
  }
  for (let k = rings - 2; k >= 0; k--) {
    const at = row + ((<usize>k) << 4);
    const own = factors + <usize>k * FACTOR_BYTES;
    carried = madd(splat(doubleAt(own, 1)), overPivot(timesI(carried), own), v128.load(at));
    v128.store(at, carried);
  }
}

/** A task is a slice. If `driven`, the sources of its batches are added in their order, and used up. */
export function diffractRings(task: i32, _thread: i32, field: RadialField, driven: bool): void {
  const row = rowBytes(field);
  const bytes = row * <usize>field.harmonics;
  const first = integerAt(field.firstBatch, task);
  const end = driven ? integerAt(field.firstBatch, task + 1) : first;
  const sum = field.sources + <usize>first * bytes;
  for (let batch = first + 1; batch < end; batch++) {
    const part = field.sources + <usize>batch * bytes;
    for (let at: usize = 0; at < bytes; at += 16) v128.store(sum + at, add(v128.load(sum + at), v128.load(part + at)));
  }
  for (let h: usize = 0; h < <usize>field.harmonics; h++) {
    const factors = field.factors + h * <usize>field.rings * FACTOR_BYTES;
    solveRow(field.rings, field.values + <usize>task * bytes + h * row, end > first ? sum + h * row : 0, factors);
  }
}
