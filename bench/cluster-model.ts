/** The cost of an isolated solve on many ranks. docs/poisson-distributed.md gives the method. */
import type { Traffic } from "../src/compute/communicator.ts";
import { paddedLength } from "../src/numerics/fft-plan.ts";
import { type Triple, triple } from "../src/numerics/vector.ts";
import { type Brick, overlapOf, volumeOf } from "../src/poisson/distributed/bricks.ts";
import { TileLayout } from "../src/poisson/distributed/tile-layout.ts";

/** What one rank does in one solve. */
export interface Load extends Traffic {
  /** Its modes, times the binary logarithm of all modes. */
  readonly work: number;
}

/** Seconds for each unit of a load. */
export type Rates = Readonly<Record<keyof Load, number>>;

/** Counted from the layout alone, so for any number of ranks. */
export function loadOf(shape: Triple, bricks: readonly Brick[], rank: number): Load {
  const lengths = triple((axis) => paddedLength(shape[axis]));
  const { pillars, pillar, modes, planeSwaps, tileSwaps } = new TileLayout(shape, lengths, bricks.length, rank);
  const toOthers = (own: Brick, targets: readonly Brick[]): number[] =>
    targets.map((target, other) => (other === rank ? 0 : volumeOf(overlapOf(own, target))));
  // What a rank receives on the way there, it sends on the way back.
  const swapped = [...planeSwaps, ...tileSwaps].flatMap((swap) =>
    swap.rank === rank ? [] : [swap.sent, swap.received],
  );
  const sent = [...toOthers(bricks[rank], pillars), ...swapped, ...toOthers(pillar, bricks)].filter(Boolean);
  return {
    messages: sent.length,
    bytes: 8 * sent.reduce((sum, doubles) => sum + doubles, 0),
    work: volumeOf(modes) * Math.log2(lengths[0] * lengths[1] * lengths[2]),
  };
}

export function secondsOf(load: Load, rates: Rates): number {
  return load.messages * rates.messages + load.bytes * rates.bytes + load.work * rates.work;
}

export type Timed<Count> = Count & { readonly seconds: number };

/** Least squares of the relative errors: latency and bandwidth from bare exchanges, and the rest from solves. */
export function fitRates(exchanges: readonly Timed<Traffic>[], solves: readonly Timed<Load>[]): Rates {
  const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const [m, b] = (["messages", "bytes"] as const).map((key) => exchanges.map((run) => run[key] / run.seconds));
  const ones = exchanges.map(() => 1);
  const determinant = dot(m, m) * dot(b, b) - dot(m, b) ** 2;
  const wire = {
    messages: (dot(m, ones) * dot(b, b) - dot(b, ones) * dot(m, b)) / determinant,
    bytes: (dot(b, ones) * dot(m, m) - dot(m, ones) * dot(m, b)) / determinant,
    work: 0,
  };
  const work = solves.map((run) => run.work / run.seconds);
  const rest = solves.map((run) => 1 - secondsOf(run, wire) / run.seconds);
  return { ...wire, work: dot(work, rest) / dot(work, work) };
}

/** `side`³ cubes of `points`³ cells, as in the weak scaling of Budiardja and Cardall. */
export function cubes(side: number, points: number): Brick[] {
  return Array.from({ length: side ** 3 }, (_, rank) => ({
    start: triple((axis) => points * (Math.floor(rank / side ** (2 - axis)) % side)),
    shape: [points, points, points],
  }));
}
