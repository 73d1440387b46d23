/**
 * What one rank keeps of a partitioned tree: the boxes above its own leaves, and the multipoles and the sources of other
 * ranks that their lists name. Every rank also finds the multipoles of the few boxes that ranks share, from their children.
 */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Arena } from "../../../compute/memory.ts";
import { type Partition, SHARED } from "./partition.ts";
import { ROW, type Skeleton, setColumn } from "./tree.ts";

const NO_SLOT = -1;

/** For each box, whether a list reads its multipole, and whether it reads its sources. */
export interface Reads {
  readonly multipoles: Uint8Array;
  readonly sources: Uint8Array;
}

/** Fills in the values of the `wanted` boxes from their owners. */
function fetch(
  communicator: Communicator,
  owners: Int32Array,
  wanted: readonly number[],
  valuesOf: (index: number) => Float64Array,
): void {
  const { size } = communicator;
  if (size === 1) return;
  const asks = Array.from({ length: size }, (): number[] => []);
  for (const index of wanted) asks[owners[index]].push(index);
  const [askCounts, dueCounts] = [Int32Array.from(asks, ({ length }) => length), new Int32Array(size)];
  const ones = new Int32Array(size).fill(1);
  communicator.allToAll(askCounts, ones, dueCounts, ones);
  const due = new Int32Array(dueCounts.reduce((a, b) => a + b));
  communicator.allToAll(Int32Array.from(asks.flat()), askCounts, due, dueCounts);
  let next = 0;
  const dues = Array.from(dueCounts, (count) => Array.from({ length: count }, () => valuesOf(due[next++])));
  const gaps = asks.map((indices) => indices.map(valuesOf));
  const [sentCounts, receivedCounts] = [dues, gaps].map((ranks) =>
    ranks.map((parts) => parts.reduce((length, part) => length + part.length, 0)),
  );
  const [sent, received] = [sentCounts, receivedCounts].map(
    (counts) => new Float64Array(counts.reduce((a, b) => a + b)),
  );
  let at = 0;
  for (const part of dues.flat()) {
    sent.set(part, at);
    at += part.length;
  }
  communicator.allToAll(sent, sentCounts, received, receivedCounts);
  at = 0;
  for (const part of gaps.flat()) {
    part.set(received.subarray(at, at + part.length));
    at += part.length;
  }
}

/** The first row of each box, if the leaves follow one another with so many rows each. Also the rows of all. */
function layOut({ boxes, firstChild, leaves }: Skeleton, rowsOf: (leaf: number) => number): [Int32Array, number] {
  const firsts = new Int32Array(boxes.length);
  let rows = 0;
  for (const leaf of leaves) {
    firsts[leaf] = rows;
    rows += rowsOf(leaf);
  }
  for (let index = boxes.length - 1; index >= 0; index--)
    if (boxes[index].children.length > 0) firsts[index] = firsts[firstChild[index]];
  return [firsts, rows];
}

/** It writes into the skeleton where this rank keeps the rows and the expansions of each box. */
export class EssentialTree {
  /** The boxes with leaves of this rank below them have the first so many slots. */
  readonly served: number;
  /** How many slots are taken. */
  used: number = 0;
  private readonly communicator: Communicator;
  private readonly skeleton: Skeleton;
  private readonly partition: Partition;
  private readonly slots: Int32Array;

  constructor(communicator: Communicator, skeleton: Skeleton, partition: Partition) {
    const { boxes, parents, leaves } = skeleton;
    this.communicator = communicator;
    this.skeleton = skeleton;
    this.partition = partition;
    this.slots = new Int32Array(boxes.length).fill(NO_SLOT);
    for (const leaf of leaves.filter((index) => this.owns(index)))
      for (let index = leaf; this.slots[index] === NO_SLOT; index = parents[index]) this.slots[index] = this.used++;
    this.served = this.used;
    setColumn(skeleton, "slot", this.slots);
    setColumn(skeleton, "firstTarget", layOut(skeleton, (leaf) => (this.owns(leaf) ? boxes[leaf].targets : 0))[0]);
  }

  owns(index: number): boolean {
    return this.partition.owners[index] === this.communicator.rank;
  }

  isShared(index: number): boolean {
    return this.partition.owners[index] === SHARED;
  }

  serves(index: number): boolean {
    return this.slots[index] !== NO_SLOT && this.slots[index] < this.served;
  }

  /** Makes room for the multipoles that are read, and returns the rows of the sources: its own, and those that are read. */
  admit(arena: Arena, reads: Reads): Float64Array {
    const { skeleton, slots, partition } = this;
    const { boxes, parents, leaves } = skeleton;
    for (let index = 0; index < boxes.length; index++) {
      reads.sources[index] |= reads.sources[parents[index]];
      if (slots[index] === NO_SLOT && (reads.multipoles[index] || this.isShared(parents[index])))
        slots[index] = this.used++;
    }
    const rowsOf = (leaf: number): number =>
      this.owns(leaf) || reads.sources[leaf] ? boxes[leaf].sources + boxes[leaf].merged : 0;
    const [firsts, count] = layOut(skeleton, rowsOf);
    setColumn(skeleton, "slot", slots);
    setColumn(skeleton, "firstSource", firsts);
    const wanted = leaves.filter((leaf) => !this.owns(leaf) && rowsOf(leaf) > 0);
    const rows = wanted.length > 0 ? arena.doubles(ROW * count) : partition.sources;
    if (wanted.length > 0) rows.set(partition.sources, ROW * firsts[leaves.find((leaf) => this.owns(leaf)) ?? 0]);
    fetch(this.communicator, partition.owners, wanted, (leaf) =>
      rows.subarray(ROW * firsts[leaf], ROW * (firsts[leaf] + rowsOf(leaf))),
    );
    return rows;
  }

  /** Once each rank has found those of the boxes that it owns. */
  fetchMultipoles(multipoles: Float64Array): void {
    const { slots, communicator, partition } = this;
    const length = multipoles.length / this.used;
    const wanted = [...slots.keys()].filter(
      (index) => slots[index] !== NO_SLOT && !this.owns(index) && !this.isShared(index),
    );
    fetch(communicator, partition.owners, wanted, (index) =>
      multipoles.subarray(length * slots[index], length * (slots[index] + 1)),
    );
  }
}
