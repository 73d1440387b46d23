/** Moves particles between ranks: into the order of their places for output, or into even shares for work. */

import type { Communicator } from "../compute/communicator.ts";
import { fromEachRank, rowFromEachRank, shareOf } from "../compute/ranks.ts";
import { goldenFraction } from "../numerics/quasi-random.ts";
import { binned, membersOf, orderOf, picked } from "./indices.ts";
import { type Allocator, ATTRIBUTES, extent, type Particles, particlesFrom, plainArray } from "./particles.ts";

/** The particles at `indices`, in that order. */
export interface Selection {
  readonly particles: Particles;
  readonly indices: Int32Array;
}

/** One more than the last place on any rank. */
export function placesTaken(communicator: Communicator, { place }: Particles): number {
  const taken = Float64Array.of(Math.max(0, extent(place)[1] + 1));
  communicator.max(taken);
  return taken[0];
}

/** Tells each rank how many are listed for it. */
export function exchangeCounts(
  communicator: Communicator,
  lists: readonly Int32Array[],
): [sent: Int32Array, received: Int32Array] {
  const sent = Int32Array.from(lists, ({ length }) => length);
  const [received, ones] = [new Int32Array(lists.length), new Int32Array(lists.length).fill(1)];
  communicator.allToAll(sent, ones, received, ones);
  return [sent, received];
}

/** Gives each rank the particles that are listed for it, and returns how many came. `into` may be `from` itself. */
function send(communicator: Communicator, from: Particles, lists: readonly Int32Array[], into: Particles): number {
  const [sentCounts, receivedCounts] = exchangeCounts(communicator, lists);
  const [sent, received] = [sentCounts, receivedCounts].map((counts) => counts.reduce((a, b) => a + b));
  const packed = new Float64Array(sent);
  const leaving = new Int32Array(sent);
  for (let rank = 0, at = 0; rank < lists.length; at += lists[rank++].length) leaving.set(lists[rank], at);
  for (const attribute of ATTRIBUTES) {
    picked(from[attribute], leaving, packed);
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
  allocate: Allocator = plainArray,
): Generator<Selection> {
  const { rank, size } = communicator;
  if (size === 1) return yield { particles: own, indices: orderOf(own.place, stride) };
  const taken = Math.max(1, placesTaken(communicator, own));
  const places = Math.min(width, Math.ceil(taken / size));
  const rounds = Math.ceil(taken / (places * size));
  const windows = membersOf(binned(own.place, 0, places, rounds * size), rounds * size);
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
    const start = round < wholeRounds ? Math.floor(goldenFraction(round) * size) : 0;
    rankOf[i] = (first + i + start) % size;
  }
  return send(communicator, own, membersOf(rankOf, size), into);
}

/**
 * Like `deal`, but the ranks get the particles in the order of their bins, of which there are `bins`. So those of one rank lie
 * together, and it is still their `shareOf` the whole.
 */
export function dealByBin(
  communicator: Communicator,
  own: Particles,
  binOf: Int32Array,
  bins: number,
  into: Particles,
): number {
  const { rank, size } = communicator;
  const ordered = new Int32Array(binOf.length);
  const members = membersOf(binOf, bins, ordered);
  const counts = rowFromEachRank(
    communicator,
    members.map(({ length }) => length),
  );
  // Where this rank's members of each bin start in the row of all particles.
  const firsts: number[] = [];
  let total = 0;
  for (let bin = 0; bin < bins; bin++) {
    for (let other = 0; other < size; other++) {
      if (other === rank) firsts.push(total);
      total += counts[other * bins + bin];
    }
  }
  const ownBefore = (position: number): number =>
    members.reduce((count, { length }, bin) => count + Math.max(0, Math.min(length, position - firsts[bin])), 0);
  const lists = Array.from({ length: size }, (_, other) => {
    const { start, end } = shareOf(total, { rank: other, size });
    return ordered.subarray(ownBefore(start), ownBefore(end));
  });
  return send(communicator, own, lists, into);
}
