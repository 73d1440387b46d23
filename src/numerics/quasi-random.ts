/** Low-discrepancy points, which fill a cube more evenly than random ones and so make a quieter beam. */

const PRIMES = [2, 3, 5, 7, 11, 13];

/** Coordinate `dimension` (0 to 5) of point `index` of Halton's sequence, strictly between 0 and 1. */
export function halton(index: number, dimension: number): number {
  const base = PRIMES[dimension];
  let value = 0;
  for (let rest = index + 1, place = 1 / base; rest > 0; rest = Math.floor(rest / base), place /= base) {
    value += (rest % base) * place;
  }
  return value;
}
