/**
 * The transform of real lines that are padded with zeros to twice their length, and its inverse.
 *
 * A linear convolution of n points fits in an antiperiodic one of 2m ≥ 2n points. At the frequencies
 * θₖ = (4k + 1)π/(2m), k < m, the transform of a padded real line is one complex FFT of length m of xⱼ·exp(−iπj/2m).
 * The other m frequencies are −θₖ and hold the conjugates. So the zero half is never touched, nothing is unpacked, and
 * the inverse is the real part of the same steps taken backwards.
 *
 * The weights are merged into the first stage of the FFT, which reads the lines where they lie. The four legs of its
 * butterflies differ by fixed factors exp(−iπl/8), and the factor that they share joins the twiddles.
 */
import { add, cross, dot, hold, mul, sub } from "../simd";
import { IMAGINARY, output, ROW } from "./butterflies";
import { FftPlan, forwardTile, inverseTile } from "./tile";

@unmanaged
export class PaddedAxis {
  points: i32;
  /** m, a multiple of 4. */
  length: i32;
  /** Of the four transforms that follow the first stage. */
  rest: FftPlan;
  /** For each butterfly j and leg r, (cos, cos, sin, sin) of −πj(4r + 1)/2m. */
  twiddles: usize;
  /** Stands for the points from `points` to m. */
  zeros: usize;
}

const COS_22: f64 = 0.9238795325112867;
const SIN_22: f64 = 0.3826834323650898;

// @inline
function firstStage(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  p: usize,
  leg: usize,
  w: usize,
  cos: v128,
  sin: v128,
  root: v128,
): void {
  const x0 = v128.load(a);
  const x1 = v128.load(b);
  const t = mul(root, v128.load(c));
  const x3 = v128.load(d);
  const evenSum = add(x0, t);
  const evenDiff = sub(x0, t);
  const c1 = mul(cos, x1);
  const s1 = mul(sin, x1);
  const c3 = mul(cos, x3);
  const s3 = mul(sin, x3);
  const sumR = add(c1, s3);
  const sumMinusI = add(s1, c3);
  const diffR = sub(c1, s3);
  const diffI = sub(c3, s1);
  output(p, add(evenSum, sumR), f64x2.neg(add(t, sumMinusI)), w, false, true);
  output(p + 2 * leg, sub(evenSum, sumR), sub(sumMinusI, t), w + 64, false, true);
  output(p + leg, add(evenDiff, diffI), sub(t, diffR), w + 32, false, true);
  output(p + 3 * leg, sub(evenDiff, diffI), add(t, diffR), w + 96, false, true);
}

// @inline
function untwiddledRe(p: usize, w: usize): v128 {
  return dot(v128.load(p), v128.load(w), v128.load(p, IMAGINARY), v128.load(w, 16));
}

// @inline
function untwiddledIm(p: usize, w: usize): v128 {
  return cross(v128.load(p, IMAGINARY), v128.load(w), v128.load(p), v128.load(w, 16));
}

/** The transpose of `firstStage`. */
// @inline
function lastStage(
  p: usize,
  leg: usize,
  w: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  cos: v128,
  sin: v128,
  root: v128,
): void {
  const r0 = untwiddledRe(p, w);
  const i0 = untwiddledIm(p, w);
  const r2 = untwiddledRe(p + 2 * leg, w + 64);
  const i2 = untwiddledIm(p + 2 * leg, w + 64);
  const r1 = untwiddledRe(p + leg, w + 32);
  const i1 = untwiddledIm(p + leg, w + 32);
  const r3 = untwiddledRe(p + 3 * leg, w + 96);
  const i3 = untwiddledIm(p + 3 * leg, w + 96);
  const evenSum = add(r0, r2);
  const evenDiff = add(r1, r3);
  const sumR = sub(r0, r2);
  const sumMinusI = sub(i2, i0);
  const diffR = sub(i3, i1);
  const diffI = sub(r1, r3);
  v128.store(a, add(evenSum, evenDiff));
  v128.store(c, mul(root, add(sub(evenSum, evenDiff), sub(add(i1, i3), add(i0, i2)))));
  v128.store(b, dot(cos, add(sumR, diffR), sin, sub(sumMinusI, diffI)));
  v128.store(d, dot(sin, sub(sumR, diffR), cos, add(sumMinusI, diffI)));
}

/**
 * Where point j lies, or `beyond` if there is none. Points come in groups of four, `point` bytes apart within a group
 * and `group` bytes from group to group.
 */
// @inline
function locate(base: usize, j: usize, points: usize, point: usize, group: usize, beyond: usize): usize {
  return select<usize>(base + (j & 3) * point + (j >> 2) * group, beyond, j < points);
}

/** The first or last stage for every point. The four columns of a point are `column` bytes apart. */
// @inline
function outerStage(
  axis: PaddedAxis,
  lines: usize,
  column: usize,
  point: usize,
  group: usize,
  tile: usize,
  inverse: bool,
): void {
  const points = <usize>axis.points;
  const span = <usize>(axis.length >> 2);
  const leg = span * ROW;
  const beyond = inverse ? tile + 4 * leg : axis.zeros;
  const cos = hold(COS_22);
  const sin = hold(SIN_22);
  const root = hold(Math.SQRT1_2);
  for (let j: usize = 0, w = axis.twiddles; j < span; j++, w += 128, tile += ROW) {
    const a = locate(lines, j, points, point, group, beyond);
    const b = locate(lines, j + span, points, point, group, beyond);
    const c = locate(lines, j + 2 * span, points, point, group, beyond);
    const d = locate(lines, j + 3 * span, points, point, group, beyond);
    for (let p = tile, at: usize = 0; p < tile + IMAGINARY; p += 16, at += column) {
      if (inverse) lastStage(p, leg, w, a + at, b + at, c + at, d + at, cos, sin, root);
      else firstStage(a + at, b + at, c + at, d + at, p, leg, w, cos, sin, root);
    }
  }
}

/** Transforms eight real lines into `tile`. */
// @inline
export function forwardPadded(
  axis: PaddedAxis,
  from: usize,
  column: usize,
  point: usize,
  group: usize,
  tile: usize,
): void {
  outerStage(axis, from, column, point, group, tile, false);
  forwardTile(axis.rest, tile, axis.length);
}

/** Transforms `tile` back, and stores its eight real lines multiplied by m. Two rows after the tile are overwritten. */
// @inline
export function inversePadded(
  axis: PaddedAxis,
  tile: usize,
  to: usize,
  column: usize,
  point: usize,
  group: usize,
): void {
  inverseTile(axis.rest, tile, axis.length);
  outerStage(axis, to, column, point, group, tile, true);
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
