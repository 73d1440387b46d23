/** The beam's charge per length as a sum of Gaussians: Qiang 2025, Eq. (55), with shares that add up to 1. */
import type { Bunch } from "../../../beam/bunch.ts";
import { Reduction } from "../../../beam/reduction.ts";
import type { Engine } from "../../../compute/engine.ts";
import { LINE_BINS, LINE_TERM_DOUBLES, PARTICLES_PER_TASK } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";

export interface Wavelet {
  readonly share: number;
  readonly centre: number;
  /** Its rms length. */
  readonly size: number;
}

export const MAX_WAVELETS = 32;
const ROUNDS = 40;
/** The histogram spans this many rms lengths to each side. */
const SPAN = 6;

/** The one Gaussian with the same mean and rms. */
export function envelopeOf(wavelets: readonly Wavelet[]): Wavelet {
  const centre = wavelets.reduce((total, { share, centre }) => total + share * centre, 0);
  const variance = wavelets.reduce((total, w) => total + w.share * (w.size ** 2 + (w.centre - centre) ** 2), 0);
  return { share: 1, centre, size: Math.sqrt(variance) };
}

/**
 * Writes the `set`-th set of terms for the kernel `lineShape`: the wavelets with `spread` added to their variances, or
 * with an even `order`, their derivative of that order.
 */
export function writeWavelets(
  terms: Float64Array,
  wavelets: readonly Wavelet[],
  { set = 0, spread = 0, order = 0 }: { set?: number; spread?: number; order?: number } = {},
): void {
  let at = LINE_TERM_DOUBLES * wavelets.length * set;
  for (const { share, centre, size } of wavelets) {
    const rate = 1 / Math.sqrt(size * size + spread);
    terms[at++] = centre;
    terms[at++] = rate;
    terms[at++] = (share * rate ** (order + 1)) / Math.sqrt(2 * Math.PI);
  }
}

/** Expectation-maximisation on a histogram of unit sum, in units of its spacing. It starts from the quantiles. */
function fitMixture(bins: readonly number[], count: number): Wavelet[] {
  let wavelets = Array.from({ length: count }, (_, j): Wavelet => {
    let bin = 0;
    let rest = (j + 0.5) / count;
    while (bin < bins.length - 1 && rest > bins[bin]) rest -= bins[bin++];
    return { share: 1 / count, centre: bin - 0.5 + rest / bins[bin], size: bins.length / (SPAN * (count + 1)) };
  });
  const heights = new Float64Array(count);
  for (let round = 0; round < ROUNDS; round++) {
    const sums = new Float64Array(3 * count);
    for (let bin = 0; bin < bins.length; bin++) {
      if (bins[bin] === 0) continue;
      let total = 0;
      for (let j = 0; j < count; j++) {
        const { share, centre, size } = wavelets[j];
        heights[j] = (share / size) * Math.exp(-0.5 * ((bin - centre) / size) ** 2) + 1e-200;
        total += heights[j];
      }
      for (let j = 0; j < count; j++) {
        const part = (bins[bin] * heights[j]) / total;
        sums[3 * j] += part;
        sums[3 * j + 1] += part * bin;
        sums[3 * j + 2] += part * bin * bin;
      }
    }
    wavelets = wavelets.map((_, j) => {
      const [share, centre] = [sums[3 * j], sums[3 * j + 1] / sums[3 * j]];
      // No wavelet may be narrower than a bin.
      return { share, centre, size: Math.sqrt(Math.max(1, sums[3 * j + 2] / share - centre * centre)) };
    });
  }
  return wavelets;
}

/** Fits wavelets to a bunch. It keeps nothing from one fit to the next, so a resumed run has the same bits. */
export class LineFit {
  private readonly engine: Engine;
  private readonly arena: Arena;
  private reports: Float64Array = new Float64Array(0);

  constructor(engine: Engine, arena: Arena) {
    this.engine = engine;
    this.arena = arena;
  }

  fit(bunch: Bunch, envelope: Wavelet, count: number): Wavelet[] {
    if (count === 1) return [envelope];
    const needed = LINE_BINS * Math.ceil(bunch.capacity / PARTICLES_PER_TASK);
    if (this.reports.length < needed) this.reports = this.arena.doubles(needed);
    const [from, spacing] = [envelope.centre - SPAN * envelope.size, (2 * SPAN * envelope.size) / (LINE_BINS - 1)];
    this.engine.parallel("binLine", bunch.tasks, bunch.struct, from, spacing, this.reports);
    const { sums } = new Reduction(LINE_BINS, 0).include(this.reports, bunch.tasks).across(this.engine.communicator);
    const charge = sums.reduce((total, value) => total + value);
    return fitMixture(
      sums.map((value) => value / charge),
      count,
    ).map(({ share, centre, size }) => ({ share, centre: from + centre * spacing, size: size * spacing }));
  }
}
