/**
 * 1/r as a sum of Gaussians, from 1/r = (2/√π)·∫ exp(−t²r²) dt.
 *
 * With t = a·sinh(s), the trapezoidal rule in s converges geometrically for all r up to a few 1/a. Each Gaussian is a
 * product of one factor per axis, and so are its mean over a cell and its Fourier transform. That replaces a 3D
 * transform and the six logarithms and arc tangents per cell of the closed form, and nothing cancels at any aspect ratio.
 */
import type { Triple } from "../numerics/vector.ts";

export interface GreenFunction {
  /** 1/r at the centre of each cell, where r = 0 counts as the smallest spacing; or its mean over the cell. */
  readonly kind: "point" | "integrated";
  readonly spacing: Triple;
  /** Where the mesh of the potential lies, relative to the mesh of the source. */
  readonly shift?: Triple;
  /** For `integrated`: the source repeats with this period along the last axis. φ then has an arbitrary constant. */
  readonly period?: number;
}

export interface Gaussians {
  readonly rates: number[];
  readonly weights: number[];
}

/** Below this fraction of a cell, a node counts as lying on the origin. */
const COINCIDENT = 1e-9;

/** Images matter out to this many times the size of the mesh. The error falls as its square. */
const IMAGE_REACH = 100;

/** Terms that give the Green's function at every offset between two nodes, to the relative `tolerance`. */
export function expandInGaussians(green: GreenFunction, shape: Triple, tolerance: number): Gaussians {
  const { kind, spacing, shift = [0, 0, 0], period } = green;
  const digits = -Math.log(tolerance);
  const diagonal = Math.hypot(...spacing.map((h, axis) => Math.abs(shift[axis]) + (shape[axis] - 0.5) * h));
  const farthest = period ? IMAGE_REACH * diagonal : diagonal;
  // Along each axis, the distance from the origin to the nearest node.
  const gaps = spacing.map((h, axis) => {
    if (period && axis === 2) return 0;
    const offset = Math.abs(shift[axis]);
    return Math.abs(offset - Math.min(Math.round(offset / h), shape[axis] - 1) * h);
  });

  // Terms narrower than `finest` reach no cell, but for the one that holds the origin.
  let finest: number;
  let holdsOrigin: boolean;
  if (kind === "point") {
    holdsOrigin = gaps.every((gap, axis) => gap < COINCIDENT * spacing[axis]);
    finest = holdsOrigin ? Math.min(...spacing) : Math.hypot(...gaps);
  } else {
    const outside = Math.hypot(...gaps.map((gap, axis) => Math.max(0, gap - spacing[axis] / 2)));
    const toFaces = gaps.map((gap, axis) =>
      Math.max(Math.abs(gap - spacing[axis] / 2), Math.sqrt(tolerance) * spacing[axis]),
    );
    holdsOrigin = outside === 0;
    finest = Math.max(outside, Math.min(...toFaces));
  }

  // The rule's error is about 2.8·exp(−π²/2·step), as long as the widest terms resolve the farthest cell.
  const step = Math.PI ** 2 / (2 * (digits + 2));
  const scale = Math.sqrt(digits) / (4 * farthest);
  const rate = (m: number): number => scale * Math.sinh((m + 0.5) * step);
  const weight = (m: number): number => (2 / Math.sqrt(Math.PI)) * scale * step * Math.cosh((m + 0.5) * step);
  const terms = Math.ceil(Math.asinh(Math.sqrt(digits) / (finest * scale)) / step);
  const rates: number[] = [];
  const weights: number[] = [];
  for (let m = 0; m < terms; m++) {
    rates.push(rate(m));
    weights.push(weight(m));
  }
  if (!holdsOrigin) return { rates, weights };

  // One very narrow term stands for all the rest.
  const narrow = 2 * rate(terms);
  let remainder = 0;
  if (kind === "point") {
    remainder = 1 / finest - weights.reduce((sum, value) => sum + value);
  } else {
    // The mean of a narrow term over its cell falls as 1/t³. The series soon turns geometric.
    let term = 0;
    for (let m = terms; m < terms + digits / (3 * step); m++) {
      const ratio = narrow / rate(m);
      term = weight(m) * ratio * ratio * ratio;
      remainder += term;
    }
    remainder += term / Math.expm1(2 * step);
  }
  return { rates: [...rates, narrow], weights: [...weights, remainder] };
}
