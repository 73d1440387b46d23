/** Standard points in the five coordinates other than the phase: γ, x, px, y, py, in this order. */
import { POINT_AXES } from "../../compute/generated/kernels.ts";
import type { Random } from "../../numerics/random.ts";
import type { SlicedBeam } from "../beam.ts";

export type Points = readonly Float64Array[];

export const AXES: number = POINT_AXES;

/** Views of the first `count` particles of a slice. */
export function pointsIn({ first, gamma, x, px, y, py }: SlicedBeam, slice: number, count: number): Points {
  return [gamma, x, px, y, py].map((values) => values.subarray(first[slice], first[slice] + count));
}

export function fillGaussian(values: Float64Array, random: Random): void {
  for (let i = 0; i < values.length; i++) values[i] = random.normal();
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
  const points = Array.from({ length: AXES }, () => new Float64Array(shares.length));
  points.forEach((values, axis) => {
    for (let cell = 0; cell < shares.length; cell++) {
      const i = Math.floor(cell / divisions ** axis) % divisions;
      values[cell] = nodes[i] / rms;
      shares[cell] *= density[i] / total;
    }
  });
  return { points, shares };
}
