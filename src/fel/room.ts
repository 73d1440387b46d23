/** Whether a run fits into the memory of its ranks, and how many would do if not. */
import { USABLE_MEMORY } from "../compute/memory.ts";

/** The fullest rank's part of so many slices. */
export function fullestShare(slices: number, ranks: number): number {
  return Math.ceil(slices / ranks) / slices;
}

/** A sentence for a refusal, or nothing if no number of ranks up to `most` would do. `bytesOn` is for the fullest. */
export function ranksAdvice(bytesOn: (ranks: number) => number, most: number): string {
  for (let ranks = 2; ranks < 2 * most; ranks = Math.ceil(1.1 * ranks)) {
    if (bytesOn(ranks) <= USABLE_MEMORY)
      return `. About ${ranks} ranks would hold it: \`mpirun -np ${ranks}\`, see docs/cluster.md`;
  }
  return "";
}
