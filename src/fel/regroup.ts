/** Sorts particles into new slices, on whichever ranks hold them. Within a slice they keep the order of the whole beam. */
import type { Communicator } from "../compute/communicator.ts";
import { shareOf } from "../compute/ranks.ts";
import { BEAM_ARRAYS, type SlicedBeam } from "./beam.ts";
import { ownerOf } from "./blocks.ts";

/** The target of a group that is in no slice. */
export const NOWHERE = -1;

export interface Regrouped {
  /** Of the new beam. */
  readonly first: Int32Array;
  /** Writes one of its arrays, from the old beam's. */
  fill(name: (typeof BEAM_ARRAYS)[number], into: Float64Array): void;
}

/** A record is a group's target, and then its part of each array. */
interface Arrivals {
  readonly records: Float64Array;
  /** How many of them come from earlier ranks. */
  readonly earlier: number;
}

/** The groups that leave get the target `NOWHERE`. */
function trade(
  communicator: Communicator,
  beam: SlicedBeam,
  targets: Int32Array,
  group: number,
  slices: number,
): Arrivals {
  const { rank, size } = communicator;
  const { start, end } = shareOf(slices, communicator);
  const width = 1 + BEAM_ARRAYS.length * group;
  const leaving: number[][] = Array.from({ length: size }, () => []);
  for (let index = 0; size > 1 && index < targets.length; index++) {
    const slice = targets[index];
    if (slice !== NOWHERE && (slice < start || slice >= end)) leaving[ownerOf(slice, slices, size)].push(index);
  }
  const sentCounts = Int32Array.from(leaving, ({ length }) => length * width);
  const sent = new Float64Array(sentCounts.reduce((a, b) => a + b));
  const arrays = BEAM_ARRAYS.map((name) => beam[name]);
  let at = 0;
  for (const index of leaving.flat()) {
    sent[at++] = targets[index];
    targets[index] = NOWHERE;
    for (const values of arrays) for (let i = index * group; i < (index + 1) * group; i++) sent[at++] = values[i];
  }
  const [counts, ones] = [new Int32Array(size), new Int32Array(size).fill(1)];
  communicator.allToAll(sentCounts, ones, counts, ones);
  const records = new Float64Array(counts.reduce((a, b) => a + b));
  communicator.allToAll(sent, sentCounts, records, counts);
  return { records, earlier: counts.subarray(0, rank).reduce((a, b) => a + b, 0) / width };
}

/** `targets` has the new slice, of so many `slices`, for each `group` particles in a row. It is overwritten. */
export function regroup(
  communicator: Communicator,
  beam: SlicedBeam,
  targets: Int32Array,
  group: number,
  slices: number,
): Regrouped {
  const { records, earlier } = trade(communicator, beam, targets, group, slices);
  const width = 1 + BEAM_ARRAYS.length * group;
  const arrived = new Int32Array(records.length / width).map((_, index) => records[index * width]);
  const lists = [arrived.subarray(0, earlier), targets, arrived.subarray(earlier)];
  const first = new Int32Array(slices + 1);
  for (const list of lists) for (let i = 0; i < list.length; i++) if (list[i] !== NOWHERE) first[list[i] + 1] += group;
  for (let slice = 0; slice < slices; slice++) first[slice + 1] += first[slice];
  // From here on the lists hold the new places.
  const next = first.slice();
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const slice = list[i];
      if (slice === NOWHERE) continue;
      list[i] = next[slice];
      next[slice] += group;
    }
  }
  const scatter = (values: Float64Array, stride: number, places: Int32Array, into: Float64Array): void => {
    for (let index = 0; index < places.length; index++) {
      const to = places[index];
      if (to !== NOWHERE) for (let j = 0; j < group; j++) into[to + j] = values[index * stride + j];
    }
  };
  return {
    first,
    fill(name, into): void {
      scatter(beam[name], group, targets, into);
      scatter(records.subarray(1 + BEAM_ARRAYS.indexOf(name) * group), width, arrived, into);
    },
  };
}
