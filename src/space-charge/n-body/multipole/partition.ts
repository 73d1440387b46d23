/**
 * The partitioned tree of Zhang's thesis (see solver.ts), chapter 4. Every rank knows all boxes. The leaves are cut into
 * runs of equal work along the tree's order, and their points go to the rank that owns the run. They arrive in the order
 * that one process gives them, so that every sum keeps its order too.
 */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Arena } from "../../../compute/memory.ts";
import { type Box, type Points, ROW, type Skeleton } from "./tree.ts";

/** The owner of a box whose leaves belong to several ranks. */
export const SHARED = -1;

const total = (counts: Iterable<number>): number => [...counts].reduce((a, b) => a + b, 0);

/** Of each box. `costs` are those of its own lists, which its children share among them. */
export function ownersOf({ boxes, firstChild, leaves }: Skeleton, costs: Float64Array, ranks: number): Int32Array {
  const [owners, work] = [new Int32Array(boxes.length), costs.slice()];
  for (const [index, { children }] of boxes.entries())
    for (let k = 0; k < children.length; k++) work[firstChild[index] + k] += work[index] / children.length;
  const all = total(leaves.map((leaf) => work[leaf]));
  let before = 0;
  for (const leaf of leaves) {
    owners[leaf] = Math.min(ranks - 1, Math.floor((ranks * (before + work[leaf] / 2)) / all));
    before += work[leaf];
  }
  for (let index = boxes.length - 1; index >= 0; index--) {
    const [first, { length }] = [firstChild[index], boxes[index].children];
    if (length > 0) owners[index] = owners[first] === owners[first + length - 1] ? owners[first] : SHARED;
  }
  return owners;
}

/** Takes rows from the ranks that hold them to the owners of their leaves, and back. */
class Migration {
  private readonly communicator: Communicator;
  /** For each rank in turn, its rows in each of this rank's leaves. */
  private readonly runs: Int32Array;
  /** In doubles, for each rank. */
  private readonly sent: number[];
  private readonly received: number[];

  /** `held` has, for each owner, this rank's rows in each of its leaves. */
  constructor(communicator: Communicator, held: readonly number[][]) {
    const { length } = held[communicator.rank];
    const lengths = held.map((counts) => counts.length);
    this.communicator = communicator;
    this.runs = new Int32Array(length * held.length);
    communicator.allToAll(Int32Array.from(held.flat()), lengths, this.runs, new Int32Array(held.length).fill(length));
    this.sent = held.map((counts) => ROW * total(counts));
    this.received = held.map((_, rank) => ROW * total(this.runs.subarray(rank * length, (rank + 1) * length)));
  }

  toOwners(arena: Arena, rows: Float64Array): Float64Array {
    if (this.communicator.size === 1) return rows;
    const byRank = new Float64Array(total(this.received));
    const byLeaf = arena.doubles(byRank.length);
    this.communicator.allToAll(rows, this.sent, byRank, this.received);
    this.forEachRun((inRank, inLeaf, length) => byLeaf.set(byRank.subarray(inRank, inRank + length), inLeaf));
    return byLeaf;
  }

  toHolders(arena: Arena, byLeaf: Float64Array): Float64Array {
    if (this.communicator.size === 1) return byLeaf;
    const [byRank, rows] = [new Float64Array(byLeaf.length), arena.doubles(total(this.sent))];
    this.forEachRun((inRank, inLeaf, length) => byRank.set(byLeaf.subarray(inLeaf, inLeaf + length), inRank));
    this.communicator.allToAll(byRank, this.received, rows, this.sent);
    return rows;
  }

  private forEachRun(move: (inRank: number, inLeaf: number, length: number) => void): void {
    const { runs, received } = this;
    const leaves = runs.length / received.length;
    const next = received.map((_, rank) => total(received.slice(0, rank)));
    for (let leaf = 0, at = 0; leaf < leaves; leaf++) {
      for (let rank = 0; rank < next.length; rank++) {
        const length = ROW * runs[rank * leaves + leaf];
        if (length > 0) move(next[rank], at, length);
        next[rank] += length;
        at += length;
      }
    }
  }
}

export interface Partition {
  readonly owners: Int32Array;
  /** The rows of this rank's leaves. */
  readonly sources: Float64Array;
  readonly targets: Float64Array;
  /** How many targets the ranks before it own. */
  readonly firstTarget: number;
  /** From a row for each of `targets`, to one for each target that this rank brought. */
  toHolders(arena: Arena, fields: Float64Array): Float64Array;
}

/** Gives the first source of a leaf the charge of those that coincide with it. */
function merge(rows: Float64Array, leaves: readonly Box[]): void {
  let first = 3;
  for (const { sources, merged } of leaves) {
    for (let i = 1; i <= merged; i++) {
      rows[first] += rows[first + ROW * i];
      rows[first + ROW * i] = 0;
    }
    first += ROW * (sources + merged);
  }
}

export function partitionOf(
  communicator: Communicator,
  arena: Arena,
  { boxes, leaves }: Skeleton,
  owners: Int32Array,
  sources: Points,
  targets: Points,
): Partition {
  const runs = Array.from({ length: communicator.size }, (): Box[] => []);
  for (const leaf of leaves) runs[owners[leaf]].push(boxes[leaf]);
  const migrationOf = (held: "heldSources" | "heldTargets"): Migration =>
    new Migration(
      communicator,
      runs.map((run) => run.map((box) => box[held])),
    );
  const ofSources = migrationOf("heldSources");
  const ofTargets = targets === sources ? ofSources : migrationOf("heldTargets");
  const rows = ofSources.toOwners(arena, sources.rows);
  merge(rows, runs[communicator.rank]);
  return {
    owners,
    sources: rows,
    targets: targets === sources ? rows : ofTargets.toOwners(arena, targets.rows),
    firstTarget: total(runs.slice(0, communicator.rank).flatMap((run) => run.map((box) => box.targets))),
    toHolders: (memory, fields) => ofTargets.toHolders(memory, fields),
  };
}
