/** The second difference along one axis of nodes, with its side conditions. */
import { CyclicReduction, GaussElimination, Marching, type Tridiagonal } from "../../numerics/tridiagonal.ts";
import type { Boundary } from "../problem.ts";

/** ∂φ/∂axis + b·φ = the wall value. */
export interface Mixed {
  readonly b: number;
}

export type Side = Boundary | Mixed;

/** Rows in the form of `tridiagonal.ts`. Each stands for a node whose φ is unknown. */
export interface Rows {
  readonly sides: readonly [Side, Side];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** Its rows are h²·∇² along the axis. */
export interface Axis extends Rows {
  readonly nodes: number;
  readonly spacing: number;
  readonly radial: boolean;
  /** The node of row 0. */
  readonly first: number;
  /** The excess of each row, which only a mixed side gives. */
  readonly leaks: readonly number[];
  /** Of each row's cell, in proportion. */
  readonly volumes: readonly number[];
  /** What a unit wall value adds to the right side of the first and of the last row. Zero where there is no wall. */
  readonly drives: readonly number[];
}

/** Whether the side gives the slope, alone or mixed with the value. */
export function givesSlope(side: Side): boolean {
  return side === "neumann" || typeof side === "object";
}

/**
 * Balances the fluxes through each node's cell, of which a wall leaves half. With the `radius` of node 0 the axis is
 * radial; r = 0 is a Neumann wall without area.
 */
export function axisOf(nodes: number, spacing: number, sides: readonly [Side, Side], radius?: number): Axis {
  const area = (at: number): number => (radius === undefined ? 1 : radius / spacing + at);
  const first = sides[0] === "dirichlet" ? 1 : 0;
  const count = nodes - first - (sides[1] === "dirichlet" ? 1 : 0);
  const [lower, upper, volumes]: number[][] = [[], [], []];
  for (let node = first; node < first + count; node++) {
    const below = node === 0 && givesSlope(sides[0]) ? 0 : 0.5;
    const above = node === nodes - 1 && givesSlope(sides[1]) ? 0 : 0.5;
    const volume = (below + above) * area(node + (above - below) / 2);
    volumes.push(volume);
    lower.push(below && area(node - below) / volume);
    upper.push(above && area(node + above) / volume);
  }
  const leaks = new Array<number>(count).fill(0);
  const drives = sides.map((side, end) => {
    const row = end * (count - 1);
    if (side === "dirichlet") return -(end ? upper : lower)[row];
    if (side === "open" || side === "periodic") return 0;
    const flux = ((end ? 1 : -1) * spacing * area(first + row)) / volumes[row];
    if (side !== "neumann") leaks[row] += flux * side.b;
    return -flux;
  });
  return { nodes, spacing, radial: radius !== undefined, sides, first, lower, upper, leaks, volumes, drives };
}

/** Picks the method that suits the sides. Periodic and open axes are Cartesian: their rows differ only at a wall. */
export function tridiagonalOf(
  { sides, lower, upper }: Rows,
  plainExcess: Float64Array,
  excess: (row: number, system: number) => number,
): Tridiagonal {
  const last = lower.length - 1;
  if (sides[0] === "periodic") return new CyclicReduction(lower.length, plainExcess);
  if (!sides.includes("open")) return new GaussElimination(lower, upper, plainExcess.length, excess);
  if (sides[0] === sides[1]) return new Marching(lower.length, plainExcess);
  return new Marching(
    lower.length,
    plainExcess,
    sides[1] === "open"
      ? { side: "low", inward: upper[0], excess: (k) => lower[0] + excess(0, k) }
      : { side: "high", inward: lower[last], excess: (k) => upper[last] + excess(last, k) },
  );
}
