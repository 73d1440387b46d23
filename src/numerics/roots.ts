/** Roots of a function of one variable. */

/** Where `f` changes its sign between `low` and `high`, to the last bit. `f` is not evaluated at `low`, which may be a pole. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const positiveAbove = f(high) > 0;
  let [below, above] = [low, high];
  for (;;) {
    const middle = (below + above) / 2;
    if (!(below < middle && middle < above)) return above;
    if (f(middle) > 0 === positiveAbove) above = middle;
    else below = middle;
  }
}
