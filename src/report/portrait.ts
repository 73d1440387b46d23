/** The living particles at one instant, in the coordinates that a report shows, and their slices. */
import { ALIVE, type ParticleSet } from "../beam/particle-set.ts";
import { extent, sum } from "../beam/particles.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";

const COLUMNS = ["x", "px", "y", "py", "z", "energy", "speed", "weight"] as const;

/** `z` and `energy` (eV) are counted from their means, and `speed` is dz/dt. */
export interface Portrait extends Readonly<Record<(typeof COLUMNS)[number], Float64Array>> {
  /** In C, without its sign. The weights add up to 1. */
  readonly charge: number;
}

export type Profiles = Readonly<Record<"z" | "current" | "normEmitX" | "normEmitY" | "sigmaEnergy", number[]>>;

/** A slice with fewer particles shows only its current. */
const LEAST_IN_SLICE = 10;

function meanOf(values: Float64Array, weight: Float64Array): number {
  // About the first value, so that equal values have exactly their own mean.
  let total = 0;
  for (let i = 0; i < values.length; i++) total += weight[i] * (values[i] - values[0]);
  return values[0] + total;
}

/** Particles that were recorded at different times drift to their mean time. Undefined if none is alive. */
export function portraitOf(set: ParticleSet): Portrait | undefined {
  const { status, px, py, pz } = set;
  const alive = new Int32Array(status.length);
  let count = 0;
  for (let i = 0; i < status.length; i++) if (status[i] === ALIVE) alive[count++] = i;
  if (count === 0) return undefined;
  const living = (values: Float64Array): Float64Array => {
    const kept = new Float64Array(count);
    for (let n = 0; n < count; n++) kept[n] = values[alive[n]];
    return kept;
  };
  const [x, y, z, t, weight] = [set.x, set.y, set.z, set.t, set.weight].map(living);
  const charge = sum(weight);
  for (let n = 0; n < count; n++) weight[n] = charge > 0 ? weight[n] / charge : 1 / count;

  const time = meanOf(t, weight);
  const [energy, speed] = [new Float64Array(count), new Float64Array(count)];
  for (let n = 0; n < count; n++) {
    const i = alive[n];
    const squared = px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i];
    const gamma = Math.sqrt(1 + squared);
    const flight = (SPEED_OF_LIGHT * (time - t[n])) / gamma;
    x[n] += px[i] * flight;
    y[n] += py[i] * flight;
    z[n] += pz[i] * flight;
    energy[n] = (set.species.mass * squared) / (1 + gamma);
    speed[n] = (SPEED_OF_LIGHT * pz[i]) / gamma;
  }
  for (const values of [z, energy]) {
    const mean = meanOf(values, weight);
    for (let n = 0; n < count; n++) values[n] -= mean;
  }
  return { x, px: living(px), y, py: living(py), z, energy, speed, weight, charge };
}

/** Slices of equal length from tail to head. None if the bunch has no length. */
export function profilesOf(portrait: Portrait): Profiles {
  const { z, weight, charge } = portrait;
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
  const emittances = ([aa, ab, bb]: Float64Array[]): number[] => roots((s) => aa[s] * bb[s] - ab[s] ** 2);
  const [energyVariance] = moments(portrait.energy, z);
  return {
    z: Array.from(counts, (_, s) => tail + (s + 0.5) * length),
    current: Array.from(sums(portrait.speed), (flux) => Math.abs(charge * flux) / length),
    normEmitX: emittances(moments(portrait.x, portrait.px)),
    normEmitY: emittances(moments(portrait.y, portrait.py)),
    sigmaEnergy: roots((s) => energyVariance[s]),
  };
}
