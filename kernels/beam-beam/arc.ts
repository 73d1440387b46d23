/** From one collision to the next: a linear map with radiation damping and quantum excitation, plane by plane. */
import { dot, hold, madd } from "../simd";
import { lanes } from "./record";

@unmanaged
export class ArcPlane {
  /** The map, with the damping in it. */
  m11: f64;
  m12: f64;
  m21: f64;
  m22: f64;
  /** The lower triangle of the matrix that turns two random numbers into the excitation. */
  noise11: f64;
  noise21: f64;
  noise22: f64;
  /** Random bits for this beam, plane and turn. */
  keyLow: i32;
  keyHigh: i32;
}

// @inline
function word(high: u32, low: u32): u64 {
  return ((<u64>high) << 32) | <u64>low;
}

/**
 * Mean 0 and variance 1: the sum of four uniform numbers from SplitMix64 (G. L. Steele, D. Lea and C. H. Flood, OOPSLA
 * 2014). A damping time sums so many that the beam is Gaussian.
 */
// @inline
function variate(key: u64, index: u64): f64 {
  let bits = key + index * word(0x9e3779b9, 0x7f4a7c15);
  bits = (bits ^ (bits >> 30)) * word(0xbf58476d, 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * word(0x94d049bb, 0x133111eb);
  bits ^= bits >> 31;
  const mask = word(0xffff, 0xffff);
  const halves = (bits & mask) + ((bits >> 16) & mask);
  return <f64>(<i32>(halves + (halves >> 32)) - 2 * 0xffff) * (Math.sqrt(3) / 0x10000);
}

/** Maps the particles between two byte offsets. Their `places` index the random numbers. */
export function mapPlane(plane: ArcPlane, q: usize, p: usize, places: usize, begin: usize, end: usize): void {
  const m11 = hold(plane.m11);
  const m12 = hold(plane.m12);
  const m21 = hold(plane.m21);
  const m22 = hold(plane.m22);
  const noise11 = hold(plane.noise11);
  const noise21 = hold(plane.noise21);
  const noise22 = hold(plane.noise22);
  const excited = plane.noise11 !== 0 || plane.noise22 !== 0;
  const key = word(plane.keyHigh, plane.keyLow);
  for (let i = begin; i < end; i += 16) {
    let position = dot(m11, v128.load(q + i), m12, v128.load(p + i));
    let momentum = dot(m21, v128.load(q + i), m22, v128.load(p + i));
    if (excited) {
      const a = <u64>(2 * <i64>load<f64>(places + i));
      const b = <u64>(2 * <i64>load<f64>(places + i, 8));
      const first = lanes(variate(key, a), variate(key, b));
      const second = lanes(variate(key, a + 1), variate(key, b + 1));
      position = madd(noise11, first, position);
      momentum = madd(noise21, first, madd(noise22, second, momentum));
    }
    v128.store(q + i, position);
    v128.store(p + i, momentum);
  }
}
