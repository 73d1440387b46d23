/** Particles that ranks hold in shares. Each keeps its `place` in the whole, wherever it goes. */
import type { Communicator } from "../compute/communicator.ts";
import { evenOut, fromEachRank, gatherOnFirst, shareOf } from "../compute/ranks.ts";
import { extent, type Particles, particlesFrom } from "./particles.ts";

/** This rank's share of particles that every rank has whole. */
export function takeShare(communicator: Pick<Communicator, "rank" | "size">, whole: Particles): Particles {
  if (communicator.size === 1) return whole;
  const { start, end } = shareOf(whole.x.length, communicator);
  return particlesFrom((attribute) => whole[attribute].slice(start, end));
}

/** The indices that put whole numbers in order, by counting. None if they are in order. */
function orderOf(places: Float64Array): Int32Array | undefined {
  if (places.every((place, i) => i === 0 || place >= places[i - 1])) return undefined;
  const [least, most] = extent(places);
  const starts = new Int32Array(most - least + 2);
  for (let i = 0; i < places.length; i++) starts[places[i] - least + 1]++;
  for (let at = 1; at < starts.length; at++) starts[at] += starts[at - 1];
  const order = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) order[starts[places[i] - least]++] = i;
  return order;
}

function picked(values: Float64Array, indices: Int32Array | undefined): Float64Array {
  if (!indices) return values;
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = values[indices[i]];
  return result;
}

/** Deals the particles out again, so that the shares in a row are in the order of the places. Each rank gets an equal range of them. */
export function inPlaceOrder(communicator: Communicator, own: Particles): Particles {
  const { size } = communicator;
  if (size === 1) return own;
  const span = Math.max(0, ...fromEachRank(communicator, extent(own.place)[1])) + 1;
  const owners = own.place.map((place) => Math.floor((place * size) / span));
  const [sent, received, ones] = [new Int32Array(size), new Int32Array(size), new Int32Array(size).fill(1)];
  for (const owner of owners) sent[owner]++;
  communicator.allToAll(sent, ones, received, ones);
  const leaving = orderOf(owners);
  const exchanged = (values: Float64Array): Float64Array => {
    const arrived = new Float64Array(received.reduce((a, b) => a + b));
    communicator.allToAll(picked(values, leaving), sent, arrived, received);
    return arrived;
  };
  const order = orderOf(exchanged(own.place));
  return particlesFrom((attribute) => picked(exchanged(own[attribute]), order));
}

/** The least and the largest value of all ranks. */
export function extentAcross(communicator: Communicator, values: Float64Array): [least: number, most: number] {
  const [least, most] = extent(values);
  const bounds = Float64Array.of(-least, most);
  communicator.max(bounds);
  return [-bounds[0], bounds[1]];
}

/** Whether it holds on any rank. */
export function onAnyRank(communicator: Communicator, holds: boolean): boolean {
  return fromEachRank(communicator, holds ? 1 : 0).includes(1);
}

/** All particles on the first rank, in the order of their places, and none on the others. */
export function gatherParticles(communicator: Communicator, own: Particles): Particles {
  const ordered = inPlaceOrder(communicator, own);
  return particlesFrom((attribute) => gatherOnFirst(communicator, ordered[attribute]));
}

/** Equal shares, in the same order. */
export function evenParticles(communicator: Communicator, own: Particles): Particles {
  return particlesFrom((attribute) => evenOut(communicator, own[attribute]));
}
