/** Cuts a bunch into slices of nearly equal population. */
import { extent } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import type { Arena } from "../../compute/memory.ts";

/** Slices end on the edges of this many bins in z, so that processes agree on them without a sort. */
const BINS = 8192;

export interface Slice {
  /** The records of this process. */
  readonly first: number;
  readonly count: number;
  /** The mean and the rms of z, over all processes. */
  readonly centre: number;
  readonly length: number;
}

export class Slicer {
  /** For each particle, the index of its record. A single slice needs none. */
  readonly slots: Int32Array | undefined;
  private readonly communicator: Communicator;
  private readonly slices: number;
  private readonly bins: Float64Array = new Float64Array(BINS);
  /** For each slice, Σ1, Σz and Σz². */
  private readonly sums: Float64Array;

  constructor(communicator: Communicator, arena: Arena, slices: number, capacity: number) {
    this.communicator = communicator;
    this.slices = slices;
    this.slots = slices > 1 ? arena.integers(capacity) : undefined;
    this.sums = new Float64Array(3 * slices);
  }

  /** From head to tail, without the empty ones. */
  cut(z: Float64Array): Slice[] {
    const { slots, sums } = this;
    if (slots) this.assign(z, slots);
    else this.sumAll(z);
    let end = 0;
    const ranges = Array.from({ length: this.slices }, (_, slice) => {
      const first = end;
      end += sums[3 * slice];
      return { first, count: end - first };
    });
    if (slots) {
      const next = ranges.map(({ first }) => first);
      for (let i = 0; i < z.length; i++) slots[i] = next[slots[i]]++;
    }
    this.communicator.sum(sums);
    return ranges.flatMap((range, slice) => {
      const population = sums[3 * slice];
      const centre = sums[3 * slice + 1] / population;
      const length = Math.sqrt(Math.max(0, sums[3 * slice + 2] / population - centre * centre));
      return population > 0 ? [{ ...range, centre, length }] : [];
    });
  }

  private sumAll(z: Float64Array): void {
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < z.length; i++) {
      sum += z[i];
      squares += z[i] * z[i];
    }
    this.sums.set([z.length, sum, squares]);
  }

  /** Leaves the slice of each particle in `slots`. */
  private assign(z: Float64Array, slots: Int32Array): void {
    const { bins, sums, slices, communicator } = this;
    const [least, most] = extent(z);
    const ends = Float64Array.of(most, -least);
    communicator.max(ends);
    const head = ends[0];
    const perBin = (BINS - 1) / (head + ends[1]);
    bins.fill(0);
    // A bunch of no length gives NaN, which becomes bin 0.
    for (let i = 0; i < z.length; i++) {
      slots[i] = (head - z[i]) * perBin;
      bins[slots[i]]++;
    }
    communicator.sum(bins);
    const total = bins.reduce((sum, count) => sum + count);
    for (let bin = 0, ahead = 0; bin < BINS; bin++) {
      const count = bins[bin];
      bins[bin] = Math.floor((slices * (ahead + count / 2)) / total);
      ahead += count;
    }
    sums.fill(0);
    for (let i = 0; i < z.length; i++) {
      slots[i] = bins[slots[i]];
      const at = 3 * slots[i];
      sums[at]++;
      sums[at + 1] += z[i];
      sums[at + 2] += z[i] * z[i];
    }
  }
}
