/**
 * How ranks divide the work on the mesh: J. Qiang, M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004).
 *
 * Particles never change ranks, so each rank deposits on the whole mesh and needs the whole field. In between, a
 * decomposed mesh (the paper's particle-field decomposition) gives each rank a slab of planes in x to find the field on. On a
 * replicated one (its particle decomposition) every rank finds it on all planes.
 */
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Arena } from "../compute/memory.ts";
import { type Share, shareOf } from "../compute/ranks.ts";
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

/** What the differences at these planes read: a neighbour on each side, or at a face two on one side. */
function withHalo({ start, end }: Share, planes: number): Share {
  if (start === end) return { start, end };
  return { start: Math.max(0, Math.min(start - 1, planes - 3)), end: Math.min(planes, Math.max(end + 1, 3)) };
}

/** The planes in x for which this rank finds the field. There may be none. */
export class Slab {
  /** Of the charge, and of the potential with its halo. */
  readonly spread: Required<Spread>;
  readonly first: number;
  readonly planes: number;
  readonly nodes: number;
  /** For a `MeshSource`. */
  readonly offsets: { readonly firstPlane: number; readonly firstKnown: number };
  /** Where the potential is known. */
  private readonly known: Brick;
  private readonly all: Communicator;
  private readonly arena: Arena;
  private readonly lengths: readonly number[];
  private charges?: Float64Array;
  private potential?: Float64Array;

  constructor(all: Communicator, arena: Arena, [nx, ny, nz]: Triple, layout: Layout) {
    const communicator = layout === "decomposed" ? all : SINGLE_PROCESS;
    const { rank, size } = communicator;
    const brickOf = ({ start, end }: Share): Brick => ({ start: [start, 0, 0], shape: [end - start, ny, nz] });
    const shares = Array.from({ length: size }, (_, other) => shareOf(nx, { rank: other, size }));
    const bricks = shares.map(brickOf);
    this.all = all;
    this.arena = arena;
    this.spread = { communicator, bricks, results: shares.map((share) => brickOf(withHalo(share, nx))) };
    this.lengths = bricks.map(volumeOf);
    this.first = bricks[rank].start[0];
    this.planes = bricks[rank].shape[0];
    this.nodes = this.lengths[rank];
    this.known = this.spread.results[rank];
    this.offsets = { firstPlane: this.first, firstKnown: this.known.start[0] };
  }

  /** These planes of the sum of `whole` over all ranks. */
  sum(whole: Float64Array): Float64Array {
    if (this.lengths.length === 1) {
      this.all.sum(whole);
      return whole;
    }
    this.charges ??= this.arena.doubles(this.nodes);
    this.all.sumScatter(whole, this.lengths, this.charges);
    return this.charges;
  }

  /** Room for the potential of `charges`. Without a halo it can take their place. */
  potentialOf(charges: Float64Array): Float64Array {
    if (this.lengths.length === 1) return charges;
    this.potential ??= this.arena.doubles(volumeOf(this.known));
    return this.potential;
  }

  /** Fills in the planes of the other ranks, in an array with so many values for each node. */
  gather(whole: Float64Array, perNode: number): void {
    const counts = this.lengths.map((nodes) => nodes * perNode);
    this.spread.communicator.gatherAll(
      whole.subarray(
        0,
        counts.reduce((a, b) => a + b),
      ),
      counts,
    );
  }
}
