/**
 * The new value on a face, an edge or a corner, as a sum over values nearby (Winkler, 2024, eq. 3.13 to 3.26).
 *
 * Where m second-order walls meet, with inward normals n and tangents τ, the paper's three sets of weights all discretise
 *   Σ ∂n ∂ct u − (m + 1)/2 · ∂²ct u + ½ Σ ∂²τ u = 0
 * at the centre of the 2^m values that span the normals. Without the tangents, m = 1 is the first order on three levels.
 */
import type { Wall } from "./grid.ts";

/** Where a value lies on one axis. Distances to other values are in places of the array. */
export type Place = Normal | Tangent;

export interface Normal {
  readonly wall: Exclude<Wall, "periodic">;
  readonly inward: number;
  /** cΔt/Δ */
  readonly courant: number;
}

export interface Tangent {
  readonly neighbours: readonly [number, number];
  readonly courant: number;
}

export interface Term {
  readonly level: "previous" | "current" | "next";
  readonly offset: number;
  readonly weight: number;
}

function twoLevelRule({ inward, courant }: Normal): Term[] {
  const weight = (courant - 1) / (courant + 1);
  return [
    { level: "current", offset: inward, weight: 1 },
    { level: "current", offset: 0, weight: -weight },
    { level: "next", offset: inward, weight },
  ];
}

function threeLevelRule(normals: readonly Normal[], tangents: readonly Tangent[]): Term[] {
  const inertia = (normals.length + 1) / 2;
  const stiffness = tangents.reduce((sum, { courant }) => sum + courant ** 2, 0);
  let block = [{ offset: 0, slope: 0 }];
  for (const { inward, courant } of normals) {
    block = block.flatMap(({ offset, slope }) => [
      { offset, slope: slope - courant },
      { offset: offset + inward, slope: slope + courant },
    ]);
  }
  const [unknown, ...known] = block.flatMap(({ offset, slope }): Term[] => [
    { level: "next", offset, weight: slope - inertia },
    { level: "previous", offset, weight: -slope - inertia },
    { level: "current", offset, weight: 2 * inertia - stiffness },
    ...tangents.flatMap(({ neighbours, courant }) =>
      neighbours.map((step): Term => ({ level: "current", offset: offset + step, weight: courant ** 2 / 2 })),
    ),
  ]);
  return known.map((term) => ({ ...term, weight: -term.weight / unknown.weight }));
}

/** Where unlike walls meet, the first in the order below sets the value. It reads only values on fewer walls, and itself. */
export function wallRule(normals: readonly Normal[], tangents: readonly Tangent[]): Term[] {
  const [dirichlet, neumann, twoLevel, threeLevel] = ["dirichlet", "neumann", "mur-1", "mur-1-three-level"].map(
    (kind) => normals.find(({ wall }) => wall === kind),
  );
  if (dirichlet) return [{ level: "current", offset: 0, weight: 1 }];
  if (neumann) return [{ level: "next", offset: neumann.inward, weight: 1 }];
  if (twoLevel) return twoLevelRule(twoLevel);
  return threeLevel ? threeLevelRule([threeLevel], []) : threeLevelRule(normals, tangents);
}
