/** The transform of a kernel that is a sum of Gaussians: each term is a product of three 1D transforms. */
import { IMAGINARY, ROW } from "../fft/butterflies";
import { forwardAdjacent, PaddedAxis } from "../fft/padded";
import { Scratch, workspace } from "../scratch";
import { doubleAt, madd, mul, setDouble, splat } from "../simd";

export const ERFC_NODES_PER_UNIT: i32 = 16;
export const ERFC_TERMS: i32 = 10;
/** Beyond this, exp(−u²) and erfc(u) are below 1e-18. */
export const GAUSSIAN_REACH: f64 = 6.5;

/** Σ weightₘ·exp(−(rateₘ·r)²) */
@unmanaged
export class GaussianSum {
  terms: i32;
  rates: usize;
  weights: usize;
  /** Whether each term is averaged over a cell, or taken at its centre. */
  averaged: bool;
  /** Taylor coefficients of erfc about evenly spaced nodes. */
  erfcTable: usize;
  scratch: Scratch;
}

/** The transforms along one axis of every term's even and odd part, indexed (term, k). */
@unmanaged
export class GaussianFactors {
  axis: PaddedAxis;
  /** The frequencies that are summed. Along axis 1, their number is even. */
  first: i32;
  length: i32;
  spacing: f64;
  shift: f64;
  /** With which the source repeats along this axis, or 0. */
  period: f64;
  even: usize;
  odd: usize;
  stride: i32;
}

function erfc(table: usize, u: f64): f64 {
  const size = abs(u);
  let tail: f64 = 0;
  if (size < GAUSSIAN_REACH) {
    const node = nearest(size * ERFC_NODES_PER_UNIT);
    const offset = size - node / ERFC_NODES_PER_UNIT;
    const first = <i32>node * ERFC_TERMS;
    for (let i = ERFC_TERMS - 1; i >= 0; i--) tail = tail * offset + doubleAt(table, first + i);
  }
  return u < 0 ? 2 - tail : tail;
}

/** The mean of exp(−v²) over a cell of the given width about u. */
export function cellMean(table: usize, u: f64, width: f64): f64 {
  const size = abs(u);
  if (size - width / 2 > GAUSSIAN_REACH) return 0;
  if (width > 0.03)
    return ((erfc(table, size - width / 2) - erfc(table, size + width / 2)) * 0.886226925452758) / width;
  // The difference above would cancel in a narrow cell: expand in Hermite polynomials instead.
  const s = u * u;
  const d = width * width;
  const second = (2 * s - 1) / 12;
  const fourth = ((4 * s - 12) * s + 3) / 480;
  const sixth = (((8 * s - 60) * s + 90) * s - 15) / 40320;
  return Math.exp(-s) * (1 + d * (second + d * (fourth + d * sixth)));
}

/** The same, summed over images `period` apart unless that is 0. Where they overlap, their Fourier series is shorter. */
function repeatedMean(table: usize, u: f64, width: f64, period: f64): f64 {
  if (period === 0) return cellMean(table, u, width);
  if (period < 2) {
    let series: f64 = 1;
    for (let k = (2 * Math.PI) / period, n: f64 = 1; n * k < 2 * GAUSSIAN_REACH; n++) {
      const half = (n * k * width) / 2;
      series += 2 * Math.exp((-n * k * n * k) / 4) * Math.cos(n * k * u) * (half > 0 ? Math.sin(half) / half : 1);
    }
    return (sqrt(Math.PI) / period) * series;
  }
  // Each whole period in the cell holds one image.
  const whole = floor(width / period);
  const rest = width - whole * period;
  const centre = u + (whole * period) / 2;
  const reach = GAUSSIAN_REACH + rest / 2;
  let sum: f64 = 0;
  for (let n = ceil((centre - reach) / period); n * period <= centre + reach; n++)
    sum += cellMean(table, centre - n * period, rest);
  return whole > 0 ? (sum * rest + whole * sqrt(Math.PI)) / width : sum;
}

function transformFactors(sum: GaussianSum, factors: GaussianFactors, first: i32, tile: usize): void {
  const axis = factors.axis;
  const length = axis.length;
  const even = tile + <usize>length * ROW;
  const odd = even + IMAGINARY;
  const shifted = factors.shift !== 0;
  const lanes = min(8, sum.terms - first);
  for (let lane = 0; lane < lanes; lane++) {
    const rate = doubleAt(sum.rates, first + lane);
    const width = sum.averaged ? rate * factors.spacing : 0;
    const period = rate * factors.period;
    for (let j = 0; j < axis.points; j++) {
      const ahead = repeatedMean(sum.erfcTable, rate * (factors.shift + j * factors.spacing), width, period);
      const behind = shifted
        ? repeatedMean(sum.erfcTable, rate * (factors.shift - j * factors.spacing), width, period)
        : ahead;
      setDouble(even, 16 * j + lane, j === 0 ? ahead : ahead + behind);
      setDouble(odd, 16 * j + lane, ahead - behind);
    }
  }
  for (let parity = 0; parity <= <i32>shifted; parity++) {
    forwardAdjacent(axis, parity ? odd : even, ROW, tile);
    for (let lane = 0; lane < lanes; lane++) {
      const row = (parity ? factors.odd : factors.even) + <usize>((first + lane) * factors.stride);
      for (let k = 0; k < length; k++) setDouble(row, k, doubleAt(tile, 16 * k + 8 * parity + lane));
    }
  }
}

/** One task does eight terms along one axis. */
export function transformGaussians(
  task: i32,
  thread: i32,
  sum: GaussianSum,
  along0: GaussianFactors,
  along1: GaussianFactors,
  along2: GaussianFactors,
): void {
  const axis = task % 3;
  transformFactors(
    sum,
    axis === 0 ? along0 : axis === 1 ? along1 : along2,
    (task / 3) * 8,
    workspace(sum.scratch, thread),
  );
}

/** Two rows of the spectrum, eight values each, summed in registers. */
// @inline
function sumBlock(leading: usize, terms: i32, last: usize, stride: usize, out: usize, row: usize): void {
  let a0 = splat(0);
  let a1 = a0;
  let a2 = a0;
  let a3 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let b3 = a0;
  for (const end = leading + <usize>terms * 16; leading < end; leading += 16, last += stride) {
    const a = v128.load64_splat(leading);
    const b = v128.load64_splat(leading, 8);
    let c = v128.load(last);
    a0 = madd(a, c, a0);
    b0 = madd(b, c, b0);
    c = v128.load(last, 16);
    a1 = madd(a, c, a1);
    b1 = madd(b, c, b1);
    c = v128.load(last, 32);
    a2 = madd(a, c, a2);
    b2 = madd(b, c, b2);
    c = v128.load(last, 48);
    a3 = madd(a, c, a3);
    b3 = madd(b, c, b3);
  }
  v128.store(out, a0);
  v128.store(out, a1, 16);
  v128.store(out, a2, 32);
  v128.store(out, a3, 48);
  v128.store(out + row, b0);
  v128.store(out + row, b1, 16);
  v128.store(out + row, b2, 32);
  v128.store(out + row, b3, 48);
}

/** One plane of the part of the spectrum with the given parity. Its rows are padded to eight values. */
export function sumGaussians(
  k0: i32,
  thread: i32,
  sum: GaussianSum,
  along0: GaussianFactors,
  along1: GaussianFactors,
  along2: GaussianFactors,
  parity: i32,
  spectrum: usize,
): void {
  const first = (parity & 1 ? along0.odd : along0.even) + <usize>(along0.first + k0) * 8;
  const second = (parity & 2 ? along1.odd : along1.even) + <usize>along1.first * 8;
  const third = (parity & 4 ? along2.odd : along2.even) + <usize>along2.first * 8;
  const leading = workspace(sum.scratch, thread);
  const terms = sum.terms;
  const length1 = along1.length;
  const stride = <usize>along2.stride;
  const row = <usize>((along2.length + 7) & ~7) * 8;
  for (let k1 = 0; k1 < length1; k1 += 2) {
    for (let m = 0; m < terms; m++) {
      const weight = splat(doubleAt(sum.weights, m) * load<f64>(first + <usize>(m * along0.stride)));
      v128.store(leading + <usize>m * 16, mul(weight, v128.load(second + <usize>(m * along1.stride + k1 * 8))));
    }
    const out = spectrum + <usize>(k0 * length1 + k1) * row;
    for (let b: usize = 0; b < row; b += 64) sumBlock(leading, terms, third + b, stride, out + b, row);
  }
}
