/** Samplers for the shapes from which bunches are made. Each draws one value or point from a particle's sequence. */
import type { Random } from "../numerics/random.ts";

/** Fills `point` uniformly on the sphere of the given radius, in as many dimensions as it has. */
export function onSphere(random: Random, radius: number, point: Float64Array): void {
  let square = 0;
  for (let i = 0; i < point.length; i++) {
    point[i] = random.normal();
    square += point[i] * point[i];
  }
  const scale = radius / Math.sqrt(square);
  for (let i = 0; i < point.length; i++) point[i] *= scale;
}

export function inBall(random: Random, radius: number, point: Float64Array): void {
  onSphere(random, radius * Math.exp(Math.log(random.uniform()) / point.length), point);
}

/** The radius in the unit disc for a density (1 − r²)^power: 0 is uniform, ½ a half circle and 1 a parabola. */
export function discRadius(random: Random, power: number): number {
  return Math.sqrt(1 - random.uniform() ** (1 / (power + 1)));
}

/** The radius of a round Gaussian of unit rms in each plane, cut at `limit`. */
export function gaussianRadius(random: Random, limit: number = Number.POSITIVE_INFINITY): number {
  return Math.sqrt(-2 * Math.log1p(random.uniform() * Math.expm1((-limit * limit) / 2)));
}

/** A Gaussian of unit rms, cut at ±limit. The limit should not be much below 1. */
export function cutGaussian(random: Random, limit: number): number {
  for (;;) {
    const value = random.normal();
    if (Math.abs(value) <= limit) return value;
  }
}

/** The edge of a flat top: its length, and its height at a distance from the top, both in units of its scale. */
const RAMPS = {
  linear: { length: 1, height: (d: number): number => 1 - d },
  gaussian: { length: 2, height: (d: number): number => Math.exp(-d * d) },
  cosine: { length: 1, height: (d: number): number => (1 + Math.cos(Math.PI * d)) / 2 },
} as const;

export interface FlatTop {
  readonly top: number;
  readonly ramp: keyof typeof RAMPS;
  readonly rampScale: number;
}

export function flatTopLength({ top, ramp, rampScale }: FlatTop): number {
  return top + 2 * RAMPS[ramp].length * rampScale;
}

/** A position from 0 to the full length of a flat top between two ramps. */
export function inFlatTop(random: Random, shape: FlatTop): number {
  const length = flatTopLength(shape);
  for (;;) {
    const position = length * random.uniform();
    const beyond = Math.abs(position - length / 2) - shape.top / 2;
    if (beyond <= 0 || random.uniform() < RAMPS[shape.ramp].height(beyond / shape.rampScale)) return position;
  }
}
