/**
 * Counter-based random numbers. A number depends only on the seed, the stream, the index of its particle and its
 * position in that particle's sequence, so the way particles are shared out never changes it. `kernels/random.ts`
 * draws the same Gaussian numbers.
 */
import { ZIGGURAT_LAYERS as LAYERS } from "../compute/generated/kernels.ts";

/** A 32-bit mixing function in which every input bit affects every output bit. */
function mix(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  h = Math.imul(h ^ (h >>> 15), 0x735a2d97);
  return h ^ (h >>> 15);
}

const GOLDEN = 0x9e3779b9;

function bell(x: number): number {
  return Math.exp((-x * x) / 2);
}

/** 128 layers of equal area cover the half bell. The lowest includes the tail. */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;
export const LAYER_EDGES: Float64Array = new Float64Array(LAYERS + 1);
LAYER_EDGES.set([AREA / bell(TAIL), TAIL]);
for (let i = 2; i < LAYERS; i++)
  LAYER_EDGES[i] = Math.sqrt(-2 * Math.log(AREA / LAYER_EDGES[i - 1] + bell(LAYER_EDGES[i - 1])));

export class Random {
  private readonly key: number;
  private high: number = 0;
  private low: number = 0;

  constructor(seed: number, stream: number = 0) {
    this.key = mix(mix(seed + GOLDEN) + stream);
    this.seek(0);
  }

  /** Moves to the start of the sequence of one particle. */
  seek(index: number): void {
    this.high = mix(this.key ^ mix(index + GOLDEN));
    this.low = mix(this.high + mix(index ^ this.key));
  }

  /** Uniform in (0, 1), ends excluded, on a grid of 2⁻³². */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) * 2 ** -32;
  }

  /** Gaussian with mean 0 and variance 1, by the ziggurat of G. Marsaglia and W. W. Tsang, J. Stat. Softw. 5, 8 (2000). */
  normal(): number {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const x = ((bits >> 7) + 0.5) * 2 ** -24 * LAYER_EDGES[layer];
    return Math.abs(x) < LAYER_EDGES[layer + 1] ? x : this.normalAtEdge(layer, x);
  }

  private normalAtEdge(layer: number, x: number): number {
    if (layer > 0) {
      const [below, above] = [bell(LAYER_EDGES[layer]), bell(LAYER_EDGES[layer + 1])];
      return below + this.uniform() * (above - below) < bell(x) ? x : this.normal();
    }
    for (;;) {
      const beyond = -Math.log(this.uniform()) / TAIL;
      if (-2 * Math.log(this.uniform()) > beyond * beyond) return Math.sign(x) * (TAIL + beyond);
    }
  }

  private bits(): number {
    this.low = (this.low + GOLDEN) | 0;
    return mix(mix(this.low) ^ this.high);
  }
}
