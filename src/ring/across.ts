/** Figures of a column of which each rank holds a share. */

import { sum } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import type { Communicator } from "../compute/communicator.ts";
import { holdingOf } from "../compute/ranks.ts";

export function totalAcross(communicator: Communicator, values: Float64Array): number {
  return sumAcross(communicator, sum(values));
}

export function meanAcross(communicator: Communicator, values: Float64Array): number {
  const sums = Float64Array.of(sum(values), values.length);
  communicator.sum(sums);
  return sums[0] / sums[1];
}

/** Numbers the places from 0, through all ranks. */
export function renumber(communicator: Communicator, place: Float64Array): void {
  const { start } = holdingOf(communicator, place.length);
  for (let i = 0; i < place.length; i++) place[i] = start + i;
}
