/** The Fourier series of a field on the axis, over one period. */
import type { FourierProfile } from "./profile.ts";

export interface FourierFit {
  readonly profile: FourierProfile;
  readonly harmonics: number;
  /** Over the points at which it was checked, relative to the peak of the field. */
  readonly maxError: number;
  readonly rmsError: number;
}

export interface FitRequest {
  readonly field: (z: number) => number;
  readonly from: number;
  readonly to: number;
  /** Where the field is known, and so where the series is checked. */
  readonly knownAt: readonly number[];
  /** Harmonics are added until the largest error is within this, or there are `maxHarmonics`. */
  readonly tolerance: number;
  readonly maxHarmonics: number;
}

const QUADRATURE_POINTS = 8192;

export function fitFourier({ field, from, to, knownAt, tolerance, maxHarmonics }: FitRequest): FourierFit {
  const period = to - from;
  const centre = (from + to) / 2;
  const nodes = Array.from({ length: QUADRATURE_POINTS }, (_, j) => ((j + 0.5) / QUADRATURE_POINTS - 0.5) * period);
  const values = nodes.map((u) => field(centre + u));
  const project = (wave: (angle: number) => number, k: number): number =>
    (2 * values.reduce((sum, value, j) => sum + value * wave(k * nodes[j]), 0)) / QUADRATURE_POINTS;

  const coefficients = [project(Math.cos, 0)];
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE);
  let residuals = knownAt.map((z) => field(z) - coefficients[0] / 2);
  for (let harmonics = 0; ; harmonics++) {
    const maxError = residuals.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / peak;
    if (maxError <= tolerance || harmonics === maxHarmonics) {
      const rmsError = Math.sqrt(residuals.reduce((sum, value) => sum + (value / peak) ** 2, 0) / residuals.length);
      return { profile: { kind: "fourier", coefficients, period, centre }, harmonics, maxError, rmsError };
    }
    const k = (2 * Math.PI * (harmonics + 1)) / period;
    const [a, b] = [project(Math.cos, k), project(Math.sin, k)];
    coefficients.push(a, b);
    residuals = residuals.map(
      (value, i) => value - a * Math.cos(k * (knownAt[i] - centre)) - b * Math.sin(k * (knownAt[i] - centre)),
    );
  }
}
