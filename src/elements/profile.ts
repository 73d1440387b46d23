/** The shape of a field along the axis, and its table for the kernels. z counts from the entrance of the element. */
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";

/** a₀/2 + Σ aₙ·cos(2πn·u/period) + bₙ·sin(2πn·u/period), with u = z − centre. It repeats for ever. */
export interface FourierProfile {
  readonly kind: "fourier";
  /** a₀, a₁, b₁, a₂, … */
  readonly coefficients: readonly number[];
  readonly period: number;
  readonly centre: number;
}

/** Evenly spaced rows of a value and its first three derivatives. Each column is interpolated linearly. */
export interface SampledProfile {
  readonly kind: "sampled";
  readonly rows: Float64Array;
  readonly from: number;
  readonly to: number;
  readonly periodic: boolean;
}

export type Profile = FourierProfile | SampledProfile;

/** Cubics on this many intervals per wavelength give the highest harmonic to 2.4e-7, and the lower ones far better. */
const INTERVALS_PER_WAVELENGTH = 64;
const FEWEST_INTERVALS = 1024;

/** The series and its first four derivatives at `count` even steps over one period, starting at the centre. */
function sampleSeries({ coefficients, period }: FourierProfile, count: number): Float64Array {
  const cosines = Float64Array.from({ length: count }, (_, j) => Math.cos((2 * Math.PI * j) / count));
  const sines = Float64Array.from({ length: count }, (_, j) => cosines[(j + (3 * count) / 4) % count]);
  const samples = new Float64Array(5 * count);
  for (let j = 0; j < count; j++) samples[5 * j] = coefficients[0] / 2;
  for (let n = 1; 2 * n - 1 < coefficients.length; n++) {
    addHarmonic(
      samples,
      cosines,
      sines,
      n,
      (2 * Math.PI * n) / period,
      coefficients[2 * n - 1],
      coefficients[2 * n] ?? 0,
    );
  }
  return samples;
}

function addHarmonic(
  samples: Float64Array,
  cosines: Float64Array,
  sines: Float64Array,
  n: number,
  k: number,
  a: number,
  b: number,
): void {
  for (let at = 0, turn = 0; at < samples.length; at += 5) {
    const even = a * cosines[turn] + b * sines[turn];
    const odd = k * (b * cosines[turn] - a * sines[turn]);
    samples[at] += even;
    samples[at + 1] += odd;
    samples[at + 2] -= k * k * even;
    samples[at + 3] -= k * k * odd;
    samples[at + 4] += k * k * k * k * even;
    turn += n;
    if (turn >= cosines.length) turn -= cosines.length;
  }
}

/** Cubics indexed (interval, power, derivative), in the fraction of the interval. */
export interface Cubics {
  readonly cubics: Float64Array;
  readonly offset: number;
  readonly span: number;
  readonly periodic: boolean;
}

function hermiteCubics(profile: FourierProfile): Cubics {
  const count = Math.max(FEWEST_INTERVALS, INTERVALS_PER_WAVELENGTH * (profile.coefficients.length >> 1));
  const samples = sampleSeries(profile, count);
  const step = profile.period / count;
  const cubics = new Float64Array(16 * count);
  for (let j = 0; j < count; j++) {
    for (let order = 0; order < 4; order++) {
      const here = 5 * j + order;
      const next = 5 * ((j + 1) % count) + order;
      const rise = samples[next] - samples[here];
      cubics[16 * j + order] = samples[here];
      cubics[16 * j + 4 + order] = step * samples[here + 1];
      cubics[16 * j + 8 + order] = 3 * rise - step * (2 * samples[here + 1] + samples[next + 1]);
      cubics[16 * j + 12 + order] = step * (samples[here + 1] + samples[next + 1]) - 2 * rise;
    }
  }
  return { cubics, offset: profile.centre, span: profile.period, periodic: true };
}

function straightLines({ rows, from, to, periodic }: SampledProfile): Cubics {
  const cubics = new Float64Array(4 * (rows.length - 4));
  for (let value = 0; value < rows.length - 4; value++) {
    const at = 16 * (value >> 2) + (value % 4);
    cubics[at] = rows[value];
    cubics[at + 4] = rows[value + 4] - rows[value];
  }
  return { cubics, offset: from, span: to - from, periodic };
}

const tables: WeakMap<Profile, Cubics> = new WeakMap();

function cubicsOf(profile: Profile): Cubics {
  if (!tables.has(profile))
    tables.set(profile, profile.kind === "fourier" ? hermiteCubics(profile) : straightLines(profile));
  return tables.get(profile) as Cubics;
}

export function tabulate(arena: Arena, profile: Profile): Struct<"ProfileTable"> {
  const { cubics, offset, span, periodic } = cubicsOf(profile);
  const intervals = cubics.length / 16;
  return arena.struct("ProfileTable", {
    offset,
    intervals,
    intervalsPerMetre: intervals / span,
    periodic,
    cubics: arena.shared(cubics),
  });
}

/** The derivative of the given order (0 to 3) at one place, for diagnostics. */
export function profileAt(profile: Profile, z: number, order: number = 0): number {
  const { cubics, offset, span, periodic } = cubicsOf(profile);
  const intervals = cubics.length / 16;
  const turns = (z - offset) / span;
  const u = intervals * (periodic ? turns - Math.floor(turns) : turns);
  const interval = Math.max(0, Math.min(Math.floor(u), intervals - 1));
  return [12, 8, 4, 0].reduce((sum, power) => sum * (u - interval) + cubics[16 * interval + power + order], 0);
}
