/** The Gaussian numbers of `Random` in src/numerics/random.ts, for kernels. A test holds the two to the same sequence. */
import { doubleAt } from "./simd";

const GOLDEN: u32 = 0x9e3779b9;
export const ZIGGURAT_LAYERS: i32 = 128;

/** Where one thread is in one particle's sequence. */
@unmanaged
export class RandomState {
  high: i32;
  low: i32;
  /** Of the ziggurat's layers. */
  edges: usize;
}

// @inline
function mix(value: u32): u32 {
  let h = (value ^ (value >> 16)) * 0x21f0aaad;
  h = (h ^ (h >> 15)) * 0x735a2d97;
  return h ^ (h >> 15);
}

export function seek(random: RandomState, seed: u32, stream: u32, index: u32): void {
  const key = mix(mix(seed + GOLDEN) + stream);
  random.high = mix(key ^ mix(index + GOLDEN));
  random.low = mix(random.high + mix(index ^ key));
}

// @inline
function bits(random: RandomState): i32 {
  random.low += GOLDEN;
  return mix(mix(random.low) ^ random.high);
}

function uniform(random: RandomState): f64 {
  return (<f64>(<u32>bits(random)) + 0.5) / 4294967296.0;
}

function bell(x: f64): f64 {
  return Math.exp((-x * x) / 2);
}

export function normal(random: RandomState): f64 {
  while (true) {
    const drawn = bits(random);
    const layer = drawn & (ZIGGURAT_LAYERS - 1);
    const outer = doubleAt(random.edges, layer);
    const inner = doubleAt(random.edges, layer + 1);
    const x = ((<f64>(drawn >> 7) + 0.5) / 16777216.0) * outer;
    if (abs(x) < inner) return x;
    while (layer === 0) {
      const beyond = -Math.log(uniform(random)) / inner;
      if (-2 * Math.log(uniform(random)) > beyond * beyond) return copysign(inner + beyond, x);
    }
    const below = bell(outer);
    if (below + uniform(random) * (bell(inner) - below) < bell(x)) return x;
  }
}
