/** Moves a slab between the whole mesh and an array of its own. */
import { put } from "../simd";

/** `memory.copy` and `TypedArray.set` go word by word in shared memory. */
// @inline
export function copyRows(from: usize, to: usize, bytes: usize, adds: bool): void {
  const end = from + bytes;
  for (; from + 32 <= end; from += 32, to += 32) {
    put(to, v128.load(from), adds);
    put(to + 16, v128.load(from, 16), adds);
  }
  for (; from < end; from += 8, to += 8) store<f64>(to, load<f64>(from) + (adds ? load<f64>(to) : 0));
}

/** Copies or adds one plane of it. */
export function copySlab(
  i: i32,
  _thread: i32,
  source: usize,
  sourceStride: i32,
  target: usize,
  targetStride: i32,
  bytes: i32,
  adds: bool,
): void {
  copyRows(source + <usize>i * <usize>sourceStride, target + <usize>i * <usize>targetStride, <usize>bytes, adds);
}
