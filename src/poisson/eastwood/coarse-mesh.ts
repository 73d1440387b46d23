/**
 * The coarse mesh of equations (54) to (59): assignment, the least-squares influence function, and interpolation with
 * the same weights w. Coarse node c lies on fine point (c − 1)·ratio, so that a node is to spare on each side.
 *
 * Equation (59) is taken in space, where no period has to be chosen. With a = w∗w, its numerator is a∗kernel on the
 * coarse nodes, and its denominator is a on the coarse nodes, twice.
 */
import { bandFilter, type Filter, filterKernel, planFilters, tabulated } from "./filter.ts";
import type { MeshKernel } from "./kernel-sum.ts";

/** B-splines, of a distance in coarse spacings. */
const SPLINES = {
  linear: { reach: 1, at: (t: number): number => Math.max(0, 1 - Math.abs(t)) },
  quadratic: {
    reach: 1.5,
    at: (t: number): number => (Math.abs(t) < 0.5 ? 0.75 - t * t : Math.max(0, 1.5 - Math.abs(t)) ** 2 / 2),
  },
};
export type Weights = keyof typeof SPLINES;
export const WEIGHTS = Object.keys(SPLINES) as Weights[];

/** The inverse of the denominator falls by more than 2 from node to node, so beyond this many it is rounding. */
const INVERSE_REACH = 56;
/** The numerator is computed for this many nodes beyond those needed, and continued from there by reflection. */
const MARGIN = 2;

export class CoarseMesh {
  readonly shape: readonly number[];
  private readonly fineShape: readonly number[];
  private readonly ratio: number;
  private readonly spline: (typeof SPLINES)[Weights];
  /** w∗w, from a distance of 0 in fine spacings to its last value that may not be 0. */
  private readonly overlap: Float64Array;

  constructor(fineShape: readonly number[], ratio: number, weights: Weights) {
    this.shape = fineShape.map((points) => Math.ceil((points - 1) / ratio) + 3);
    this.fineShape = fineShape;
    this.ratio = ratio;
    this.spline = SPLINES[weights];
    const { reach, at } = this.spline;
    this.overlap = Float64Array.from({ length: 2 * reach * ratio }, (_, distance) => {
      let sum = 0;
      for (let j = -2 * ratio; j <= 2 * ratio; j++) sum += at(j / ratio) * at((j + distance) / ratio);
      return sum;
    });
  }

  /** From the whole fine mesh to the nodes. */
  assignment(): Filter[] {
    const { ratio, spline } = this;
    const weight = (distance: number): number => spline.at(distance / ratio);
    return this.shape.map((nodes, axis) =>
      bandFilter(this.fineShape[axis], nodes, (node) => (node - 1) * ratio, spline.reach * ratio, weight),
    );
  }

  /** From the nodes to a box of the fine mesh. */
  interpolation(start: readonly number[], shape: readonly number[]): Filter[] {
    const { ratio, spline } = this;
    return this.shape.map((nodes, axis) =>
      bandFilter(nodes, shape[axis], (point) => (start[axis] + point) / ratio + 1, spline.reach, spline.at),
    );
  }

  /** The kernel between nodes that best stands for one between fine points, which is 0 beyond `support` if given. */
  influence(kernel: MeshKernel, support?: readonly number[]): MeshKernel {
    const { ratio, overlap } = this;
    const width = overlap.length - 1;
    const needed = this.shape.map((nodes) => nodes - 1);
    const numerators = needed.map((last, axis) => {
      const known = last + MARGIN;
      const extent = Math.min(known * ratio + width, support?.[axis] ?? Number.POSITIVE_INFINITY);
      const centre = (node: number): number => extent + (node - known) * ratio;
      return bandFilter(2 * extent + 1, 2 * known + 1, centre, width, (distance) => overlap[Math.abs(distance)]);
    });
    const inverse = this.inverseDenominator();
    const divide = planFilters(needed.map((last) => reflectingFilter(inverse, last + MARGIN, last)));
    return tabulated(divide(filterKernel(numerators, kernel)), needed);
  }

  /** From a distance of 0 nodes up, by the midpoint rule on its Fourier integral. */
  private inverseDenominator(): Float64Array {
    const { ratio, overlap } = this;
    const angles = Array.from({ length: 2 * INVERSE_REACH }, (_, k) => (Math.PI * (k + 0.5)) / (2 * INVERSE_REACH));
    const spectrum = angles.map((angle) => {
      let sum = overlap[0];
      for (let node = 1; node * ratio < overlap.length; node++)
        sum += 2 * overlap[node * ratio] * Math.cos(node * angle);
      return 1 / (sum * sum * angles.length);
    });
    return Float64Array.from({ length: INVERSE_REACH + 1 }, (_, node) =>
      spectrum.reduce((sum, value, k) => sum + value * Math.cos(node * angles[k]), 0),
    );
  }
}

/** Convolves values at −known…known with an even stencil, for −last…last. Each end is continued with its slope. */
function reflectingFilter(stencil: Float64Array, known: number, last: number): Filter {
  const reach = stencil.length - 1;
  const rows = Array.from({ length: 2 * last + 1 }, (_, output) => {
    const centre = output - last;
    const [low, high] = [Math.max(-known, centre - reach), Math.min(known, centre + reach)];
    const weights = new Float64Array(high - low + 1);
    const add = (node: number, weight: number): void => {
      const end = Math.max(-known, Math.min(known, node));
      weights[end - low] += node === end ? weight : 2 * weight;
      if (node !== end) add(2 * end - node, -weight);
    };
    for (let k = -reach; k <= reach; k++) add(centre + k, stencil[Math.abs(k)]);
    return { first: low + known, weights };
  });
  return { inputs: 2 * known + 1, rows };
}
