/** The difference operators of Anderson's harmonic correction, on a box of nodes. */
import { cellCount } from "../problem.ts";
import { stridesOf } from "./grid.ts";

/** Σ weight·(u[at + offset] + u[at − offset] − 2·u[at]): symmetric, and zero for a constant. */
export type Stencil = readonly (readonly [offset: number, weight: number])[];

const IDENTITY = [1];
const SECOND = [1, -2, 1];
const FOURTH = [1, -4, 6, -4, 1];

/** A factor times one undivided difference along each of two axes. */
type Term = readonly [factor: number, a: number, alongA: readonly number[], b: number, alongB: readonly number[]];

function stencilOf(shape: readonly number[], terms: readonly Term[]): Stencil {
  const strides = stridesOf(shape);
  const weights = new Map<number, number>();
  for (const [factor, a, alongA, b, alongB] of terms) {
    alongA.forEach((u, i) => {
      alongB.forEach((v, j) => {
        const offset = (i - (alongA.length >> 1)) * strides[a] + (j - (alongB.length >> 1)) * strides[b];
        if (offset > 0) weights.set(offset, (weights.get(offset) ?? 0) + factor * u * v);
      });
    });
  }
  return [...weights];
}

function orderedPairs(spacing: readonly number[]): [number, number][] {
  const axes = [...spacing.keys()];
  return axes.flatMap((a) => axes.filter((b) => b !== a).map((b): [number, number] => [a, b]));
}

/** The compact Laplacian of (22) and (27): Σ Da² + Σ (ha²/12)·Da²·Db². */
export function compactLaplacian(shape: readonly number[], h: readonly number[]): Stencil {
  return stencilOf(shape, [
    ...h.map((step, a): Term => [1 / step ** 2, a, SECOND, a, IDENTITY]),
    ...orderedPairs(h).map(([a, b]): Term => [1 / (12 * h[b] ** 2), a, SECOND, b, SECOND]),
  ]);
}

/** Its leading error on a harmonic function, the right side of (25) and (28): Σ (ha⁴/240 + ha²·hb²/144)·Da⁴·Db². */
export function truncationError(shape: readonly number[], h: readonly number[]): Stencil {
  return stencilOf(
    shape,
    orderedPairs(h).map(([a, b]): Term => [1 / (240 * h[b] ** 2) + 1 / (144 * h[a] ** 2), a, FOURTH, b, SECOND]),
  );
}

/** Adds the stencil's values at `count` nodes of `field`, from `node` on, to `out` from `to` on. */
export function addStencil(
  stencil: Stencil,
  field: Float64Array,
  node: number,
  count: number,
  out: Float64Array,
  to: number,
): void {
  for (const [offset, weight] of stencil) {
    for (let i = 0, at = node; i < count; i++, at++)
      out[to + i] += weight * (field[at + offset] + field[at - offset] - 2 * field[at]);
  }
}

/** Replaces the outermost layer of an array by cubic extrapolation. Later axes mend the edges of earlier ones. */
export function extrapolateOutermost(values: Float64Array, shape: readonly number[]): void {
  shape.forEach((points, axis) => {
    const inner = cellCount(shape.slice(axis + 1));
    const extrapolate = (first: number, step: number): void => {
      for (let at = first; at < first + inner; at++)
        values[at] =
          4 * (values[at + step] + values[at + 3 * step]) - 6 * values[at + 2 * step] - values[at + 4 * step];
    };
    for (let block = 0; block < values.length; block += points * inner) {
      extrapolate(block, inner);
      extrapolate(block + (points - 1) * inner, -inner);
    }
  });
}
