/** What to say when a job does not fit in the memory of its ranks. */
import { gibibytes, USABLE_MEMORY } from "./memory.ts";

export const MOST_RANKS: number = 2 ** 16;

/** The fewest ranks on which each needs no more than it holds, if any are enough. The need must not rise with them. */
export function enoughRanks(bytesOn: (ranks: number) => number): number | undefined {
  // From below, because a layout for many ranks takes long to work out.
  let plenty = 1;
  for (; bytesOn(plenty) > USABLE_MEMORY; plenty *= 2) if (plenty === MOST_RANKS) return undefined;
  let tooFew = Math.floor(plenty / 2);
  for (let step = plenty / 4; step >= 1; step /= 2) if (bytesOn(tooFew + step) > USABLE_MEMORY) tooFew += step;
  return tooFew + 1;
}

export function rankAdvice(ranks: number): string {
  return `About ${ranks} ranks would do: \`mpirun -np ${ranks}\`, as in docs/cluster.md`;
}

/** The bytes on each of `ranks`. If they are too many, `refuse` gets the words that follow "need" in its message. */
export function bytesThatFit(
  bytesOn: (ranks: number) => number,
  ranks: number,
  refuse: (need: string) => never,
): number {
  const bytes = bytesOn(ranks);
  if (bytes <= USABLE_MEMORY) return bytes;
  const enough = enoughRanks(bytesOn);
  const need = gibibytes(bytes) + (ranks > 1 ? ` on each of ${ranks} ranks` : "");
  return refuse(`${need}, and one process holds ${gibibytes(USABLE_MEMORY)}${enough ? `. ${rankAdvice(enough)}` : ""}`);
}
