/** An array summed over particles. Its portions follow the particle count alone, so the bits do not depend on threads. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { roundUp } from "../../numerics/vector.ts";

const BYTES_PER_TASK = 1 << 16;
const MOST_PORTIONS = 16;
/** Together, the portions' arrays take no more than this, unless one alone does. */
const BUDGET = 1 << 26;

export class PartialSums {
  readonly struct: Struct<"PortionSums">;
  /** The sums, once `add` has run. */
  readonly values: Float64Array;
  private readonly engine: Engine;
  private readonly first: Float64Array;
  private readonly most: number;
  private readonly particlesPerPortion: number;

  constructor(engine: Engine, arena: Arena, length: number, particlesPerPortion: number) {
    const padded = roundUp(length + 1, 8);
    this.engine = engine;
    this.particlesPerPortion = particlesPerPortion;
    this.most = Math.max(1, Math.min(MOST_PORTIONS, Math.floor(BUDGET / (8 * padded))));
    const arrays = arena.doubles(padded * this.most);
    this.first = arrays.subarray(0, padded);
    this.values = arrays.subarray(0, length);
    this.struct = arena.struct("PortionSums", { arrays, bytes: 8 * padded });
  }

  /** Chooses the portions for `count` particles, and returns their number: the tasks of the job that fills them. */
  divide(count: number): number {
    // A power of two shares evenly among most numbers of threads.
    const worthwhile = 2 ** Math.floor(Math.log2(Math.max(1, count / this.particlesPerPortion)));
    this.struct.portions = Math.min(this.most, worthwhile);
    return this.struct.portions;
  }

  /** Adds the portions of all processes, and returns how many particles they left out. */
  add(): number {
    const { engine, struct, first } = this;
    if (struct.portions > 1)
      engine.parallel("addPortions", Math.ceil(struct.bytes / BYTES_PER_TASK), struct, BYTES_PER_TASK);
    engine.communicator.sum(first);
    return first[first.length - 1];
  }
}
