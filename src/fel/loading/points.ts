/** Standard points in the five coordinates other than the phase: γ, x, px, y, py, in this order. */
import { sum } from "../../beam/particles.ts";
import type { Random } from "../../numerics/random.ts";

export type Points = readonly Float64Array[];

export const AXES = 5;

export function emptyPoints(count: number): Float64Array[] {
  return Array.from({ length: AXES }, () => new Float64Array(count));
}

/** Halton's sequence in one base, from any index. The low digits come from a table, so a point costs one addition. */
export class RadicalInverse {
  private readonly base: number;
  private readonly table: Float64Array;

  constructor(base: number) {
    this.base = base;
    this.table = new Float64Array(base ** Math.ceil(Math.log(200) / Math.log(base))).map((_, index) => this.at(index));
  }

  fill(values: Float64Array, from: number): void {
    const { table } = this;
    for (let i = 0; i < values.length; ) {
      const high = this.at(Math.floor((from + i) / table.length)) / table.length;
      for (let low = (from + i) % table.length; low < table.length && i < values.length; )
        values[i++] = table[low++] + high;
    }
  }

  private at(index: number): number {
    const { base } = this;
    let value = 0;
    for (let rest = index, place = 1 / base; rest > 0; rest = Math.floor(rest / base), place /= base) {
      value += (rest % base) * place;
    }
    return value;
  }
}

/** Uniform values become Gaussian ones, to 5e-4: Abramowitz and Stegun, 26.2.23. */
export function makeGaussian(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    const centred = values[i] - 0.5;
    const t = Math.sqrt(-2 * Math.log(0.5 - Math.abs(centred)));
    const size = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    values[i] = size * Math.sign(centred);
  }
}

export function fillGaussian(values: Float64Array, random: Random): void {
  for (let i = 0; i < values.length; i++) values[i] = random.normal();
}

function meanProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum / a.length;
}

export function subtract(values: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] -= factor * other[i];
}

export function rescale(values: Float64Array, factor: number, offset: number): void {
  for (let i = 0; i < values.length; i++) values[i] = offset + factor * values[i];
}

function meanOf(values: Float64Array): number {
  return sum(values) / values.length;
}

/** To exactly no mean, unit variance and no correlation. Five points or fewer keep what correlations they must. */
export function standardise(points: Points): void {
  points.forEach((values, axis) => {
    rescale(values, 1, -meanOf(values));
    for (let other = Math.max(0, axis - values.length + 2); other < axis; other++) {
      subtract(values, meanProduct(values, points[other]), points[other]);
    }
    const variance = meanProduct(values, values);
    rescale(values, variance > 1e-20 ? 1 / Math.sqrt(variance) : 0, 0);
  });
}

/** The centres of a regular grid of cells, and the Gaussian's share in each. Means and variances are exact. */
export function cellCentres(divisions: number): { points: Points; shares: Float64Array } {
  // This spacing balances the error of the cut tails against that of the coarse cells.
  const nodes = Array.from(
    { length: divisions },
    (_, i) => (i - (divisions - 1) / 2) * Math.sqrt((2 * Math.PI) / divisions),
  );
  const density = nodes.map((node) => Math.exp((-node * node) / 2));
  const total = density.reduce((sum, value) => sum + value);
  const rms = Math.sqrt(nodes.reduce((sum, node, i) => sum + node * node * density[i], 0) / total);
  const shares = new Float64Array(divisions ** AXES).fill(1);
  const points = emptyPoints(shares.length);
  points.forEach((values, axis) => {
    for (let cell = 0; cell < shares.length; cell++) {
      const i = Math.floor(cell / divisions ** axis) % divisions;
      values[cell] = nodes[i] / rms;
      shares[cell] *= density[i] / total;
    }
  });
  return { points, shares };
}
