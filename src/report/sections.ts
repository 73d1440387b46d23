/** Cuts through the middle of a grid: all that a picture needs of it. */
import { cellCount, type Problem } from "../poisson/problem.ts";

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

/** Copies, which outlast a solve in place. */
export function midSections(axes: readonly GridAxis[], values: Float64Array): Section[] {
  if (axes.length < 3) return [{ axes, values: values.slice() }];
  const strides = axes.map((_, axis) => cellCount(axes.slice(axis + 1).map(({ points }) => points)));
  return [2, 1, 0].map((normal) => {
    const [a, b] = [0, 1, 2].filter((axis) => axis !== normal);
    const { name, points, first, spacing } = axes[normal];
    const [middle, columns] = [name === "φ" ? 0 : points >> 1, axes[b].points];
    const plane = Float64Array.from(
      { length: axes[a].points * columns },
      (_, i) => values[middle * strides[normal] + Math.floor(i / columns) * strides[a] + (i % columns) * strides[b]],
    );
    return { axes: [axes[a], axes[b]], values: plane, cut: { name, at: first + middle * spacing } };
  });
}
