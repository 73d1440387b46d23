/** Bessel functions of orders 0 and 1, in double precision. For setting up, not for hot loops. */

export interface Bessel {
  readonly j0: number;
  readonly j1: number;
  readonly y0: number;
  readonly y1: number;
}

const EULER = 0.5772156649015329;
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
