/** How the processes of one run, its ranks, work together. Every sum over particles or grids goes through it. */

export type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

/** What goes to another rank, or the place for what comes from it. */
export interface Message {
  readonly rank: number;
  readonly values: Numbers;
}

/** What one rank has handed to MPI so far. A sum, a broadcast or a gather counts as one message. */
export interface Traffic {
  messages: number;
  bytes: number;
}

/** But for `exchange`, every rank must make the same calls in the same order. Counts are in elements, one for each rank. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Readonly<Traffic>;
  /** Replaces each value by its sum over all ranks. */
  sum(values: Float64Array): void;
  /** Replaces each value by its largest over all ranks. What becomes of NaN is not defined. */
  max(values: Float64Array): void;
  /** Sums `whole` over all ranks, and gives each its part of the sum. */
  sumScatter(whole: Float64Array, counts: ArrayLike<number>, part: Float64Array): void;
  /** Each rank has filled its part of `whole`, and gets the others. */
  gatherAll(whole: Numbers, counts: ArrayLike<number>): void;
  /** Both arrays hold one part for each rank, in order. They may not overlap. */
  allToAll(sent: Numbers, sentCounts: ArrayLike<number>, received: Numbers, receivedCounts: ArrayLike<number>): void;
  broadcast(values: Numbers, from: number): void;
  /** Among the ranks that are named only. Messages between two ranks are matched in order, and their lengths must agree. */
  exchange(sent: readonly Message[], received: readonly Message[]): void;
  /** One rank's plain data, typed arrays included, for all. */
  share<Value>(value: Value, from: number): Value;
  /** Every rank's plain data, in order, for all. */
  collect<Value>(value: Value): Value[];
  /** The ranks that give the same whole number, in their present order. */
  split(group: number): Communicator;
  /** Gives back what `split` made. */
  close(): void;
}

function copy(from: Numbers, to: Numbers): void {
  to.set(from.subarray(0, to.length));
}

/** One process holds everything, so its share is already the whole. */
export const SINGLE_PROCESS: Communicator = {
  rank: 0,
  size: 1,
  traffic: { messages: 0, bytes: 0 },
  sum(): void {},
  max(): void {},
  sumScatter: (whole, _counts, part) => copy(whole, part),
  gatherAll(): void {},
  allToAll: (sent, counts, received) => copy(sent, received.subarray(0, counts[0])),
  broadcast(): void {},
  exchange(sent, received): void {
    for (const [i, { values }] of received.entries()) copy(sent[i].values, values);
  },
  share: (value) => value,
  collect: (value) => [value],
  split: () => SINGLE_PROCESS,
  close(): void {},
};
