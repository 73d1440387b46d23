/**
 * The field of a Gaussian line charge: J. Qiang, "Two-and-a-half dimensional symplectic space-charge solver", Phys. Rev.
 * Accel. Beams (2025), doi:10.1103/npx1-nclt, Eqs. (23), (30) and (98). Potentials are in units of λ/4πε₀.
 *
 * The paper's Simpson rule fails for flat and for long beams. Here the integral over t is trapezoidal in ln t, with
 * double-exponential ends, so the number of nodes grows with the logarithm of the aspect ratio.
 */
import { GAUSSIAN_NODE_DOUBLES } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { RunError } from "../../errors.ts";
import { EULER } from "../../numerics/constants.ts";

export type Pair = readonly [x: number, y: number];

/** The rule's error is about exp(−π²/STEP). */
const STEP = 0.45;
/** In units of the largest size. Farther out the error grows slowly. */
const REACH = 30;
const MAX_ASPECT = 1e12;
export const MAX_GAUSSIAN_NODES = 160;

/** φ₀₀ of Eq. (30): the potential at the centre, if that of a thin line vanishes at the distance r₀. */
export function axisPotential([x, y]: Pair, referenceLength: number): number {
  return EULER - Math.LN2 - 2 * Math.log((x + y) / (2 * referenceLength));
}

export interface GaussianShape {
  readonly centre: Pair;
  readonly size: Pair;
  /** r₀. Without it the potential is zero at the centre. */
  readonly referenceLength?: number;
  /** Of the orbit, in 1/m: positive if x points away from the centre of the bend. */
  readonly curvature?: number;
  /** Lengths along the bunch, in its rest frame, if the nodes are to serve the 3D integral too. */
  readonly restLengths?: readonly number[];
}

/** Owns the argument of the kernel `gaussianField`. */
export class GaussianField {
  readonly struct: Struct<"GaussianField">;
  /** The t of each node, in m². */
  readonly spreads: Float64Array = new Float64Array(MAX_GAUSSIAN_NODES);
  private readonly nodes: Float64Array;

  constructor(arena: Arena) {
    this.nodes = arena.doubles(GAUSSIAN_NODE_DOUBLES * MAX_GAUSSIAN_NODES);
    this.struct = arena.struct("GaussianField", { nodes: this.nodes });
  }

  set({ centre, size, referenceLength, curvature = 0, restLengths = [] }: GaussianShape): void {
    const [least, most] = [Math.min(...size, ...restLengths), Math.max(...size, ...restLengths)];
    if (!(least > 0 && most <= MAX_ASPECT * least))
      throw new RunError(`a Gaussian's sizes must be positive and within a factor 1e12, found ${least} to ${most} m`);
    const { nodes, spreads, struct } = this;
    const top = 2 * Math.log((REACH * most) / least);
    let count = 0;
    for (let v = -4, at = 0; v < top + 3.8; v += STEP) {
      const [below, above] = [Math.exp(-v - 1), Math.exp(v - top)];
      const t = least * least * Math.exp(v - below + above);
      const [a, b] = [1 / (size[0] ** 2 + t), 1 / (size[1] ** 2 + t)];
      const weight = STEP * t * (1 + below + above) * Math.sqrt(a * b);
      spreads[count++] = t;
      nodes[at++] = a;
      nodes[at++] = b;
      nodes[at++] = weight;
      nodes[at++] = -0.5 * curvature * t * a * weight;
    }
    struct.count = count;
    [struct.x, struct.y] = centre;
    struct.axisPotential = referenceLength === undefined ? 0 : axisPotential(size, referenceLength);
  }
}
