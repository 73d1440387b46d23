/** Grids of one size in a row, so that one message carries them all, and ranks can divide the work of filling them. */
import type { Communicator } from "../../compute/communicator.ts";
import type { Arena } from "../../compute/memory.ts";
import { shareLengths, shareOf } from "../../compute/ranks.ts";

export class PlaneStack {
  readonly planes: readonly Float64Array[];
  private readonly values: Float64Array;
  private readonly nodes: number;

  constructor(arena: Arena, count: number, nodes: number) {
    this.nodes = nodes;
    this.values = arena.doubles(count * nodes);
    this.planes = Array.from({ length: count }, (_, n) => this.values.subarray(n * nodes, (n + 1) * nodes));
  }

  /** The first `count` planes as one array. */
  first(count: number): Float64Array {
    return this.values.subarray(0, count * this.nodes);
  }

  /** Gives all ranks the first `count` planes, once each has filled its `planesToFill`. */
  complete(communicator: Communicator, count: number): void {
    if (count > 1) communicator.gatherAll(this.first(count), shareLengths(count, communicator.size, this.nodes));
  }
}

/** Every rank fills a lone plane for itself, which is quicker than waiting for another to send it. */
export function planesToFill(communicator: Communicator, count: number): number[] {
  const { start, end } = count > 1 ? shareOf(count, communicator) : { start: 0, end: count };
  return Array.from({ length: end - start }, (_, i) => start + i);
}
