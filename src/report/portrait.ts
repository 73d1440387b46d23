/** The living particles at one instant, in the coordinates that a report shows, and their slices. */
import type { ParticleSet } from "../beam/particle-set.ts";
import { extent, sum } from "../beam/particles.ts";
import { alive, atTime, meanInFlight } from "../beam/snapshots.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";

const COLUMNS = ["x", "px", "y", "py", "z", "energy", "speed", "weight"] as const;

/** `z` and `energy` (eV) are counted from their means, momenta are in eV/c, and `speed` is dz/dt. */
export interface Portrait extends Readonly<Record<(typeof COLUMNS)[number], Float64Array>> {
  /** In C, without its sign. The weights add up to 1. */
  readonly charge: number;
  readonly mass: number;
}

export type Profiles = Readonly<Record<"z" | "current" | "normEmitX" | "normEmitY" | "sigmaEnergy", number[]>>;

/** A slice with fewer particles shows only its current. */
const LEAST_IN_SLICE = 10;

/** (value + shift) × factor. The loops stand alone because each runs once, and small functions are compiled soonest. */
function mapped(values: Float64Array, shift: number, factor: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] + shift) * factor;
  return result;
}

/** γ − 1, and dz/dt. */
function motionOf({ px, py, pz }: ParticleSet): [kinetic: Float64Array, speed: Float64Array] {
  const kinetic = new Float64Array(px.length);
  const speed = new Float64Array(px.length);
  for (let i = 0; i < px.length; i++) {
    const squared = px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i];
    const gamma = Math.sqrt(1 + squared);
    kinetic[i] = squared / (1 + gamma);
    speed[i] = (SPEED_OF_LIGHT * pz[i]) / gamma;
  }
  return [kinetic, speed];
}

/** Particles that were recorded at different times drift to their mean time. Undefined if none is alive. */
export function portraitOf(particles: ParticleSet): Portrait | undefined {
  const living = alive(particles);
  if (living.x.length === 0) return undefined;
  const [first, last] = extent(living.t);
  const set = first === last ? living : atTime(living);
  const { mass } = set.species;
  const charge = sum(set.weight);
  const [kinetic, speed] = motionOf(set);
  return {
    ...{ x: set.x, y: set.y, speed, charge, mass },
    px: mapped(set.px, 0, mass),
    py: mapped(set.py, 0, mass),
    z: mapped(set.z, -meanInFlight(set, set.z), 1),
    energy: mapped(kinetic, -meanInFlight(set, kinetic), mass),
    weight: charge > 0 ? mapped(set.weight, 0, 1 / charge) : mapped(set.weight, 1, 1 / set.x.length),
  };
}

/** Slices of equal length from tail to head, as `slicesOf` defines them, but all in the same few passes. */
export function profilesOf(portrait: Portrait): Profiles {
  const { z, weight, charge, mass } = portrait;
  const [tail, head] = extent(z);
  const slices = head > tail ? Math.max(5, Math.min(60, Math.round(Math.sqrt(z.length) / 2.5))) : 0;
  const length = (head - tail) / slices;
  const sliceOf = new Int32Array(z.length);
  const [counts, weights] = [new Int32Array(slices), new Float64Array(slices)];
  for (let i = 0; i < z.length; i++) {
    sliceOf[i] = Math.min(slices - 1, Math.floor((z[i] - tail) / length));
    counts[sliceOf[i]]++;
    weights[sliceOf[i]] += weight[i];
  }
  const sums = (values: Float64Array): Float64Array => {
    const totals = new Float64Array(slices);
    for (let i = 0; i < z.length; i++) totals[sliceOf[i]] += weight[i] * values[i];
    return totals;
  };
  /** The variance of a, the covariance, and the variance of b. */
  const moments = (a: Float64Array, b: Float64Array): Float64Array[] => {
    const [meanA, meanB] = [a, b].map((values) => sums(values).map((total, s) => total / weights[s]));
    const [aa, ab, bb] = [0, 1, 2].map(() => new Float64Array(slices));
    for (let i = 0; i < z.length; i++) {
      const s = sliceOf[i];
      const da = a[i] - meanA[s];
      const db = b[i] - meanB[s];
      aa[s] += weight[i] * da * da;
      ab[s] += weight[i] * da * db;
      bb[s] += weight[i] * db * db;
    }
    return [aa, ab, bb].map((totals) => totals.map((total, s) => total / weights[s]));
  };
  const roots = (square: (slice: number) => number): number[] =>
    Array.from(counts, (count, s) => (count < LEAST_IN_SLICE ? Number.NaN : Math.sqrt(Math.max(0, square(s)))));
  const freedom = sums(weight).map((squares, s) => 1 - squares / weights[s] ** 2);
  const emittances = ([aa, ab, bb]: Float64Array[]): number[] =>
    roots((s) => (aa[s] * bb[s] - ab[s] ** 2) / (mass * freedom[s]) ** 2);
  const [energyVariance] = moments(portrait.energy, z);
  return {
    z: Array.from(counts, (_, s) => tail + (s + 0.5) * length),
    current: Array.from(sums(portrait.speed), (flux) => Math.abs(charge * flux) / length),
    normEmitX: emittances(moments(portrait.x, portrait.px)),
    normEmitY: emittances(moments(portrait.y, portrait.py)),
    sigmaEnergy: roots((s) => energyVariance[s]),
  };
}
