/**
 * The light at the borders of a rank's block. Its ring has the slices that it owns, and ghosts of its neighbours': the one
 * behind, which its first slice of beam sees and feeds while the light leads, and two more for a source that reaches
 * further. Slices are numbered in the whole window here. The one that enters an open window, −1, is the first rank's.
 */
import type { Communicator, Message } from "../../compute/communicator.ts";
import { type Share, shareOf } from "../../compute/ranks.ts";
import type { Window } from "../beam.ts";
import { ownerOf } from "../blocks.ts";
import type { Light } from "./light.ts";

export class Borders {
  private readonly communicator: Communicator;
  private readonly lights: readonly Light[];
  private readonly slices: number;
  private readonly periodic: boolean;
  /** Whether the ring is the whole of a periodic window, and so has no borders. */
  private readonly closed: boolean;
  /** Of the ranks that have any slices. */
  private readonly blocks: readonly Share[];
  private readonly start: number;

  constructor(communicator: Communicator, lights: readonly Light[], { slices }: Window, periodic: boolean) {
    const { size } = communicator;
    this.communicator = communicator;
    this.lights = lights;
    this.slices = slices;
    this.periodic = periodic;
    this.closed = periodic && size === 1;
    this.blocks = Array.from({ length: Math.min(size, slices) }, (_, rank) => shareOf(slices, { rank, size }));
    this.start = shareOf(slices, communicator).start;
  }

  owns(slice: number): boolean {
    return this.ownerOf(slice) === this.communicator.rank;
  }

  /** Views, one for each harmonic, of a slice that this rank owns. */
  owned(slice: number): Float64Array[] {
    return this.inRing(this.wrapped(slice));
  }

  /** Moves the light ahead by whole slices, or by none. If it then `leads`, the ghost behind is up to date. */
  slip(count: number, leads: boolean): void {
    const { rank: me } = this.communicator;
    const sent: Message[] = [];
    const wanted: [slice: number, from: number | undefined][] = [];
    for (const [rank, { start, end }] of this.closed ? [] : this.blocks.entries()) {
      const firstOwned = this.ownerOf(start - 1) === rank && !this.periodic ? start - 1 : start;
      for (let slice = leads ? start - 1 : firstOwned; slice < Math.min(end, firstOwned + count); slice++) {
        const from = this.ownerOf(slice - count);
        if (rank === me) wanted.push([slice, from]);
        // What leaves lies where the ring puts what comes.
        if (from === me) for (const values of this.owned(slice - count)) sent.push({ rank, values: values.slice() });
      }
    }
    for (const light of this.lights) light.shift(count);
    const received: Message[] = [];
    for (const [slice, rank] of wanted) {
      for (const values of this.inRing(slice)) {
        if (rank === undefined) values.fill(0);
        else received.push({ rank, values });
      }
    }
    this.communicator.exchange(sent, received);
  }

  /**
   * `advance` adds the beam's source to the light, and may diffract it. That is linear, so the ghosts start from nothing,
   * and their owners add what they gain.
   */
  feed(advance: () => void, leads: boolean, wide: boolean): void {
    const { rank: me, size } = this.communicator;
    if (size === 1 || !(leads || wide)) {
      advance();
      return;
    }
    const [sent, received, targets]: [Message[], Message[], Float64Array[]] = [[], [], []];
    for (const [rank, { start, end }] of this.blocks.entries()) {
      for (const slice of wide ? [start - 2, start - 1, end] : [start - 1]) {
        const owner = this.ownerOf(slice);
        if (owner === rank && !this.periodic) continue;
        for (const values of rank === me ? this.inRing(slice) : []) {
          values.fill(0);
          if (owner !== undefined) sent.push({ rank: owner, values });
        }
        for (const target of owner === me ? this.owned(slice) : []) {
          targets.push(target);
          received.push({ rank, values: new Float64Array(target.length) });
        }
      }
    }
    advance();
    this.communicator.exchange(sent, received);
    targets.forEach((target, index) => {
      const { values } = received[index];
      for (let i = 0; i < target.length; i++) target[i] += values[i];
    });
    if (leads) this.slip(0, true);
    // Light that does not lead has not begun to enter.
    else if (!this.periodic && me === 0) for (const values of this.owned(-1)) values.fill(0);
  }

  private wrapped(slice: number): number {
    return this.periodic ? ((slice % this.slices) + this.slices) % this.slices : slice;
  }

  private ownerOf(slice: number): number | undefined {
    const place = this.wrapped(slice);
    return place < -1 || place >= this.slices
      ? undefined
      : ownerOf(Math.max(0, place), this.slices, this.communicator.size);
  }

  private inRing(slice: number): Float64Array[] {
    return this.lights.map((light) => light.slice(slice - this.start));
  }
}
