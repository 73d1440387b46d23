/**
 * Causal convolution by closed Newton-Cotes rules: J. Qiang, C. Mitchell and R. D. Ryne, Nucl. Instrum. Methods A 682,
 * 49 (2012). Node 0 is the source that is furthest from every observer.
 *
 * The paper weights the density, once for odd observers and once for even ones. Here the panels are counted from the
 * observer and their weights go on the wake, which gives the same sums from one convolution, for any degree. The cells
 * that are left over lie next to node 0, and each observer's sum is corrected there.
 */
import type { Engine } from "../compute/engine.ts";
import { causalSum } from "./causal-sum.ts";
import { throughFirst } from "./interpolation.ts";

/** The weights of one panel, by its number of cells. */
const PANELS: readonly (readonly number[])[] = [
  [1],
  [1, 1],
  [1, 4, 1],
  [1, 3, 3, 1],
  [7, 32, 12, 32, 7],
  [19, 75, 50, 50, 75, 19],
  [41, 216, 27, 272, 27, 216, 41],
  [751, 3577, 1323, 2989, 2989, 1323, 3577, 751],
].map((row, cells) => row.map((weight) => (cells * weight) / row.reduce((sum, value) => sum + value)));

export interface NewtonCotesRule {
  /** Cells in a panel. */
  readonly degree: number;
  /** Left-over cells get a panel of their own, at a loss of order, instead of widening the last whole one. */
  readonly shortStart?: boolean;
}

/** For each node i, the integral of wake(s)·source(i·spacing − s) from s = 0 to i·spacing. */
export function newtonCotes(
  engine: Engine,
  wake: (s: number) => number,
  source: Float64Array,
  spacing: number,
  { degree, shortStart }: NewtonCotesRule,
): Float64Array {
  const panel = PANELS[degree];
  const repeating = (n: number): number => (n > 0 && n % degree === 0 ? 2 : 1) * panel[n % degree];
  const samples = source.map((_, n) => spacing * wake(n * spacing));
  const result = causalSum(engine, [[samples.map((sample, n) => sample * repeating(n)), source]]);

  // An observer with less than a panel before it gets a narrower one, on a density interpolated to the rule's order.
  const narrow = (cells: number): number => {
    const step = cells / degree;
    const density = (k: number): number => throughFirst(source, degree + 2, cells - k * step);
    return step * spacing * panel.reduce((sum, weight, k) => sum + weight * wake(k * step * spacing) * density(k), 0);
  };

  result[0] = 0;
  for (let i = 1; i < source.length; i++) {
    if (i < degree && !shortStart) {
      result[i] = narrow(i);
      continue;
    }
    const leftOver = i % degree;
    const cells = leftOver === 0 || shortStart ? leftOver : leftOver + degree;
    for (let k = 0, n = i - cells; k <= cells; k++, n++) {
      const weight = PANELS[cells][k] + (k === 0 && n > 0 ? panel[0] : 0);
      result[i] += (weight - repeating(n)) * samples[n] * source[i - n];
    }
  }
  return result;
}
