/** Low-discrepancy points, which fill a cube more evenly than random ones and so make a quieter beam. */

import type { Random } from "./random.ts";

const PRIMES = [2, 3, 5, 7, 11, 13];
const GOLDEN_SECTION: number = (Math.sqrt(5) - 1) / 2;

/** Coordinate `dimension` (0 to 5) of point `index` of Halton's sequence, strictly between 0 and 1. */
function halton(index: number, dimension: number): number {
  const base = PRIMES[dimension];
  let value = 0;
  for (let rest = index + 1, place = 1 / base; rest > 0; rest = Math.floor(rest / base), place /= base) {
    value += (rest % base) * place;
  }
  return value;
}

/** The sequence, moved round the unit cube by a random vector. It stays as even, and seeds give it an error bar. */
export function shiftedHalton(random: Random): typeof halton {
  const shifts = PRIMES.map(() => random.uniform());
  return (index, dimension) => (halton(index, dimension) + shifts[dimension]) % 1 || Number.EPSILON;
}

/** From 0 up to 1. For whole numbers in a row these spread evenly, and fall in step with no pattern. */
export function goldenFraction(index: number): number {
  return (index * GOLDEN_SECTION) % 1;
}

/** At most so many indices below `count`, evenly spread. All of them, if there are no more. */
export function evenSample(count: number, most: number): number[] {
  return Array.from({ length: Math.min(count, most) }, (_, i) =>
    count > most ? Math.floor(goldenFraction(i) * count) : i,
  );
}
