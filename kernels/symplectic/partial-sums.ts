/** Sums over particles into arrays: each task takes one portion of the particles, and has an array of its own. */
import { Particles } from "../beam/particles";
import { accumulate } from "../simd";

@unmanaged
export class PortionSums {
  arrays: usize;
  /** Of one array, a multiple of 16. Its last double counts the particles that were left out. */
  bytes: i32;
  portions: i32;
}

/** The byte offset of a portion's first particle. */
// @inline
export function portionBegin(sums: PortionSums, portion: i32, particles: Particles): usize {
  return min(<usize>particles.count * 8, <usize>(portion * (particles.count / (2 * sums.portions) + 1)) * 16);
}

// @inline
export function clearedPortion(sums: PortionSums, portion: i32): usize {
  const array = sums.arrays + <usize>portion * <usize>sums.bytes;
  memory.fill(array, 0, <usize>sums.bytes);
  return array;
}

/** Adds the other arrays to the first, in their order. */
export function addPortions(task: i32, _thread: i32, sums: PortionSums, bytesPerTask: i32): void {
  const size = <usize>sums.bytes;
  const begin = sums.arrays + <usize>task * <usize>bytesPerTask;
  const end = min(sums.arrays + size, begin + <usize>bytesPerTask);
  for (let other = size; other < <usize>sums.portions * size; other += size) {
    for (let p = begin; p < end; p += 16) accumulate(p, v128.load(p + other));
  }
}
