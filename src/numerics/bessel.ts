/** Bessel functions of whole order, in double precision. For setting up, not for hot loops. */
import { EULER } from "./constants.ts";
import { bisect } from "./roots.ts";

export interface Bessel {
  readonly j0: number;
  readonly j1: number;
  readonly y0: number;
  readonly y1: number;
}

/** From here on, the terms of the asymptotic series fall below rounding before they grow again. */
const LARGE = 25;

/** Miller's downward recurrence for J, scaled by J₀ + 2·ΣJ₂ₖ = 1, and Neumann's series in the J for Y. */
function byRecurrence(x: number): Bessel {
  let [even, odd] = [1e-300, 0];
  let [norm, series0, series1] = [0, 0, 0];
  for (let k = Math.ceil(0.75 * x) + 12; k > 0; k--) {
    const lowerOdd = ((4 * k) / x) * even - odd;
    const weight = (k % 2 ? -1 : 1) / k;
    norm += 2 * even;
    series0 += weight * even;
    series1 += weight * (lowerOdd - odd);
    even = ((4 * k - 2) / x) * lowerOdd - even;
    odd = lowerOdd;
  }
  norm += even;
  const [j0, j1] = [even / norm, odd / norm];
  const log = Math.log(x / 2) + EULER;
  return {
    j0,
    j1,
    y0: (2 / Math.PI) * (log * j0 - (2 * series0) / norm),
    y1: (2 / Math.PI) * (log * j1 - j0 / x + series1 / norm),
  };
}

/** Hankel's P and Q, with J + iY = √(2/πx)·(P + iQ)·exp(i·(x − order·π/2 − π/4)). */
function hankelSeries(order: number, x: number): [p: number, q: number] {
  const sums: [number, number] = [0, 0];
  for (let k = 0, term = 1; Math.abs(term) > 1e-18; k++) {
    sums[k % 2] += k % 4 < 2 ? term : -term;
    term *= (4 * order ** 2 - (2 * k + 1) ** 2) / (8 * (k + 1) * x);
  }
  return sums;
}

function asymptotically(x: number): Bessel {
  const [p0, q0] = hankelSeries(0, x);
  const [p1, q1] = hankelSeries(1, x);
  // Subtracting π/4 from a large x would lose digits.
  const cos = (Math.sin(x) + Math.cos(x)) / Math.sqrt(Math.PI * x);
  const sin = (Math.sin(x) - Math.cos(x)) / Math.sqrt(Math.PI * x);
  return { j0: p0 * cos - q0 * sin, y0: p0 * sin + q0 * cos, j1: p1 * sin + q1 * cos, y1: q1 * sin - p1 * cos };
}

/** For x ≥ 1e-20. */
export function bessel(x: number): Bessel {
  return x < LARGE ? byRecurrence(x) : asymptotically(x);
}

/** Jₙ(x) for x ≥ 0. The recurrence is stable upwards while the order is below x, and downwards above it. */
export function besselJ(order: number, x: number): number {
  if (x < 1e-20) return order === 0 ? 1 : (besselJ(order - 1, x) * x) / (2 * order);
  const turning = Math.min(order, Math.floor(x));
  let { j0: value, j1: next } = bessel(x);
  for (let k = 1; k <= turning; k++) {
    const after = ((2 * k) / x) * next - value;
    value = next;
    next = after;
  }
  if (turning === order) return value;
  for (let k = order + 20 + Math.ceil(10 * Math.cbrt(order)), ratio = 0; k > turning; k--) {
    ratio = x / (2 * k - x * ratio);
    if (k <= order) value *= ratio;
  }
  return value;
}

/** The first positive zeros of Jₙ. They lie above n, and more than 3 apart. */
export function besselZeros(order: number, count: number): Float64Array {
  const f = (x: number): number => besselJ(order, x);
  const zeros = new Float64Array(count);
  for (let x = order, found = 0; found < count; x += 3) {
    if (f(x + 3) > 0 === (found % 2 === 1)) zeros[found++] = bisect(f, x, x + 3);
  }
  return zeros;
}

/** A modified Bessel function in a form that cannot overflow: order 0 scaled, and each order m + 1 over order m. */
export interface Ladder {
  readonly scaled: number;
  readonly steps: Float64Array;
}

/** eˣ·K₀ and `count` steps, for x > 0. The trapezoidal rule on ∫exp(−x·cosh t)·cosh mt dt converges geometrically. */
export function ladderK(count: number, x: number): Ladder {
  const dt = Math.min(0.2, 0.5 / Math.sqrt(x));
  let [k0, k1] = [0.5, 0.5];
  for (let j = 1, term = 1; term > 1e-20; j++) {
    const excess = 2 * Math.sinh((j * dt) / 2) ** 2;
    term = Math.exp(-x * excess);
    k0 += term;
    k1 += term * (1 + excess);
  }
  const steps = new Float64Array(count);
  for (let m = 0; m < count; m++) steps[m] = m === 0 ? k1 / k0 : (2 * m) / x + 1 / steps[m - 1];
  return { scaled: k0 * dt, steps };
}

/** e⁻ˣ·I₀ and `count` steps, for x ≥ 0: downwards, scaled by I₀ + 2·ΣIₖ = eˣ. The work grows as √x. */
export function ladderI(count: number, x: number): Ladder {
  const steps = new Float64Array(count);
  let [ratio, sum] = [0, 0];
  for (let k = count + 12 + Math.ceil(9 * Math.sqrt(x)); k > 0; k--) {
    ratio = x / (2 * k + x * ratio);
    sum = ratio * (1 + sum);
    if (k <= count) steps[k - 1] = ratio;
  }
  return { scaled: 1 / (1 + 2 * sum), steps };
}

/**
 * Kₘ(k·to)/Kₘ(k·from) if `to` is the larger radius, and Iₘ(k·to)/Iₘ(k·from) if it is the smaller, for `count` orders
 * from 0: how a harmonic potential decays away from its source. At k = 0 these are powers of the radii.
 */
export function radialDecay(count: number, k: number, from: number, to: number): Float64Array {
  const ratios = new Float64Array(count);
  if (k === 0) return ratios.map((_, m) => Math.min(from / to, to / from) ** m);
  const exponential = Math.exp(-k * Math.abs(to - from));
  if (exponential < 1e-30) return ratios;
  const ladder = to > from ? ladderK : ladderI;
  const [near, far] = [ladder(count, k * from), ladder(count, k * to)];
  ratios[0] = (exponential * far.scaled) / near.scaled;
  for (let m = 1; m < count; m++) ratios[m] = (ratios[m - 1] * far.steps[m - 1]) / near.steps[m - 1];
  return ratios;
}
