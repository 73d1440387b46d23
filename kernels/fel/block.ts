/** Particles are worked on in blocks that stay in the first cache: one column for each quantity, at a fixed offset. */
import { integerAt, lows, splat } from "../simd";

/** A `SlicedBeam`. */
@unmanaged
export class FelBeam {
  slices: i32;
  first: usize;
  gamma: usize;
  theta: usize;
  x: usize;
  px: usize;
  y: usize;
  py: usize;
  weight: usize;
}

export const FEL_BLOCK: i32 = 128;
/** One cache line more than is needed, so that columns fall into different sets. */
export const COLUMN: usize = 8 * 128 + 64;
export const GAMMA: usize = 0;
export const THETA: usize = COLUMN;
export const X: usize = 2 * COLUMN;
export const PX: usize = 3 * COLUMN;
export const Y: usize = 4 * COLUMN;
export const PY: usize = 5 * COLUMN;
export const WEIGHT: usize = 6 * COLUMN;
/** The columns from here on are each kernel's own. */
export const SPARE: usize = 7 * COLUMN;
export const FEL_BLOCK_BYTES: i32 = 64 * (8 * 128 + 64);

// @inline
export function sliceBegin(beam: FelBeam, slice: i32): i32 {
  return integerAt(beam.first, slice);
}

/** Returns the end of the first column. An odd count is followed by a copy of the last particle, without weight. */
export function loadBlock(beam: FelBeam, begin: i32, count: i32, block: usize): usize {
  const from = (<usize>begin) << 3;
  const bytes = (<usize>count) << 3;
  const gamma = beam.gamma + from;
  const theta = beam.theta + from;
  const x = beam.x + from;
  const px = beam.px + from;
  const y = beam.y + from;
  const py = beam.py + from;
  const weight = beam.weight + from;
  // One loop, so that the misses of all arrays overlap.
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(block + i, v128.load(gamma + i), GAMMA);
    v128.store(block + i, v128.load(theta + i), THETA);
    v128.store(block + i, v128.load(x + i), X);
    v128.store(block + i, v128.load(px + i), PX);
    v128.store(block + i, v128.load(y + i), Y);
    v128.store(block + i, v128.load(py + i), PY);
    v128.store(block + i, v128.load(weight + i), WEIGHT);
  }
  if ((count & 1) === 0) return block + bytes;
  const last = block + bytes - 8;
  for (let column = GAMMA; column < WEIGHT; column += COLUMN) store<f64>(last + column + 8, load<f64>(last + column));
  v128.store(last, lows(v128.load(last, WEIGHT), splat(0)), WEIGHT);
  return last + 16;
}

// @inline
function giveBack(from: usize, to: usize, bytes: usize): void {
  const pairs = bytes & ~15;
  for (let i: usize = 0; i < pairs; i += 16) v128.store(to + i, v128.load(from + i));
  if (pairs < bytes) store<f64>(to + pairs, load<f64>(from + pairs));
}

export function storeBlock(beam: FelBeam, begin: i32, count: i32, block: usize): void {
  const to = (<usize>begin) << 3;
  const bytes = (<usize>count) << 3;
  giveBack(block + GAMMA, beam.gamma + to, bytes);
  giveBack(block + THETA, beam.theta + to, bytes);
  giveBack(block + X, beam.x + to, bytes);
  giveBack(block + PX, beam.px + to, bytes);
  giveBack(block + Y, beam.y + to, bytes);
  giveBack(block + PY, beam.py + to, bytes);
}
