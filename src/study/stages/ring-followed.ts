/** Particles of a ring's beam that are followed one by one, for tunes and Poincaré sections. They disturb nothing. */

import type { Bunch } from "../../beam/bunch.ts";
import { COORDINATES } from "../../beam/particles.ts";
import type { Moments } from "../../beam/statistics.ts";
import { GOLDEN_SECTION } from "../../numerics/constants.ts";
import type { Signal } from "../../numerics/tunes.ts";
import { RecentTurns } from "./turns.ts";

/** The places of a fair sample. */
export function sampleOf({ particles, count }: Bunch, wanted: number): number[] {
  const size = Math.min(wanted, count);
  const stride = count / size;
  const indices = Array.from({ length: size }, (_, i) => Math.floor(stride * (i + ((i * GOLDEN_SECTION) % 1))));
  return [...new Set(indices)].map((index) => particles.place[index]);
}

/** In rms sizes, of the outermost probe. */
const REACH = 2.5;

/** The places of the particles whose amplitudes in both x and y are nearest to even steps, from the core outwards. */
export function probesOf({ particles, count }: Bunch, { mean, covariance }: Moments, wanted: number): number[] {
  const amplitudes = [0, 2].map((q) => {
    const [xx, xp, pp] = [covariance[q][q], covariance[q][q + 1], covariance[q + 1][q + 1]];
    const momenta = particles[COORDINATES[q + 1]];
    return particles[COORDINATES[q]].map((position, i) => {
      const [x, p] = [position - mean[q], momenta[i] - mean[q + 1]];
      return Math.sqrt((pp * x * x - 2 * xp * x * p + xx * p * p) / (xx * pp - xp * xp)) || 0;
    });
  });
  const chosen = new Set<number>();
  for (let probe = 1; probe <= Math.min(wanted, count); probe++) {
    const aim = (REACH * probe) / wanted;
    let [best, least] = [0, Number.POSITIVE_INFINITY];
    for (let i = 0; i < count; i++) {
      const miss = (amplitudes[0][i] - aim) ** 2 + (amplitudes[1][i] - aim) ** 2;
      if (miss < least && !chosen.has(i)) [best, least] = [i, miss];
    }
    chosen.add(best);
  }
  return [...chosen].map((index) => particles.place[index]);
}

export class Followed {
  readonly places: readonly number[];
  /** x, px, y and py of each. */
  readonly recent: RecentTurns;
  private indices: number[];
  private readonly values: Float64Array;

  constructor(places: readonly number[], turns: number, saved?: Float64Array) {
    this.places = places;
    this.indices = places.map(() => 0);
    this.values = new Float64Array(4 * places.length);
    this.recent = new RecentTurns(this.values.length, turns, saved);
  }

  /** Where each is in the bunch now, or −1 once it is lost. */
  locate({ particles: { place } }: Bunch): readonly number[] {
    if (this.indices.every((index, n) => index < 0 || place[index] === this.places[n])) return this.indices;
    const wanted = new Map(this.places.map((each, n) => [each, n]));
    this.indices.fill(-1);
    for (let i = 0; i < place.length; i++) {
      const n = wanted.get(place[i]);
      if (n !== undefined) this.indices[n] = i;
    }
    return this.indices;
  }

  /** `dispersion` is taken off, or synchrotron motion would outweigh a small betatron oscillation. */
  record(bunch: Bunch, dispersion: readonly number[] = [0, 0, 0, 0]): void {
    const { pz } = bunch.particles;
    const indices = this.locate(bunch);
    for (let a = 0; a < 4; a++) {
      const column = bunch.particles[COORDINATES[a]];
      for (let n = 0; n < indices.length; n++)
        this.values[4 * n + a] = indices[n] < 0 ? Number.NaN : column[indices[n]] - dispersion[a] * pz[indices[n]];
    }
    this.recent.add(this.values);
  }

  /** Of each particle, in plane 0 (x) or 1 (y). */
  signals(plane: number): Required<Signal>[] {
    return this.places.map((_, n) => ({
      position: this.recent.signal(4 * n + 2 * plane),
      momentum: this.recent.signal(4 * n + 2 * plane + 1),
    }));
  }
}
