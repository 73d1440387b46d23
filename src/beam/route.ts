/** Takes values to the ranks that hold their keys in order, and back. */
import type { Communicator } from "../compute/communicator.ts";
import { orderOf } from "./order.ts";
import { extent, type Particles, particlesFrom } from "./particles.ts";

export class Route {
  /** How many values arrive at this rank. */
  readonly count: number;
  private readonly communicator: Communicator;
  private readonly sent: Int32Array;
  private readonly received: Int32Array;
  /** The indices of the values in the order in which they leave, and of those that arrive in the order of their keys. */
  private readonly leaving: Int32Array;
  private readonly arriving: Int32Array;

  /**
   * Keys are whole numbers from 0 up that no two values share, on any rank. Each rank gets an equal range of them, as if
   * there were at `least` so many.
   */
  constructor(communicator: Communicator, keys: Float64Array, least: number = 1) {
    const { size } = communicator;
    const taken = Float64Array.of(Math.max(1, least, extent(keys)[1] + 1));
    communicator.max(taken);
    const width = Math.ceil(taken[0] / size);
    const ones = new Int32Array(size).fill(1);
    this.communicator = communicator;
    [this.sent, this.received] = [new Int32Array(size), new Int32Array(size)];
    for (let i = 0; i < keys.length; i++) this.sent[Math.floor(keys[i] / width)]++;
    communicator.allToAll(this.sent, ones, this.received, ones);
    this.count = this.received.reduce((a, b) => a + b);
    const next = new Int32Array(size);
    for (let rank = 1; rank < size; rank++) next[rank] = next[rank - 1] + this.sent[rank - 1];
    this.leaving = new Int32Array(keys.length);
    for (let i = 0; i < keys.length; i++) this.leaving[next[Math.floor(keys[i] / width)]++] = i;
    this.arriving = orderOf(this.send(keys));
  }

  forward(values: Float64Array): Float64Array {
    return picked(this.send(values), this.arriving);
  }

  back(values: Float64Array): Float64Array {
    const returned = new Float64Array(this.leaving.length);
    this.communicator.allToAll(placed(values, this.arriving), this.received, returned, this.sent);
    return placed(returned, this.leaving);
  }

  private send(values: Float64Array): Float64Array {
    const arrived = new Float64Array(this.count);
    this.communicator.allToAll(picked(values, this.leaving), this.sent, arrived, this.received);
    return arrived;
  }
}

function picked(values: Float64Array, indices: Int32Array): Float64Array {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = values[indices[i]];
  return result;
}

function placed(values: Float64Array, indices: Int32Array): Float64Array {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[indices[i]] = values[i];
  return result;
}

/** The shares in a row are then in the order of the keys. */
export function inKeyOrder(communicator: Communicator, particles: Particles, keys: Float64Array): Particles {
  const route = new Route(communicator, keys);
  return particlesFrom((attribute) => route.forward(particles[attribute]));
}
