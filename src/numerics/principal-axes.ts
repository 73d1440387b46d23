import { type Triple, triple } from "./vector.ts";

/** Jacobi's method converges quadratically: this many sweeps reach rounding with room to spare. */
const SWEEPS = 8;
const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** The orthonormal eigenvectors of a symmetric 3 × 3 matrix, in no particular order. */
export function principalAxes(symmetric: readonly Triple[]): Triple[] {
  const matrix = symmetric.map((row) => [...row]);
  const vectors = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (const [p, q] of PLANES) {
      if (matrix[p][q] === 0) continue;
      const angle = Math.atan((2 * matrix[p][q]) / (matrix[p][p] - matrix[q][q])) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const turned = (a: number, b: number): [number, number] => [cos * a + sin * b, cos * b - sin * a];
      for (const row of [...matrix, ...vectors]) [row[p], row[q]] = turned(row[p], row[q]);
      for (const k of [0, 1, 2]) [matrix[p][k], matrix[q][k]] = turned(matrix[p][k], matrix[q][k]);
      matrix[p][q] = matrix[q][p] = 0;
    }
  return [0, 1, 2].map((column) => triple((axis) => vectors[axis][column]));
}
