/**
 * Causal convolution by an integrated Green's function. In each cell the density is the cubic through the four nearest
 * nodes, and the wake is integrated against it adaptively. The order is 4 whatever the wake does: the grid need only
 * resolve the density. Node 0 is the source that is furthest from every observer.
 */
import type { Engine } from "../compute/engine.ts";
import { InputError } from "../errors.ts";
import { causalSum } from "./causal-sum.ts";
import { lagrangeBasis, throughFirst } from "./interpolation.ts";

/** The integrals of a wake over one cell, against the cubics of the nodes −1, 0, 1 and 2 cells beyond its near edge. */
export type CellWeights = readonly number[];

const STENCIL: readonly number[] = [0, 1, 2, 3];

/** Seven-point Gauss-Lobatto on [−1, 1]. It includes the ends, so that a step cannot hide next to them. */
const LOBATTO: readonly (readonly [node: number, weight: number])[] = [
  [0, 256 / 525],
  ...[-1, 1].flatMap((side): [number, number][] => [
    [side * Math.sqrt((5 - 2 * Math.sqrt(5 / 3)) / 11), (124 + 7 * Math.sqrt(15)) / 350],
    [side * Math.sqrt((5 + 2 * Math.sqrt(5 / 3)) / 11), (124 - 7 * Math.sqrt(15)) / 350],
    [side, 1 / 21],
  ]),
];
/** The error accepted on a piece of a cell, relative to the integral of |W| so far. */
const TOLERANCE = 1e-11;
/** A step is located to 2⁻⁴⁰ of a cell. */
const MAX_DEPTH = 40;
const MAX_SPLITS = 1e6;
/** The first cell is halved this often towards the origin. */
const OCTAVES = 100;

/** The share of each node of the stencil in the density a fraction t of the way through a cell. */
export function cubicShares(t: number): CellWeights {
  return STENCIL.map((node) => lagrangeBasis(4, node, t + 1));
}

export function addScaled(sum: CellWeights, weights: CellWeights, factor: number = 1): CellWeights {
  return sum.map((value, node) => value + factor * weights[node]);
}

function size(weights: CellWeights): number {
  return weights.reduce((sum, value) => sum + Math.abs(value), 0);
}

/** The weights of the first `cells` cells. The wake is never evaluated at s = 0. */
export function integrateCells(wake: (s: number) => number, spacing: number, cells: number): CellWeights[] {
  let scale = 0;
  let splits = 0;

  const estimate = (cell: number, from: number, to: number): CellWeights => {
    const sum = [0, 0, 0, 0];
    const half = (to - from) / 2;
    for (const [x, weight] of LOBATTO) {
      const t = from + half * (1 + x);
      const value = weight * half * spacing * wake((cell + t) * spacing);
      for (let node = 0; node < 4; node++) sum[node] += value * lagrangeBasis(4, node, t + 1);
    }
    return sum;
  };

  const refine = (cell: number, from: number, to: number, whole: CellWeights, depth: number): CellWeights => {
    const middle = (from + to) / 2;
    const [near, far] = [estimate(cell, from, middle), estimate(cell, middle, to)];
    const halves = addScaled(near, far);
    // Written so that an overflow ends the recursion too.
    if (!(size(addScaled(halves, whole, -1)) > TOLERANCE * (scale + size(halves))) || depth === MAX_DEPTH) {
      scale += size(halves);
      return halves;
    }
    if (++splits > MAX_SPLITS) {
      throw new InputError(`the wake is too rough to integrate, from s = 0 to ${(cell + to) * spacing} m`);
    }
    return addScaled(refine(cell, from, middle, near, depth + 1), refine(cell, middle, to, far, depth + 1));
  };
  const piece = (cell: number, from: number, to: number): CellWeights =>
    refine(cell, from, to, estimate(cell, from, to), 0);

  // Near the origin any wake is a power of s, so the octaves that are left out form a geometric series.
  const octaves = Array.from({ length: OCTAVES }, (_, k) => piece(0, 2 ** -(k + 1), 2 ** -k));
  const [outer, inner] = octaves.slice(-2);
  let first = octaves.reduce((sum, octave) => addScaled(sum, octave));
  const ratio = size(inner) / size(outer);
  if (ratio < 0.999) {
    first = addScaled(first, inner, ratio / (1 - ratio));
  } else if (size(inner) > TOLERANCE * scale) {
    throw new InputError("the wake cannot be integrated: near s = 0 it grows like 1/s or faster");
  }
  return Array.from({ length: cells }, (_, cell) => (cell === 0 ? first : piece(cell, 0, 1)));
}

/** The convolution at each node. Cells beyond the given weights contribute nothing. */
export function sumCells(engine: Engine, weights: readonly CellWeights[], source: Float64Array): Float64Array {
  const cells = source.length - 1;
  // A node beyond each end, on the cubic of the last four, gives every cell the same stencil.
  const extended = new Float64Array(cells + 3);
  extended.set(source, 1);
  extended[0] = throughFirst(source, 4, -1);
  extended[cells + 2] = throughFirst(source.slice(-4).reverse(), 4, -1);
  // Entry n of a kernel is the cell that ends n nodes from the observer; entry j of a source, the one that starts at j.
  const terms = STENCIL.map((node) => {
    const kernel = source.map((_, n) => weights[n - 1]?.[node] ?? 0);
    return [kernel, source.map((_, j) => (j < cells ? extended[j + 3 - node] : 0))] as const;
  });
  return causalSum(engine, terms).fill(0, 0, 1);
}
