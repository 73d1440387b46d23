/** One-sided discrete convolutions, as cyclic ones on a doubled grid. Long grids are cut into blocks. */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { Fft } from "../numerics/fft.ts";
import { nextFastLength } from "../numerics/fft-plan.ts";

export const MAX_NODES: number = 2 ** 20 + 1;
/** Planning a longer transform would cost more than multiplying the spectra of every pair of blocks. */
const MAX_BLOCK = 4096;

/** A kernel and a source of one length. */
export type Term = readonly [kernel: Float64Array, source: Float64Array];

interface Plan {
  readonly length: number;
  readonly arena: Arena;
  readonly forward: Fft;
  readonly inverse: Fft;
}

/** Planning costs more than transforming, so each engine keeps the plan that it used last, and no other. */
const lastPlans: WeakMap<Engine, Plan> = new WeakMap();

function planFor(engine: Engine, length: number): Plan {
  const last = lastPlans.get(engine);
  if (last?.length === length) return last;
  lastPlans.delete(engine);
  last?.arena.dispose();
  const arena = engine.arena();
  try {
    const forward = new Fft(engine, arena, "real", length);
    const plan = { length, arena, forward, inverse: new Fft(engine, arena, "real-inverse", length) };
    lastPlans.set(engine, plan);
    return plan;
  } catch (error) {
    arena.dispose();
    throw error;
  }
}

function addProduct(sum: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < sum.length; k += 2) {
    sum[k] += a[k] * b[k] - a[k + 1] * b[k + 1];
    sum[k + 1] += a[k] * b[k + 1] + a[k + 1] * b[k];
  }
}

/** For each i, the sum over the terms and over j ≤ i of kernel[i − j]·source[j]. */
export function causalSum(engine: Engine, terms: readonly Term[]): Float64Array {
  const count = terms[0][0].length;
  const block = nextFastLength(Math.min(count, MAX_BLOCK));
  const blocks = Math.ceil(count / block);
  const length = 2 * block;
  const width = length + 2;
  const { forward, inverse } = planFor(engine, length);
  const spectrum = (spectra: Float64Array, n: number): Float64Array => spectra.subarray(n * width, (n + 1) * width);
  return engine.withArena((arena) => {
    const lines = arena.doubles(2 * blocks * length);
    const spectra = arena.doubles(2 * blocks * width);
    const products = arena.doubles(blocks * width);
    for (const term of terms) {
      lines.fill(0);
      for (let n = 0; n < blocks; n++) {
        for (const side of [0, 1]) lines.set(term[side].subarray(n * block, (n + 1) * block), (2 * n + side) * length);
      }
      forward.run(lines, spectra);
      for (let n = 0; n < blocks; n++) {
        for (let m = 0; m <= n; m++) {
          addProduct(spectrum(products, n), spectrum(spectra, 2 * m), spectrum(spectra, 2 * (n - m) + 1));
        }
      }
    }
    inverse.run(products, lines.subarray(0, blocks * length));
    // The second half of each line spills into the next block.
    return new Float64Array(count).map((_, i) => {
      const at = i + block * Math.floor(i / block);
      return (lines[at] + (i < block ? 0 : lines[at - block])) / length;
    });
  });
}
