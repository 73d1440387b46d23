/**
 * Symmetric splitting, as in J. Qiang, Phys. Rev. Accel. Beams 20, 014203 (2017), Eqs. 7 to 9. Order 2 is half a map, a
 * kick and half a map. Each higher order is three steps of the one below: E. Forest and R. D. Ruth, Physica D 43, 105
 * (1990), for order 4, and H. Yoshida, Phys. Lett. A 150, 262 (1990), beyond.
 */

/** The lengths of the second-order steps in one step of unit length. Some are negative. */
function splittingWeights(order: number): number[] {
  if (order <= 2) return [1];
  const outer = 1 / (2 - 2 ** (1 / (order - 1)));
  const lower = splittingWeights(order - 2);
  return [outer, 1 - 2 * outer, outer].flatMap((scale) => lower.map((weight) => scale * weight));
}

/** `steps` steps over `length`. Halves of `flow` that meet are joined. */
export function split<Item>(
  length: number,
  steps: number,
  order: number,
  flow: (length: number) => Item[],
  kick: (length: number) => Item[],
): Item[] {
  const lengths = splittingWeights(order).map((weight) => (weight * length) / steps);
  const items: Item[][] = [];
  let previous = 0;
  for (let step = 0; step < steps; step++) {
    for (const next of lengths) {
      items.push(flow((previous + next) / 2), kick(next));
      previous = next;
    }
  }
  return [...items, flow(previous / 2)].flat();
}
