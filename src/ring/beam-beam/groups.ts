/**
 * Which ranks hold which beam: one group for each, as in section 3 of Qiang, Furman and Ryne (2004). The other ranks have
 * an empty share of it. With one rank, or one tracked beam, there is a single group that holds everything.
 */
import type { Communicator, Message, Numbers } from "../../compute/communicator.ts";
import { evenOut, type Share, shareOf } from "../../compute/ranks.ts";

/** The ranks of each beam, in proportion to its macroparticles. */
export function holdersOf(size: number, [first, second]: readonly number[]): Share[] {
  const all = { start: 0, end: size };
  if (size === 1 || !(first > 0 && second > 0)) return [all, all];
  const border = Math.max(1, Math.min(size - 1, Math.round((size * first) / (first + second))));
  return [
    { start: 0, end: border },
    { start: border, end: size },
  ];
}

export class BeamGroups {
  /** The group of this rank. */
  readonly own: Communicator;
  /** The number of ranks in the larger group. */
  readonly largest: number;
  private readonly all: Communicator;
  private readonly holders: readonly Share[];

  /** Without the `counts` of macroparticles, all ranks hold both beams. */
  constructor(all: Communicator, counts: readonly number[] = []) {
    this.all = all;
    this.holders = holdersOf(all.size, counts);
    this.own = this.holders[1].start > 0 ? all.split(this.holds(0) ? 0 : 1) : all;
    this.largest = Math.max(...this.holders.map(({ start, end }) => end - start));
  }

  holds(side: number): boolean {
    const { start, end } = this.holders[side];
    return start <= this.all.rank && this.all.rank < end;
  }

  /** How many of a beam's `count` particles fall to this rank. */
  countOf(side: number, count: number): number {
    const { start, end } = shareOf(count, this.own);
    return this.holds(side) ? end - start : 0;
  }

  /** Moves a column of a beam from whichever ranks have it to those of its group. */
  deal(side: number, column: Float64Array): Float64Array {
    return evenOut(this.all, column, 1, this.holders[side]);
  }

  /** Plain data for each beam, as that beam's group has found it. */
  tell<Value>(values: readonly Value[]): Value[] {
    const { all, own, holders } = this;
    return values.map((value, side) => (own === all ? value : all.share(value, holders[side].start)));
  }

  /** For each beam, arrays that all ranks of its group have filled alike. The other group gets them. */
  swap(arrays: readonly (readonly Numbers[])[]): void {
    const { all, own, holders } = this;
    if (own === all) return;
    const side = this.holds(0) ? 0 : 1;
    const { start, end } = holders[1 - side];
    const sent: Message[] = [];
    for (let rank = start + own.rank; rank < end; rank += own.size)
      for (const values of arrays[side]) sent.push({ rank, values });
    const rank = start + (own.rank % (end - start));
    all.exchange(
      sent,
      arrays[1 - side].map((values) => ({ rank, values })),
    );
  }

  close(): void {
    if (this.own !== this.all) this.own.close();
  }
}
