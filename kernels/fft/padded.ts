/**
 * The transform of real lines that are padded with zeros to twice their length, and its inverse.
 *
 * A linear convolution of n points fits in an antiperiodic one of 2m ≥ 2n points. At the frequencies
 * θₖ = (4k + 1)π/(2m), k < m, the transform of a padded real line is one complex FFT of length m of xⱼ·exp(−iπj/2m).
 * The other m frequencies are −θₖ and hold the conjugates. So the zero half is never touched, nothing is unpacked, and
 * the inverse is the real part of the same steps taken backwards.
 */
import { dot, mul, splat } from "../simd";
import { IMAGINARY, ROW } from "./butterflies";
import { FftPlan, forwardTile, inverseTile } from "./tile";

@unmanaged
export class PaddedAxis {
  points: i32;
  plan: FftPlan;
  /** (cos, sin) of −πj/2m. */
  weights: usize;
}

// @inline
function weigh(row: usize, value: v128, cos: v128, sin: v128): void {
  v128.store(row, mul(value, cos));
  v128.store(row, mul(value, sin), IMAGINARY);
}

// @inline
function unweigh(row: usize, cos: v128, sin: v128): v128 {
  return dot(v128.load(row), cos, v128.load(row, IMAGINARY), sin);
}

/**
 * Where the lines lie. The four columns of a point are `column` bytes apart. Points come in groups of four, `point`
 * bytes apart within a group and `group` bytes from group to group.
 */
// @inline
function locate(base: usize, j: usize, point: usize, group: usize): usize {
  return base + (j & 3) * point + (j >> 2) * group;
}

/** Loads eight real lines into `tile` and transforms them. */
// @inline
export function forwardPadded(
  axis: PaddedAxis,
  from: usize,
  column: usize,
  point: usize,
  group: usize,
  tile: usize,
): void {
  const points = <usize>axis.points;
  let w = axis.weights;
  let row = tile;
  for (let j: usize = 0; j < points; j++, w += 16, row += ROW) {
    const p = locate(from, j, point, group);
    const cos = v128.load64_splat(w);
    const sin = v128.load64_splat(w, 8);
    weigh(row, v128.load(p), cos, sin);
    weigh(row + 16, v128.load(p + column), cos, sin);
    weigh(row + 32, v128.load(p + 2 * column), cos, sin);
    weigh(row + 48, v128.load(p + 3 * column), cos, sin);
  }
  for (const end = tile + <usize>axis.plan.length * ROW; row < end; row += 16) v128.store(row, splat(0));
  forwardTile(axis.plan, tile);
}

/** Transforms `tile` back, and stores its eight real lines multiplied by m. */
// @inline
export function inversePadded(
  axis: PaddedAxis,
  tile: usize,
  to: usize,
  column: usize,
  point: usize,
  group: usize,
): void {
  inverseTile(axis.plan, tile);
  const points = <usize>axis.points;
  let w = axis.weights;
  let row = tile;
  for (let j: usize = 0; j < points; j++, w += 16, row += ROW) {
    const p = locate(to, j, point, group);
    const cos = v128.load64_splat(w);
    const sin = v128.load64_splat(w, 8);
    v128.store(p, unweigh(row, cos, sin));
    v128.store(p + column, unweigh(row + 16, cos, sin));
    v128.store(p + 2 * column, unweigh(row + 32, cos, sin));
    v128.store(p + 3 * column, unweigh(row + 48, cos, sin));
  }
}

/** `forwardPadded` for lines that are neighbours in memory, with their points `stride` bytes apart. */
export function forwardAdjacent(axis: PaddedAxis, from: usize, stride: usize, tile: usize): void {
  forwardPadded(axis, from, 16, stride, 4 * stride, tile);
}

/** The inverse of `forwardAdjacent`. It stores only the first `bytes` of each point, for the edge of an array. */
export function inverseAdjacent(axis: PaddedAxis, tile: usize, to: usize, stride: usize, bytes: usize): void {
  const whole = bytes >= IMAGINARY;
  const step = whole ? stride : ROW;
  inversePadded(axis, tile, whole ? to : tile, 16, step, 4 * step);
  if (whole) return;
  for (let j = axis.points; j > 0; j--, tile += ROW, to += stride) {
    for (let b: usize = 0; b < bytes; b += 8) store<f64>(to + b, load<f64>(tile + b));
  }
}
