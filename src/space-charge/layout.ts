/**
 * How ranks divide the work on the mesh: J. Qiang, M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004).
 *
 * Particles never change ranks, so each rank deposits on the whole mesh and needs the whole field. In between, a
 * decomposed mesh (the paper's particle-field decomposition) gives each rank a slab of rows in y to find the potential on. On
 * a replicated one (its particle decomposition) every rank finds it on all rows.
 */
import { SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { shareOf } from "../compute/ranks.ts";
import type { Struct } from "../compute/struct.ts";
import type { Triple } from "../numerics/vector.ts";
import { type Brick, type Spread, volumeOf } from "../poisson/distributed/bricks.ts";

export type Layout = "replicated" | "decomposed";

/** The messages that a decomposed solve adds for each other rank take about as long as solving for this many nodes. */
const NODES_PER_RANK = 2048;
/** However many ranks there are, one talks to no more than about this many: its row and its column of pillars. */
const MOST_PARTNERS = 256;

/** Decomposing N nodes over P ranks saves the solve of N·(P − 1)/P, and costs messages to P − 1 ranks. */
export function fasterLayout([nx, ny, nz]: Triple, ranks: number): Layout {
  return ranks > 1 && nx * ny * nz >= NODES_PER_RANK * Math.min(ranks, MOST_PARTNERS) ? "decomposed" : "replicated";
}

/**
 * The rows in y for which this rank finds the potential. There may be none. They are the solver's own pillars unless the
 * ranks are very many, so nothing moves on the way in or out.
 */
export class Slab {
  readonly spread: Spread;
  readonly firstRow: number;
  readonly nodes: number;
  /** Only its shape is set. */
  readonly struct: Struct<"Mesh">;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly shape: Triple;
  private readonly lengths: readonly number[];
  /** The slabs of all ranks, one after the other, as they travel. None if the mesh is not divided. */
  private readonly packed?: { readonly all: Float64Array; readonly parts: readonly Float64Array[] };
  private charges?: Float64Array;
  private whole?: Float64Array;

  constructor(engine: Engine, arena: Arena, shape: Triple, layout: Layout) {
    const communicator = layout === "decomposed" ? engine.communicator : SINGLE_PROCESS;
    const { rank, size } = communicator;
    const [nx, ny, nz] = shape;
    const bricks = Array.from({ length: size }, (_, other): Brick => {
      const { start, end } = shareOf(ny, { rank: other, size });
      return { start: [0, start, 0], shape: [nx, end - start, nz] };
    });
    this.engine = engine;
    this.arena = arena;
    this.shape = shape;
    this.spread = { communicator, bricks };
    this.lengths = bricks.map(volumeOf);
    this.firstRow = bricks[rank].start[1];
    this.nodes = this.lengths[rank];
    this.struct = arena.struct("Mesh", { nx, ny: bricks[rank].shape[1], nz });
    if (size === 1) return;
    const values = arena.doubles(nx * ny * nz);
    const parts = bricks.map(({ start }, i) => values.subarray(nx * start[1] * nz).subarray(0, this.lengths[i]));
    this.packed = { all: values, parts };
  }

  /** These rows of the sum of `whole` over all ranks. `gather` may then overwrite `whole`. */
  sum(whole: Float64Array): Float64Array {
    const { packed } = this;
    if (!packed) {
      this.engine.communicator.sum(whole);
      return whole;
    }
    this.copy(whole, packed.parts, "pack");
    this.whole = whole;
    this.charges ??= this.arena.doubles(this.nodes);
    this.engine.communicator.sumScatter(packed.all, this.lengths, this.charges);
    return this.charges;
  }

  /** Room for the potential of `charges` on these rows. On an undivided mesh it takes their place. */
  potentialOf(charges: Float64Array): Float64Array {
    return this.packed?.parts[this.engine.communicator.rank] ?? charges;
  }

  /** From what `potentialOf` gave to the whole mesh. The field would be three to five times as much to send. */
  gather(potential: Float64Array): Float64Array {
    const { packed } = this;
    if (!packed) return potential;
    this.engine.communicator.gatherAll(packed.all, this.lengths);
    this.whole ??= this.arena.doubles(packed.all.length);
    this.copy(this.whole, packed.parts, "unpack");
    return this.whole;
  }

  private copy(whole: Float64Array, parts: readonly Float64Array[], way: "pack" | "unpack"): void {
    const [nx, ny, nz] = this.shape;
    for (const [i, { start, shape }] of this.spread.bricks.slice(0, ny).entries()) {
      const [rows, plane, bytes] = [whole.subarray(start[1] * nz), 8 * ny * nz, 8 * shape[1] * nz];
      if (way === "pack") this.engine.parallel("copySlab", nx, rows, plane, parts[i], bytes, bytes);
      else this.engine.parallel("copySlab", nx, parts[i], bytes, rows, plane, bytes);
    }
  }
}
