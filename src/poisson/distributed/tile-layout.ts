/**
 * How ranks share the pruned convolution, and what they send.
 *
 * A rank transforms its pillar along axis 0. The ranks of a column of the grid then swap planes, so that each has some k0
 * and all of axis 1. After the transform along that, the ranks of a row swap tiles, so that each has some k1 and all
 * of axis 2. The way back is the same. No padding zeros travel, and the last axis is doubled only in the cache.
 */
import { TILE_ROW } from "../../numerics/fft-plan.ts";
import { roundUp, type Triple } from "../../numerics/vector.ts";
import { type Brick, volumeOf } from "./bricks.ts";
import { type Cut, pillarOf, pillarsOf, type RankGrid, rankGrid, TILE_WIDTH } from "./pillars.ts";

/** For arrays outside the engine: the cells that one call copies. */
const CELLS_PER_RUN = 256;
/** The kernels take two k1 at a time. */
const MODE_CUTS: readonly [Cut, Cut] = [
  [0, 1],
  [1, 2],
];

/** The doubles that go to a rank, and that come from it. A rank is among its own partners. */
export interface Swap {
  readonly rank: number;
  readonly sent: number;
  readonly received: number;
}

function runLengthOf({ shape }: Brick): number {
  const cells = Math.max(1, shape[1] * shape[2]);
  return roundUp(cells / Math.ceil(cells / CELLS_PER_RUN), 8);
}

/** In bytes. Strides of a power of two would put all the points of a line in one set of the cache. */
export function planeStrideOf(pillar: Brick): number {
  const cells = pillar.shape[1] * pillar.shape[2];
  return cells > 0 ? 16 * roundUp(cells, runLengthOf(pillar)) + TILE_ROW : 0;
}

export function tilesOf({ shape }: Brick): number {
  return Math.ceil(shape[2] / TILE_WIDTH);
}

/** The doubles on one side of the swaps, but for those of one rank. */
export function totalOf(swaps: readonly Swap[], side: "sent" | "received", except?: number): number {
  return swaps.reduce((total, swap) => total + (swap.rank === except ? 0 : swap[side]), 0);
}

export class TileLayout {
  readonly grid: RankGrid;
  readonly pillars: readonly Brick[];
  /** All that follows is of one rank. */
  readonly pillar: Brick;
  readonly modes: Brick;
  readonly runLength: number;
  /** In bytes, as in the kernels. */
  readonly planeStride: number;
  readonly tileStride: number;
  readonly modeStride: number;
  readonly planeSwaps: readonly Swap[];
  /** None for slabs. */
  readonly tileSwaps: readonly Swap[];
  /** The doubles of all its buffers. */
  readonly doubles: number;
  private readonly lengths: Triple;

  constructor(shape: Triple, lengths: Triple, ranks: number, rank: number) {
    this.lengths = lengths;
    this.grid = rankGrid(shape, ranks);
    this.pillars = pillarsOf(shape, ranks);
    this.pillar = this.pillars[rank];
    this.modes = this.modesOf(rank);
    this.runLength = runLengthOf(this.pillar);
    this.planeStride = planeStrideOf(this.pillar);
    this.tileStride = (lengths[1] + 2) * TILE_ROW;
    this.modeStride = (this.modes.shape[1] + 2) * TILE_ROW;
    const [rows, columns] = rank < this.grid[0] * this.grid[1] ? this.grid : [0, 0];
    const swap = (other: number, bytes: (from: number, to: number) => number): Swap => ({
      rank: other,
      sent: bytes(rank, other) / 8,
      received: bytes(other, rank) / 8,
    });
    const planeBytes = (from: number, to: number): number =>
      this.modesOf(to).shape[0] * planeStrideOf(this.pillars[from]);
    const tileBytes = (from: number, to: number): number =>
      this.modes.shape[0] * tilesOf(this.pillars[from]) * this.modesOf(to).shape[1] * TILE_ROW;
    const column = rank % columns;
    this.planeSwaps = Array.from({ length: rows }, (_, i) => swap(i * columns + column, planeBytes));
    this.tileSwaps = Array.from({ length: columns > 1 ? columns : 0 }, (_, i) => swap(rank - column + i, tileBytes));
    this.doubles =
      totalOf(this.planeSwaps, "sent") +
      Math.max(totalOf(this.planeSwaps, "received", rank), ranks > 1 ? volumeOf(this.pillar) : 0) +
      totalOf(this.tileSwaps, "sent") +
      totalOf(this.tileSwaps, "received", rank);
  }

  modesOf(rank: number): Brick {
    return pillarOf(this.lengths, this.grid, MODE_CUTS, rank);
  }
}
