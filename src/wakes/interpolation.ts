/** Polynomials through evenly spaced values. Positions count nodes. */

/** The polynomial through `points` nodes from 0 on that is 1 at `node` and 0 at the others. */
export function lagrangeBasis(points: number, node: number, position: number): number {
  let value = 1;
  for (let other = 0; other < points; other++) {
    if (other !== node) value *= (position - other) / (node - other);
  }
  return value;
}

/** The polynomial through the first `points` values, or through all if there are fewer. */
export function throughFirst(values: Float64Array, points: number, position: number): number {
  const used = values.subarray(0, points);
  return used.reduce((sum, value, node) => sum + value * lagrangeBasis(used.length, node, position), 0);
}
