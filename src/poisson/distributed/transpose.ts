/** Moves a mesh from one set of bricks to another. Only ranks whose bricks overlap talk to each other. */
import type { Communicator, Message } from "../../compute/communicator.ts";
import { type Brick, forEachRun, offsetIn, overlapOf, runIn, volumeOf } from "./bricks.ts";

/** Messages go in rounds of about so many values, which bounds their buffer. */
const VALUES_PER_ROUND = 1 << 20;
/** A shorter run is copied quicker by a loop than by a call. */
const SHORT_RUN = 48;

interface Parcel {
  readonly rank: number;
  readonly part: Brick;
}

interface Round {
  readonly sent: Parcel[];
  readonly received: Parcel[];
  /** The values that must be packed or unpacked. */
  packed: number;
}

function copy(part: Brick, source: Float64Array, from: Brick, target: Float64Array, to: Brick): void {
  forEachRun(part, from, to, (read, write, length) => {
    if (length >= SHORT_RUN) target.set(source.subarray(read, read + length), write);
    else for (let i = 0; i < length; i++) target[write + i] = source[read + i];
  });
}

function isUnbroken(whole: Brick, part: Brick): boolean {
  return runIn(whole, part) === volumeOf(part);
}

/** All transposes share it, since only one runs at a time. It is let go when memory is wanted. */
let spare: WeakRef<Float64Array> | undefined;

function bufferOf(length: number): Float64Array {
  const kept = spare?.deref();
  if (kept && kept.length >= length) return kept;
  const buffer = new Float64Array(length);
  spare = new WeakRef(buffer);
  return buffer;
}

export class Transpose {
  /** This rank's bricks. */
  readonly from: Brick;
  readonly to: Brick;
  /** Whether this rank has more to do than to copy its array. */
  readonly moves: boolean;
  private readonly communicator: Communicator;
  private readonly rounds: Round[] = [];

  /** `from` tiles the mesh, while `to` may overlap. */
  constructor(communicator: Communicator, from: readonly Brick[], to: readonly Brick[]) {
    const { rank, size } = communicator;
    this.communicator = communicator;
    [this.from, this.to] = [from[rank], to[rank]];
    // All ranks go by rising distance, so none waits for ever, wherever its rounds end.
    for (let distance = 1; distance < size; distance++) {
      const [ahead, behind] = [(rank + distance) % size, (rank + size - distance) % size];
      this.add("sent", this.from, { rank: ahead, part: overlapOf(this.from, to[ahead]) });
      this.add("received", this.to, { rank: behind, part: overlapOf(from[behind], this.to) });
      const last = this.rounds.at(-1);
      if (last && last.packed >= VALUES_PER_ROUND) this.rounds.push({ sent: [], received: [], packed: 0 });
    }
    this.moves = this.rounds.length > 0 || volumeOf(this.from) !== volumeOf(this.to);
  }

  /** The arrays may lie anywhere, but may not overlap. */
  run(source: Float64Array, target: Float64Array): void {
    const { from, to } = this;
    copy(overlapOf(from, to), source, from, target, to);
    for (const { sent, received, packed } of this.rounds) {
      const buffer = bufferOf(packed);
      let used = 0;
      const messageOf = ({ rank, part }: Parcel, array: Float64Array, whole: Brick): Message => {
        const [length, start] = [volumeOf(part), offsetIn(whole, part)];
        if (isUnbroken(whole, part)) return { rank, values: array.subarray(start, start + length) };
        used += length;
        return { rank, values: buffer.subarray(used - length, used) };
      };
      const outgoing = sent.map((parcel) => messageOf(parcel, source, from));
      const incoming = received.map((parcel) => messageOf(parcel, target, to));
      for (const [i, { part }] of sent.entries())
        if (!isUnbroken(from, part)) copy(part, source, from, outgoing[i].values as Float64Array, part);
      this.communicator.exchange(outgoing, incoming);
      for (const [i, { part }] of received.entries())
        if (!isUnbroken(to, part)) copy(part, incoming[i].values as Float64Array, part, target, to);
    }
  }

  private add(side: "sent" | "received", whole: Brick, parcel: Parcel): void {
    if (volumeOf(parcel.part) === 0) return;
    if (this.rounds.length === 0) this.rounds.push({ sent: [], received: [], packed: 0 });
    const round = this.rounds[this.rounds.length - 1];
    round[side].push(parcel);
    if (!isUnbroken(whole, parcel.part)) round.packed += volumeOf(parcel.part);
  }
}
