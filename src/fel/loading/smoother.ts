/** Local means along a bunch, by a smooth kernel on a regular grid of nodes. */
import { InputError } from "../../errors.ts";

/** The kernel is a triangle that reaches zero at this many nodes. */
const REACH = 4;
const MAX_NODES = 2e5;

export class Smoother {
  readonly start: number;
  readonly spacing: number;
  readonly nodes: number;
  private readonly s: Float64Array;

  /** `s` rises. The kernel has the rms length of a box of the given width. */
  constructor(s: Float64Array, width: number) {
    const length = s[s.length - 1] - s[0];
    // The triangle has the variance (REACH² − 1)/6, and depositing and interpolating add 1/6 each.
    this.spacing = width / Math.sqrt(2 * (REACH * REACH + 1));
    this.start = s[0] - REACH * this.spacing;
    this.nodes = Math.floor(length / this.spacing) + 2 * REACH + 2;
    this.s = s;
    if (!(width > 0 && this.nodes <= MAX_NODES)) {
      throw new InputError(`a slice width of ${width} m is too small for a bunch that is ${length} m long`);
    }
  }

  place(node: number): number {
    return this.start + node * this.spacing;
  }

  nearest(s: number): number {
    return Math.max(0, Math.min(this.nodes - 1, Math.round((s - this.start) / this.spacing)));
  }

  /** At each node, the sum of a·b over the particles nearby. The nodes' sums add up to that over all particles. */
  sums(a: Float64Array, b?: Float64Array): Float64Array {
    const { s, start, spacing, nodes } = this;
    const near = new Float64Array(nodes);
    for (let i = 0; i < s.length; i++) {
      const at = (s[i] - start) / spacing;
      const node = Math.floor(at);
      const value = b ? a[i] * b[i] : a[i];
      near[node] += value * (node + 1 - at);
      near[node + 1] += value * (at - node);
    }
    return near.map((_, node) => {
      let sum = 0;
      for (let k = 1 - REACH; k < REACH; k++) sum += (near[node + k] ?? 0) * (REACH - Math.abs(k));
      return sum / (REACH * REACH);
    });
  }

  /** How many particles of equal weight would give a mean as exact as that at each node. */
  effectiveCounts(weight: Float64Array): Float64Array {
    const squares = this.sums(weight, weight);
    // The mean of the kernel over its own weight is 2/(3·REACH).
    return this.sums(weight).map((sum, node) => (sum > 0 ? (1.5 * REACH * sum * sum) / squares[node] : 0));
  }

  /** Interpolated linearly, and constant beyond the ends. */
  at(values: Float64Array, s: number): number {
    const at = Math.max(0, Math.min(this.nodes - 1, (s - this.start) / this.spacing));
    const node = Math.min(this.nodes - 2, Math.floor(at));
    return values[node] + (at - node) * (values[node + 1] - values[node]);
  }
}
