/**
 * The planes that two slabs have in common: the halo of each, which is the other's own. Both send all of them and add what
 * they get. If the halos held only sources, one exchange thus takes these to the owner and leaves the halos up to date.
 */
import type { Message } from "../compute/communicator.ts";
import { HALO, type Slab } from "./slab.ts";

const SHARED_PLANES = HALO.below + HALO.above;

interface Cut {
  readonly sent: Message & { readonly values: Float64Array };
  readonly received: Message & { readonly values: Float64Array };
  /** The first of the shared planes in the whole, and the halo's planes in the slab. */
  readonly shared: number;
  readonly halo: readonly [from: number, to: number];
}

export class Halos {
  private readonly slab: Slab;
  private readonly cuts: Cut[] = [];
  /** Of the shared planes of one array. */
  private readonly length: number;

  /** For so many arrays at once. */
  constructor(slab: Slab, arrays: number = 1) {
    const { first, start, end, settings } = slab;
    this.slab = slab;
    this.length = settings.shape[0] * settings.shape[1] * SHARED_PLANES;
    const sides = [
      [slab.below, start, start - HALO.below, start],
      [slab.above, end, end, end + HALO.above],
    ] as const;
    for (const [rank, cut, from, to] of sides) {
      if (rank === undefined) continue;
      const [sent, received] = [0, 1].map(() => ({ rank, values: new Float64Array(arrays * this.length) }));
      this.cuts.push({ sent, received, shared: cut - HALO.below, halo: [from - first, to - first] });
    }
  }

  clear(arrays: readonly Float64Array[]): void {
    const planes = this.slab.settings.shape[2];
    for (const { halo } of this.cuts) {
      const [from, to] = halo;
      for (const values of arrays)
        for (let row = 0; row < values.length; row += planes) for (let k = from; k < to; k++) values[row + k] = 0;
    }
  }

  merge(arrays: readonly Float64Array[]): void {
    const { slab, cuts, length } = this;
    if (cuts.length === 0) return;
    const part = ({ values }: Cut["sent"], n: number): Float64Array => values.subarray(n * length, (n + 1) * length);
    for (const { sent, shared } of cuts)
      for (const [n, values] of arrays.entries()) slab.pack(values, shared, part(sent, n));
    slab.communicator.exchange(
      cuts.map(({ sent }) => sent),
      cuts.map(({ received }) => received),
    );
    for (const { received, shared } of cuts)
      for (const [n, values] of arrays.entries()) slab.addPacked(values, shared, part(received, n));
  }
}

/** Sets a slab's values, halos included, from each rank's `ownPlanes`. */
export function setOwnPlanes(slab: Slab, values: Float64Array, planes: Float64Array): void {
  slab.addPacked(values.fill(0), slab.start, planes);
  new Halos(slab).merge([values]);
}
