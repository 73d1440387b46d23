/**
 * Counter-based random numbers. A number depends only on the seed, the stream, the index of its particle and its
 * position in that particle's sequence, so the way particles are shared out never changes it.
 */

/** A 32-bit mixing function in which every input bit affects every output bit. */
function mix(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  h = Math.imul(h ^ (h >>> 15), 0x735a2d97);
  return h ^ (h >>> 15);
}

const GOLDEN = 0x9e3779b9;

export class Random {
  private readonly key: number;
  private high: number = 0;
  private low: number = 0;
  private spare: number = Number.NaN;

  constructor(seed: number, stream: number = 0) {
    this.key = mix(mix(seed + GOLDEN) + stream);
    this.seek(0);
  }

  /** Moves to the start of the sequence of one particle. */
  seek(index: number): void {
    this.high = mix(this.key ^ mix(index + GOLDEN));
    this.low = mix(this.high + mix(index ^ this.key));
    this.spare = Number.NaN;
  }

  /** Uniform in (0, 1), ends excluded, on a grid of 2⁻⁵². */
  uniform(): number {
    this.low = (this.low + GOLDEN) | 0;
    const first = mix(mix(this.low) ^ this.high);
    const second = mix(first + this.low);
    return ((first >>> 0) * 2 ** 20 + (second >>> 12) + 0.5) * 2 ** -52;
  }

  /** Gaussian with mean 0 and variance 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spare;
    this.spare = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const s = u * u + v * v;
      if (s >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(s)) / s);
      this.spare = v * factor;
      return u * factor;
    }
  }
}
