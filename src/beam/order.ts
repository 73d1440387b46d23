/** Moves particles between ranks: into the order of their places for output, or into even shares for work. */
import type { Communicator } from "../compute/communicator.ts";
import { fromEachRank } from "../compute/ranks.ts";
import { GOLDEN_SECTION } from "../numerics/constants.ts";
import { type Allocator, ATTRIBUTES, extent, type Particles, particlesFrom } from "./particles.ts";

/** The particles at `indices`, in that order. */
export interface Selection {
  readonly particles: Particles;
  readonly indices: Int32Array;
}

/** The indices of every `stride`-th place in rising order, when `before` others have been counted already. */
export function orderOf(place: Float64Array, stride: number = 1, before: number = 0): Int32Array {
  const [least, most] = extent(place);
  const indices = new Int32Array(Math.max(0, most - least + 1)).fill(-1);
  for (let i = 0; i < place.length; i++) indices[place[i] - least] = i;
  let kept = 0;
  for (let at = 0, seen = before; at < indices.length; at++) {
    if (indices[at] >= 0 && seen++ % stride === 0) indices[kept++] = indices[at];
  }
  return indices.subarray(0, kept);
}

/** One more than the last place on any rank. */
export function placesTaken(communicator: Communicator, { place }: Particles): number {
  const taken = Float64Array.of(Math.max(0, extent(place)[1] + 1));
  communicator.max(taken);
  return taken[0];
}

/** For each of `groups`, the indices of its members in rising order. */
function membersOf(groupOf: Int32Array, groups: number): Int32Array[] {
  const next = new Int32Array(groups + 1);
  for (let i = 0; i < groupOf.length; i++) next[groupOf[i] + 1]++;
  for (let group = 0; group < groups; group++) next[group + 1] += next[group];
  const indices = new Int32Array(groupOf.length);
  const members = Array.from({ length: groups }, (_, group) => indices.subarray(next[group], next[group + 1]));
  for (let i = 0; i < groupOf.length; i++) indices[next[groupOf[i]]++] = i;
  return members;
}

/** Gives each rank the particles that are listed for it, and returns how many came. `into` may be `from` itself. */
function send(communicator: Communicator, from: Particles, lists: readonly Int32Array[], into: Particles): number {
  const sentCounts = Int32Array.from(lists, ({ length }) => length);
  const [receivedCounts, ones] = [new Int32Array(lists.length), new Int32Array(lists.length).fill(1)];
  communicator.allToAll(sentCounts, ones, receivedCounts, ones);
  const [sent, received] = [sentCounts, receivedCounts].map((counts) => counts.reduce((a, b) => a + b));
  const packed = new Float64Array(sent);
  for (const attribute of ATTRIBUTES) {
    const column = from[attribute];
    let at = 0;
    for (const list of lists) for (let k = 0; k < list.length; k++) packed[at++] = column[list[k]];
    communicator.allToAll(packed, sentCounts, into[attribute].subarray(0, received), receivedCounts);
  }
  return received;
}

/**
 * Every `stride`-th particle of all ranks, in rounds. In each, the ranks in turn get the next `width` places, so none
 * needs room for more. By default there is one round. Every rank must go through it to the end, and a selection is valid
 * until the next.
 */
export function* inPlaceOrder(
  communicator: Communicator,
  own: Particles,
  stride: number = 1,
  width: number = Number.POSITIVE_INFINITY,
  allocate: Allocator = (length) => new Float64Array(length),
): Generator<Selection> {
  const { rank, size } = communicator;
  if (size === 1) return yield { particles: own, indices: orderOf(own.place, stride) };
  const taken = Math.max(1, placesTaken(communicator, own));
  const places = Math.min(width, Math.ceil(taken / size));
  const rounds = Math.ceil(taken / (places * size));
  const windowOf = new Int32Array(own.place.length);
  for (let i = 0; i < windowOf.length; i++) windowOf[i] = own.place[i] / places;
  const windows = membersOf(windowOf, rounds * size);
  const particles = particlesFrom(() => allocate(places));
  for (let round = 0, seen = 0; round < rounds; round++) {
    const count = send(communicator, own, windows.slice(round * size, (round + 1) * size), particles);
    const counts = fromEachRank(communicator, count);
    const before = counts.slice(0, rank).reduce((a, b) => a + b, seen);
    seen = counts.reduce((a, b) => a + b, seen);
    yield { particles, indices: orderOf(particles.place.subarray(0, count), stride, before) };
  }
}

/**
 * Deals the particles of all ranks out like cards, so that each gets its `shareOf` the whole and of every part, and
 * returns how many came. `counts` are those of all ranks, and `into` may hold `own`.
 */
export function deal(communicator: Communicator, own: Particles, counts: readonly number[], into: Particles): number {
  const { rank, size } = communicator;
  const first = counts.slice(0, rank).reduce((a, b) => a + b, 0);
  const wholeRounds = Math.floor(counts.reduce((a, b) => a + b) / size);
  const rankOf = new Int32Array(counts[rank]);
  for (let i = 0; i < rankOf.length; i++) {
    // Each round starts at another rank: a fixed stride would pick a lopsided part of a quasi-random beam.
    const round = Math.floor((first + i) / size);
    const start = round < wholeRounds ? Math.floor(((round * GOLDEN_SECTION) % 1) * size) : 0;
    rankOf[i] = (first + i + start) % size;
  }
  return send(communicator, own, membersOf(rankOf, size), into);
}
