/**
 * The terms that the 2.5D equation drops, put back by iteration: Qiang 2025, Eqs. (17) and (94) to (96). Eqs. (100) to
 * (102) are the same in polar coordinates, once their ∂²/∂z² has a minus sign.
 */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Arena } from "../../../compute/memory.ts";
import { RunError } from "../../../errors.ts";
import { EPSILON_0 } from "../../../numerics/constants.ts";
import { type PlaneStack, planesToFill } from "../plane-stack.ts";
import type { LineBasis } from "./line-basis.ts";
import type { Plane } from "./planes.ts";

export class Corrections {
  private readonly communicator: Communicator;
  private readonly plane: Plane;
  private readonly sources: Float64Array[];
  /** For each node, the charge that a unit of ∂²φ/∂z² stands for, and that of a unit central difference in x. */
  private readonly perSecond: Float64Array;
  private readonly perDifference: Float64Array;

  constructor(communicator: Communicator, arena: Arena, plane: Plane, curvature: number, functions: number) {
    const { length } = plane.grid.charges;
    const [dx, dy] = plane.spacing;
    this.communicator = communicator;
    this.plane = plane;
    this.sources = Array.from({ length: functions }, () => arena.doubles(length));
    this.perSecond = new Float64Array(length);
    this.perDifference = new Float64Array(length);
    plane.forInterior((node, x) => {
      this.perSecond[node] = (EPSILON_0 * dx * dy) / (1 + curvature * x) ** 2;
      this.perDifference[node] = (EPSILON_0 * dy * curvature) / (2 * (1 + curvature * x));
    });
  }

  /** One round. There are `charges` for the first functions, and `potentials` for all. */
  improve(basis: LineBasis, gamma: number, charges: readonly Float64Array[], stack: PlaneStack): void {
    const { communicator, plane, sources, perSecond, perDifference } = this;
    const potentials = stack.planes;
    const own = planesToFill(communicator, basis.functions.length);
    // Each round multiplies the error of a mode by −(k/γ)² over the square of its transverse wavenumber.
    if (basis.wavenumber >= gamma * plane.cutoff)
      throw new RunError(
        `the corrections diverge: the bunch varies over ${(gamma / basis.wavenumber).toPrecision(3)} m in its own frame, and this pipe needs more than ${(1 / plane.cutoff).toPrecision(3)} m. Use a 3D kick`,
      );
    const row = plane.grid.shape[1];
    for (const n of own) {
      const [source, potential] = [sources[n], potentials[n]];
      if (n < basis.weights.length) source.set(charges[n]);
      else source.fill(0);
      for (let i = row; i < source.length - row; i++)
        source[i] += perDifference[i] * (potential[i + row] - potential[i - row]);
    }
    for (const [from, to, factor] of basis.secondDerivative) {
      if (!own.includes(to)) continue;
      const [source, potential, scale] = [sources[to], potentials[from], factor / gamma ** 2];
      for (let i = 0; i < source.length; i++) source[i] += scale * perSecond[i] * potential[i];
    }
    for (const n of own) plane.solve(sources[n], potentials[n]);
    stack.complete(communicator, basis.functions.length);
  }
}
