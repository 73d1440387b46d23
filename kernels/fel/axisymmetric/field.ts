/**
 * The light on rings about the axis. A row is one complex number for each ring, and then one for all that lies beyond
 * the last, where the field stays zero.
 */
import { add, doubleAt, integerAt, madd, mul, splat, sub } from "../../simd";

/** Doubles for each ring: β·M[k, k−1], β·M[k, k+1], the complex inverse pivot, and h/2 over the ring's area. */
export const RING_FACTOR_DOUBLES: i32 = 5;
const FACTOR_BYTES: usize = 40;

@unmanaged
export class RadialField {
  rings: i32;
  harmonics: i32;
  /** A row for each harmonic of each slice. */
  values: usize;
  /** Laid out alike: what the particles feel during a step. */
  means: usize;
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

/** Divides by 1 − iβM, in place. */
function solveRow(rings: i32, row: usize, factors: usize): void {
  let carried = splat(0);
  for (let k = 0; k < rings; k++) {
    const at = row + ((<usize>k) << 4);
    const own = factors + <usize>k * FACTOR_BYTES;
    carried = overPivot(madd(splat(doubleAt(own, 0)), timesI(carried), v128.load(at)), own);
    v128.store(at, carried);
  }
  for (let k = rings - 2; k >= 0; k--) {
    const at = row + ((<usize>k) << 4);
    const own = factors + <usize>k * FACTOR_BYTES;
    carried = madd(splat(doubleAt(own, 1)), overPivot(timesI(carried), own), v128.load(at));
    v128.store(at, carried);
  }
}

/**
 * A task is a slice, and s the sum of its batches' sources if `driven`. It finds the mean field of the step,
 * (E + h·s/2)/(1 − iβM), and if `whole` takes the step, which mirrors E in that mean.
 */
export function diffractRings(task: i32, _thread: i32, field: RadialField, driven: bool, whole: bool): void {
  const rings = field.rings;
  const bytes = rowBytes(field) * <usize>field.harmonics;
  const first = integerAt(field.firstBatch, task);
  const end = driven ? integerAt(field.firstBatch, task + 1) : first;
  for (let h: usize = 0; h < <usize>field.harmonics; h++) {
    const factors = field.factors + h * <usize>rings * FACTOR_BYTES;
    const values = field.values + <usize>task * bytes + h * rowBytes(field);
    const mean = field.means + <usize>task * bytes + h * rowBytes(field);
    const sources = field.sources + h * rowBytes(field);
    for (let k: usize = 0; k < <usize>rings; k++) {
      let sum = splat(0);
      for (let batch = first; batch < end; batch++)
        sum = add(sum, v128.load(sources + <usize>batch * bytes + (k << 4)));
      const reach = splat(doubleAt(factors + k * FACTOR_BYTES, 4));
      v128.store(mean + (k << 4), madd(reach, sum, v128.load(values + (k << 4))));
    }
    solveRow(rings, mean, factors);
    for (let at: usize = 0; whole && at < (<usize>rings) << 4; at += 16) {
      v128.store(values + at, sub(mul(splat(2), v128.load(mean + at)), v128.load(values + at)));
    }
  }
}
