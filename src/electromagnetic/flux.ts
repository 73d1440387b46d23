/** The Poynting flux E × B/μ₀ through a surface, after section 6.3.1 of Winkler's thesis. */
import { MU_0 } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";
import { type Vectors, vectorsOf } from "../space-charge/n-body/charges.ts";
import type { FieldsAtPoints } from "./field-sum.ts";
import type { GridSettings } from "./grid.ts";

/** Each point stands for a patch, whose area in m² is directed along its normal. */
export interface Surface {
  readonly points: Vectors;
  readonly areas: Vectors;
}

const GOLDEN_ANGLE: number = Math.PI * (3 - Math.sqrt(5));

/** Facing outwards. The points lie on a Fibonacci spiral, whose error falls far faster than that of random ones. */
export function sphere(centre: Triple, radius: number, count: number): Surface {
  const normals = vectorsOf(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const cosine = 1 - (2 * i + 1) / count;
    const sine = Math.sqrt(1 - cosine * cosine);
    normals[0][i] = sine * Math.cos(GOLDEN_ANGLE * i);
    normals[1][i] = sine * Math.sin(GOLDEN_ANGLE * i);
    normals[2][i] = cosine;
  }
  return {
    points: vectorsOf((axis) => normals[axis].map((n) => centre[axis] + radius * n)),
    areas: vectorsOf((axis) => normals[axis].map((n) => (4 * Math.PI * radius * radius * n) / count)),
  };
}

/** Across the grid at a position on the axis `normal`, and facing along it. It has a point for each node off the walls. */
export function plane({ shape, spacing, origin, walls }: GridSettings, normal: number, position: number): Surface {
  const margins = walls.map(([low]) => (low === "periodic" ? 0 : 1));
  const [a, b] = [(normal + 1) % 3, (normal + 2) % 3];
  const [rows, columns] = [a, b].map((axis) => shape[axis] - 2 * margins[axis]);
  const points = vectorsOf(() => new Float64Array(rows * columns).fill(position));
  for (let i = 0; i < rows * columns; i++) {
    points[a][i] = origin[a] + (margins[a] + Math.floor(i / columns)) * spacing[a];
    points[b][i] = origin[b] + (margins[b] + (i % columns)) * spacing[b];
  }
  const area = spacing[a] * spacing[b];
  return { points, areas: vectorsOf((axis) => new Float64Array(rows * columns).fill(axis === normal ? area : 0)) };
}

/** In W, from the fields at the surface's points. */
export function poyntingFlux({ areas }: Surface, { electric, magnetic }: FieldsAtPoints): number {
  let flux = 0;
  for (let axis = 0; axis < 3; axis++) {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    for (let i = 0; i < areas[axis].length; i++)
      flux += areas[axis][i] * (electric[a][i] * magnetic[b][i] - electric[b][i] * magnetic[a][i]);
  }
  return flux / MU_0;
}
