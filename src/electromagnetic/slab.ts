/**
 * One rank's part of a grid: a run of its planes across z, which is the long axis of a bunch.
 *
 * A particle belongs to the rank of its cell, and in a step it reads and writes from one plane below that cell to two
 * above. So a slab has a halo of one plane below and two above. One more plane closes each cut as a wall, and is never
 * read for a value that counts. To the kernels a slab is thus a grid like any other, and one rank's slab is the whole.
 */
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { shareOf } from "../compute/ranks.ts";
import type { GridSettings } from "./grid.ts";

export const HALO = { below: 1, above: 2 } as const;
/** In planes. A thinner slab would be mostly halo. */
const THINNEST = 8;

/** How many of the ranks get a slab. The others idle. A periodic axis is not cut. */
function slabCount({ shape, walls }: GridSettings, ranks: number): number {
  return walls[2][0] === "periodic" ? 1 : Math.max(1, Math.min(ranks, Math.floor(shape[2] / THINNEST)));
}

/** The most planes that any of the ranks holds. */
export function mostPlanes(whole: GridSettings, ranks: number): number {
  const planes = whole.shape[2];
  return Math.min(planes, Math.ceil(planes / slabCount(whole, ranks)) + HALO.below + HALO.above + 2);
}

export class Slab {
  readonly whole: GridSettings;
  readonly communicator: Communicator;
  /** The grid that this rank holds. An idle rank has the least that there is, and owns none of it. */
  readonly settings: GridSettings;
  /** Among the planes of the whole: the first that it holds, the first that it owns, and the one after its last. */
  readonly first: number;
  readonly start: number;
  readonly end: number;
  /** The ranks beyond its cuts. */
  readonly below: number | undefined;
  readonly above: number | undefined;
  /** How many values each rank's `ownPlanes` has. */
  readonly lengths: number[];
  private readonly ends: readonly number[];

  constructor(whole: GridSettings, communicator: Communicator = SINGLE_PROCESS) {
    const { rank, size } = communicator;
    const { shape, origin, spacing, walls } = whole;
    const slabs = slabCount(whole, size);
    this.whole = whole;
    this.communicator = communicator;
    this.ends = Array.from({ length: slabs }, (_, index) => shareOf(shape[2], { rank: index, size: slabs }).end);
    const startOf = (index: number): number => (index === 0 ? 0 : this.ends[Math.min(index, slabs) - 1]);
    this.lengths = Array.from(
      { length: size },
      (_, index) => shape[0] * shape[1] * (startOf(index + 1) - startOf(index)),
    );
    [this.start, this.end] = [startOf(rank), startOf(rank + 1)];
    this.below = rank > 0 && rank < slabs ? rank - 1 : undefined;
    this.above = rank + 1 < slabs ? rank + 1 : undefined;
    this.first = this.start - (this.below === undefined ? 0 : HALO.below + 1);
    const planes = this.end + (this.above === undefined ? 0 : HALO.above + 1) - this.first;
    const [low, high] = walls[2];
    this.settings = {
      ...whole,
      shape: [shape[0], shape[1], planes || 3],
      origin: [origin[0], origin[1], origin[2] + this.first * spacing[2]],
      walls: [
        walls[0],
        walls[1],
        [this.below === undefined ? low : "dirichlet", this.above === undefined ? high : "dirichlet"],
      ],
    };
  }

  get idle(): boolean {
    return this.start === this.end;
  }

  /** A place on the axis, in cells from the first plane of the whole. */
  inCells(z: number): number {
    return (z - this.whole.origin[2]) / this.whole.spacing[2];
  }

  /** What lies beyond the walls belongs to the first and the last slab. */
  ownerAt(z: number): number {
    const cells = this.inCells(z);
    let [low, high] = [0, this.ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cells < this.ends[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** Copies planes of this rank's `values`, from the plane `from` of the whole on, until `packed` is full. */
  pack(values: Float64Array, from: number, packed: Float64Array): Float64Array {
    const [nx, ny, nz] = this.settings.shape;
    for (let node = 0, nodes = nx * ny; node < nodes; node++) {
      for (let at = node, i = node * nz + from - this.first; at < packed.length; at += nodes) packed[at] = values[i++];
    }
    return packed;
  }

  /** The way back, which adds. */
  addPacked(values: Float64Array, from: number, packed: Float64Array): void {
    const [nx, ny, nz] = this.settings.shape;
    for (let node = 0, nodes = nx * ny; node < nodes; node++) {
      for (let at = node, i = node * nz + from - this.first; at < packed.length; at += nodes) values[i++] += packed[at];
    }
  }

  /** Its own planes, one after the other. Those of all ranks in a row are the same for any number of ranks. */
  ownPlanes(values: Float64Array): Float64Array {
    return this.pack(values, this.start, new Float64Array(this.lengths[this.communicator.rank]));
  }
}
