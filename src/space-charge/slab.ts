/**
 * The rows in y for which this rank finds the potential, and how charge gets there and the potential back. Only rows that a
 * rank's particles reach travel, so ranks whose particles lie apart send little.
 */
import { SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { rowFromEachRank, type Share, shareOf } from "../compute/ranks.ts";
import type { Pointer, Struct } from "../compute/struct.ts";
import type { Triple } from "../numerics/vector.ts";
import type { Brick, Spread } from "../poisson/distributed/bricks.ts";
import type { Layout } from "./layout.ts";

/** Some rows of every plane of the mesh, in C order. */
interface Rows extends Share {
  readonly values: Float64Array;
}

/** Rows on their way to or from another rank. */
interface Parcel extends Rows {
  readonly rank: number;
}

/** What one rank sends and what it receives at the same time: no parcel, or one. */
type Swap = readonly [sent: readonly Parcel[], received: readonly Parcel[]];

function overlapOf(a: Share, b: Share): Share {
  const start = Math.max(a.start, b.start);
  return { start, end: Math.max(start, Math.min(a.end, b.end)) };
}

export class Slab {
  /** They are the solver's own pillars unless the ranks are very many, so nothing moves on the way in or out. */
  readonly spread: Spread;
  /** There may be none. */
  readonly rows: Share;
  readonly nodes: number;
  readonly rowBytes: number;
  /** Only its shape is set. */
  readonly struct: Struct<"Mesh">;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly shape: Triple;
  /** Of each rank: its slab, and the rows that its particles reach. */
  private readonly slabs: readonly Share[];
  private reaches: readonly Share[];
  /** For the present reaches, which seldom change. */
  private chargeSwaps?: readonly Swap[];
  private potentialSwaps?: readonly Swap[];
  private buffers?: readonly [sent: Float64Array, received: Float64Array];
  private charges?: Float64Array;
  private whole?: Float64Array;

  constructor(engine: Engine, arena: Arena, shape: Triple, layout: Layout) {
    const communicator = layout === "decomposed" ? engine.communicator : SINGLE_PROCESS;
    const { rank, size } = communicator;
    const [nx, ny, nz] = shape;
    this.engine = engine;
    this.arena = arena;
    this.shape = shape;
    this.rowBytes = 8 * nz;
    this.slabs = Array.from({ length: size }, (_, other) => shareOf(ny, { rank: other, size }));
    this.reaches = this.slabs.map(() => ({ start: 0, end: ny }));
    const bricks = this.slabs.map(({ start, end }): Brick => ({ start: [0, start, 0], shape: [nx, end - start, nz] }));
    this.spread = { communicator, bricks };
    this.rows = this.slabs[rank];
    this.nodes = this.nodesIn(this.rows);
    this.struct = arena.struct("Mesh", { nx, ny: bricks[rank].shape[1], nz });
  }

  /** The rows on which this rank has charge and needs the field. */
  get reach(): Share {
    return this.reaches[this.spread.communicator.rank];
  }

  /** The rows of the whole mesh that `sum` reads. */
  get used(): Share {
    const { rows, reach } = this;
    if (reach.start === reach.end) return rows;
    return { start: Math.min(rows.start, reach.start), end: Math.max(rows.end, reach.end) };
  }

  /** Until all ranks call this, each is taken to reach every row. */
  setReach({ start, end }: Share): void {
    const all = rowFromEachRank(this.spread.communicator, [start, end]);
    if (this.reaches.every((reach, rank) => reach.start === all[2 * rank] && reach.end === all[2 * rank + 1])) return;
    this.reaches = this.slabs.map((_, rank) => ({ start: all[2 * rank], end: all[2 * rank + 1] }));
    this.chargeSwaps = this.potentialSwaps = undefined;
  }

  /** This rank's rows of the sum of `values` over all ranks. `gather` may then overwrite `values`. */
  sum(values: Float64Array): Float64Array {
    if (this.slabs.length === 1) {
      this.engine.communicator.sum(values);
      return values;
    }
    this.whole = values;
    this.charges ??= this.arena.doubles(this.nodes);
    const whole = { start: 0, end: this.shape[1], values };
    const own = { start: this.rows.start, end: this.rows.end, values: this.charges };
    this.copy(whole, own, false);
    this.chargeSwaps ??= this.swapsFor(this.reaches, this.slabs);
    this.trade(this.chargeSwaps, whole, own, true);
    return this.charges;
  }

  /** From this rank's rows to all that the field in its reach depends on. The field would be three to five times as much to send. */
  gather(values: Float64Array): Float64Array {
    if (this.slabs.length === 1) return values;
    const [nx, ny, nz] = this.shape;
    this.whole ??= this.arena.doubles(nx * ny * nz);
    const whole = { start: 0, end: ny, values: this.whole };
    const own = { start: this.rows.start, end: this.rows.end, values };
    this.potentialSwaps ??= this.swapsFor(
      this.slabs,
      this.reaches.map(({ start, end }) => (start < end ? { start: start - 1, end: end + 1 } : { start, end })),
    );
    this.copy(own, whole, false);
    this.trade(this.potentialSwaps, own, whole, false);
    return this.whole;
  }

  /** Each rank gets those of the rows that it has `wanted` which the others have `offered`, from one of them at a time. */
  private swapsFor(offered: readonly Share[], wanted: readonly Share[]): Swap[] {
    const { rank, size } = this.spread.communicator;
    const room = (): Float64Array => this.arena.doubles(this.nodesIn(this.slabs[0]));
    this.buffers ??= [room(), room()];
    const [outbox, inbox] = this.buffers;
    const parcel = (buffer: Float64Array, rows: Share, other: number): Parcel[] =>
      rows.start < rows.end ? [{ ...rows, values: buffer.subarray(0, this.nodesIn(rows)), rank: other }] : [];
    return Array.from({ length: size - 1 }, (_, i): Swap => {
      const [ahead, behind] = [(rank + i + 1) % size, (rank + size - i - 1) % size];
      return [
        parcel(outbox, overlapOf(offered[rank], wanted[ahead]), ahead),
        parcel(inbox, overlapOf(offered[behind], wanted[rank]), behind),
      ];
    }).filter(([sent, received]) => sent.length + received.length > 0);
  }

  private trade(swaps: readonly Swap[], from: Rows, to: Rows, adds: boolean): void {
    for (const [sent, received] of swaps) {
      for (const rows of sent) this.copy(from, rows, false);
      this.spread.communicator.exchange(sent, received);
      for (const rows of received) this.copy(rows, to, adds);
    }
  }

  /** The rows that both have. */
  private copy(from: Rows, to: Rows, adds: boolean): void {
    const shared = overlapOf(from, to);
    const first = ({ start, values }: Rows): Pointer => ({
      byteOffset: values.byteOffset + (shared.start - start) * this.rowBytes,
    });
    const bytes = ({ start, end }: Share): number => (end - start) * this.rowBytes;
    this.engine.parallel(
      "copySlab",
      this.shape[0],
      first(from),
      bytes(from),
      first(to),
      bytes(to),
      bytes(shared),
      adds,
    );
  }

  private nodesIn({ start, end }: Share): number {
    return this.shape[0] * (end - start) * this.shape[2];
  }
}
