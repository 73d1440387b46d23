/** The grid of the cylindrical solvers: rings × angles × planes in C order. An (r, z) grid has one angle. */
import type { Boundary, Problem } from "../problem.ts";

export interface CylinderGrid {
  readonly rings: number;
  readonly angles: number;
  readonly planes: number;
  readonly dr: number;
  readonly dz: number;
  /** Of ring 0. Next to the axis it may be anything from 0 to below `dr`. */
  readonly firstRadius: number;
  /** Places the walls alone: on the last value, or half a spacing beyond it. */
  readonly centring: "cell" | "node";
  readonly inner: Boundary | "axis";
  readonly outer: Boundary;
  readonly ends: readonly [Boundary, Boundary];
}

export function gridOf({ shape, spacing, sides, innerRadius, centring = "cell" }: Problem): CylinderGrid {
  const z = shape.length - 1;
  return {
    rings: shape[0],
    angles: z === 2 ? shape[1] : 1,
    planes: shape[z],
    dr: spacing[0],
    dz: spacing[z],
    firstRadius: (innerRadius ?? 0) + (centring === "cell" ? spacing[0] / 2 : 0),
    centring,
    inner: innerRadius === undefined ? "axis" : sides[0][0],
    outer: sides[0][1],
    ends: sides[z],
  };
}

export function radiusOf({ firstRadius, dr }: CylinderGrid, ring: number): number {
  return firstRadius + ring * dr;
}

/** 1 if the outermost values on this side are given and not solved for, else 0. */
export function fixedLayers({ centring }: CylinderGrid, side: Boundary | "axis"): number {
  return Number(centring === "node" && side === "dirichlet");
}

/** The radii between which a ring stands for the source. */
export function ringBounds(grid: CylinderGrid, ring: number): [low: number, high: number] {
  const r = radiusOf(grid, ring);
  const reach = (side?: Boundary | "axis"): number =>
    side === "axis" ? r : side === "neumann" && grid.centring === "node" ? 0 : grid.dr / 2;
  return [r - reach(ring === 0 ? grid.inner : undefined), r + reach(ring === grid.rings - 1 ? grid.outer : undefined)];
}

/** ∫r·dr over a ring. */
export function ringArea(grid: CylinderGrid, ring: number): number {
  const [low, high] = ringBounds(grid, ring);
  return ((high - low) * (high + low)) / 2;
}
