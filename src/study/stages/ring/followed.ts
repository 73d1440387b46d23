/** Particles of a ring's beam that are followed one by one, for tunes and Poincaré sections. They disturb nothing. */

import type { Bunch } from "../../../beam/bunch.ts";
import { COORDINATES } from "../../../beam/particles.ts";
import type { Moments } from "../../../beam/statistics.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import { fromEachRank, holdingOf } from "../../../compute/ranks.ts";
import { goldenFraction } from "../../../numerics/quasi-random.ts";
import type { Signal } from "../../../numerics/tunes.ts";
import { RecentTurns } from "../turns.ts";

/** The places of a fair sample. */
export function sampleOf(communicator: Communicator, { particles, count }: Bunch, wanted: number): number[] {
  const { start, total } = holdingOf(communicator, count);
  const size = Math.min(wanted, total);
  const stride = total / size;
  const indices = Array.from({ length: size }, (_, i) => Math.floor(stride * (i + goldenFraction(i))));
  const places = Float64Array.from(new Set(indices), (index) => particles.place[index - start] ?? 0);
  communicator.sum(places);
  return [...places];
}

/** In rms sizes, of the outermost probe. */
const REACH = 2.5;

/** The places of the particles whose amplitudes in both x and y are nearest to even steps, from the core outwards. */
export function probesOf(
  communicator: Communicator,
  { particles, count }: Bunch,
  moments: Moments,
  wanted: number,
): number[] {
  const { mean, covariance } = moments;
  const amplitudes = [0, 2].map((q) => {
    const [xx, xp, pp] = [covariance[q][q], covariance[q][q + 1], covariance[q + 1][q + 1]];
    const momenta = particles[COORDINATES[q + 1]];
    return particles[COORDINATES[q]].map((position, i) => {
      const [x, p] = [position - mean[q], momenta[i] - mean[q + 1]];
      return Math.sqrt((pp * x * x - 2 * xp * x * p + xx * p * p) / (xx * pp - xp * xp)) || 0;
    });
  });
  const chosen = new Set<number>();
  for (let probe = 1; probe <= Math.min(wanted, moments.count); probe++) {
    const aim = (REACH * probe) / wanted;
    let [best, least] = [0, Number.POSITIVE_INFINITY];
    for (let i = 0; i < count; i++) {
      const miss = (amplitudes[0][i] - aim) ** 2 + (amplitudes[1][i] - aim) ** 2;
      if (miss < least && !chosen.has(particles.place[i])) [best, least] = [i, miss];
    }
    const misses = fromEachRank(communicator, least);
    chosen.add(communicator.share(particles.place[best], misses.indexOf(misses.reduce((a, b) => Math.min(a, b)))));
  }
  return [...chosen];
}

/** A 1 if the particle lives, its id, and its coordinates. */
const ROW = 8;

/** Whichever rank holds a particle, all keep its record. */
export class Followed {
  readonly places: readonly number[];
  /** x, px, y and py of each. */
  readonly recent: RecentTurns;
  private readonly communicator: Communicator;
  private indices: number[];
  private readonly values: Float64Array;
  private readonly table: Float64Array;

  constructor(communicator: Communicator, places: readonly number[], turns: number, saved?: Float64Array) {
    this.communicator = communicator;
    this.places = places;
    this.indices = places.map(() => 0);
    this.values = new Float64Array(4 * places.length);
    this.table = new Float64Array(ROW * places.length);
    this.recent = new RecentTurns(this.values.length, turns, saved);
  }

  /** The id and the coordinates of each particle, or nothing once it is lost. */
  read(bunch: Bunch): (number[] | undefined)[] {
    const table = this.gather(bunch);
    return this.places.map((_, n) => (table[ROW * n] ? [...table.subarray(ROW * n + 1, ROW * (n + 1))] : undefined));
  }

  /** For a file: the turn, the id and the coordinates of those that are not lost. */
  rows(bunch: Bunch, turn: number): number[][] {
    return this.read(bunch).flatMap((row) => (row ? [[turn, ...row]] : []));
  }

  /** `dispersion` is taken off, or synchrotron motion would outweigh a small betatron oscillation. */
  record(bunch: Bunch, dispersion: readonly number[] = [0, 0, 0, 0]): void {
    const table = this.gather(bunch);
    for (let n = 0, at = 0; at < table.length; n++, at += ROW) {
      for (let a = 0; a < 4; a++)
        this.values[4 * n + a] = table[at] ? table[at + 2 + a] - dispersion[a] * table[at + ROW - 1] : Number.NaN;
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

  /** Where each is in this rank's share now, or −1. */
  private locate({ particles: { place } }: Bunch): readonly number[] {
    if (this.indices.every((index, n) => index < 0 || place[index] === this.places[n])) return this.indices;
    const wanted = new Map(this.places.map((each, n) => [each, n]));
    this.indices.fill(-1);
    for (let i = 0; i < place.length; i++) {
      const n = wanted.get(place[i]);
      if (n !== undefined) this.indices[n] = i;
    }
    return this.indices;
  }

  private gather(bunch: Bunch): Float64Array {
    const table = this.table.fill(0);
    const columns = [bunch.particles.id, ...COORDINATES.map((name) => bunch.particles[name])];
    const indices = this.locate(bunch);
    for (let n = 0; n < indices.length; n++) {
      if (indices[n] < 0) continue;
      table[ROW * n] = 1;
      for (let k = 0; k < columns.length; k++) table[ROW * n + 1 + k] = columns[k][indices[n]];
    }
    this.communicator.sum(table);
    return table;
  }
}
