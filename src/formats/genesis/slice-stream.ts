/** Brings the slices of a dump to the first rank one at a time, so that it never holds more than its own and one other. */
import type { Communicator } from "../../compute/communicator.ts";
import { shareOf } from "../../compute/ranks.ts";
import { ownerOf } from "../../fel/blocks.ts";

/**
 * `own` gives the columns of a held slice, and `lengths` their lengths for any slice. The first rank gets a function that it
 * must call for every slice, in order. The others send theirs, and get nothing.
 */
export function streamSlices(
  communicator: Communicator,
  slices: number,
  own: (slice: number) => Float64Array[],
  lengths: (slice: number) => number[],
): ((slice: number) => Float64Array[]) | undefined {
  const { start, end } = shareOf(slices, communicator);
  if (communicator.rank > 0) {
    for (let slice = start; slice < end; slice++) {
      // Small messages would otherwise pile up on the first rank.
      if (slice === start) communicator.exchange([], [{ rank: 0, values: new Uint8Array(1) }]);
      communicator.exchange(
        own(slice).map((values) => ({ rank: 0, values })),
        [],
      );
    }
    return undefined;
  }
  const fetch = (slice: number): Float64Array[] => {
    if (slice < end) return own(slice);
    const rank = ownerOf(slice, slices, communicator.size);
    const begins = rank !== ownerOf(slice - 1, slices, communicator.size);
    const received = lengths(slice).map((length) => ({ rank, values: new Float64Array(length) }));
    communicator.exchange(begins ? [{ rank, values: new Uint8Array(1) }] : [], received);
    return received.map(({ values }) => values);
  };
  let latest: { slice: number; columns: Float64Array[] } | undefined;
  return (slice) => {
    if (latest?.slice !== slice) latest = { slice, columns: fetch(slice) };
    return latest.columns;
  };
}
