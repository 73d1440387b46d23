/** Cuts through the middle of a grid: all that a picture needs of it. */
import type { GridBrick, Problem } from "../poisson/problem.ts";

export interface GridAxis {
  readonly name: string;
  readonly points: number;
  /** The coordinate of the first value. */
  readonly first: number;
  readonly spacing: number;
}

/** A plane in C order, or the whole of a grid of one or two axes. */
export interface Section {
  readonly axes: readonly GridAxis[];
  readonly values: Float64Array;
  /** Where it cuts the third axis. */
  readonly cut?: { readonly name: string; readonly at: number };
}

export interface Quantity {
  readonly name: string;
  readonly sections: readonly Section[];
}

/** Lengths count from the low side of the grid, but r from the axis and φ from the first value. */
export function axesOf({ shape, spacing, coordinates, innerRadius = 0 }: Problem, centring: string): GridAxis[] {
  const names = coordinates === "cartesian" ? "xyz" : shape.length === 3 ? "rφz" : "rz";
  return shape.map((points, axis) => {
    const name = names[axis];
    const offset = centring === "cell" && name !== "φ" ? spacing[axis] / 2 : 0;
    return { name, points, spacing: spacing[axis], first: offset + (name === "r" ? innerRadius : 0) };
  });
}

/** `read` gives a copy of a box of the grid. */
export function midSections(axes: readonly GridAxis[], read: (box: GridBrick) => Float64Array): Section[] {
  const [start, shape] = [axes.map(() => 0), axes.map(({ points }) => points)];
  if (axes.length < 3) return [{ axes, values: read({ start, shape }) }];
  return [2, 1, 0].map((normal) => {
    const { name, points, first, spacing } = axes[normal];
    const middle = name === "φ" ? 0 : points >> 1;
    const values = read({ start: start.with(normal, middle), shape: shape.with(normal, 1) });
    return { axes: axes.toSpliced(normal, 1), values, cut: { name, at: first + middle * spacing } };
  });
}
