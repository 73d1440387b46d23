/** A bunch as it crosses a plane, between the laboratory's particles and the slices of a free-electron laser. */
import { ALIVE, type ParticleSet } from "../../beam/particle-set.ts";
import { extent } from "../../beam/particles.ts";
import { InputError } from "../../errors.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Optics, Twiss } from "../matching.ts";

/** `s` is c times the time by which a particle is early. `charge` is in C, without its sign. */
export type Macroparticles = Readonly<Record<"s" | "gamma" | "x" | "px" | "y" | "py" | "charge", Float64Array>>;

/** Where and when s = 0 crosses. */
export interface Crossing {
  readonly z: number;
  readonly t: number;
}

export function weightedMean(weight: Float64Array, value: (i: number) => number): number {
  let [sum, total] = [0, 0];
  for (let i = 0; i < weight.length; i++) {
    sum += weight[i] * value(i);
    total += weight[i];
  }
  return sum / total;
}

/** The live particles, each moved along a straight line to the plane of their mean z. Their mean s is zero. */
export function atPlane(set: ParticleSet): { bunch: Macroparticles; crossing: Crossing } {
  const { mass, charge: sign } = set.species;
  if (Math.abs(mass / ELECTRON_MASS - 1) > 1e-3 || Math.abs(sign) !== 1) {
    throw new InputError(
      `a free-electron laser needs electrons or positrons, not a mass of ${mass} eV and a charge of ${sign} e`,
    );
  }
  const kept = Int32Array.from(set.x.keys()).filter((i) => set.status[i] === ALIVE && set.weight[i] > 0);
  if (kept.length === 0) throw new InputError("the bunch has no live particle with a charge, and so no current");
  const [x, px, y, py, z, pz, t, charge] = [set.x, set.px, set.y, set.py, set.z, set.pz, set.t, set.weight].map(
    (values) => new Float64Array(kept.length).map((_, i) => values[kept[i]]),
  );
  const backward = pz.findIndex((value) => !(value > 0));
  if (backward >= 0) {
    throw new InputError(`particle ${kept[backward] + 1} does not move forwards: its βγ along z is ${pz[backward]}`);
  }
  const gamma = pz.map((_, i) => Math.sqrt(1 + px[i] ** 2 + py[i] ** 2 + pz[i] ** 2));
  const plane = weightedMean(charge, (i) => z[i]);
  const [firstTime] = t;
  const s = z.map((_, i) => ((z[i] - plane) * gamma[i]) / pz[i] - SPEED_OF_LIGHT * (t[i] - firstTime));
  const centre = weightedMean(charge, (i) => s[i]);
  for (let i = 0; i < s.length; i++) {
    s[i] -= centre;
    x[i] += ((plane - z[i]) * px[i]) / pz[i];
    y[i] += ((plane - z[i]) * py[i]) / pz[i];
  }
  return { bunch: { s, gamma, x, px, y, py, charge }, crossing: { z: plane, t: firstTime - centre / SPEED_OF_LIGHT } };
}

/** All at the time of the crossing, moved there along straight lines. */
export function inLaboratory(
  { s, gamma, x, px, y, py, charge }: Macroparticles,
  crossing: Crossing,
  species: ParticleSet["species"] = { mass: ELECTRON_MASS, charge: -1 },
): ParticleSet {
  const pz = gamma.map((value, i) => Math.sqrt(value * value - 1 - px[i] ** 2 - py[i] ** 2));
  const moved = (momentum: Float64Array, from: (i: number) => number): Float64Array =>
    momentum.map((value, i) => from(i) + (s[i] * value) / gamma[i]);
  return {
    species,
    x: moved(px, (i) => x[i]),
    y: moved(py, (i) => y[i]),
    z: moved(pz, () => crossing.z),
    px,
    py,
    pz,
    t: new Float64Array(s.length).fill(crossing.t),
    weight: charge,
    status: new Int32Array(s.length).fill(ALIVE),
  };
}

export interface Adjustment {
  /** The means to which the bunch is moved. Those left out stay. */
  readonly centre?: Partial<Record<"gamma" | "x" | "px" | "y" | "py", number>>;
  /** The optics to which it is mapped linearly about its centre, keeping its emittances. */
  readonly match?: Partial<Optics>;
  /** The part that is measured, in fractions of the length from the tail. The rest follows it. */
  readonly part?: readonly [from: number, to: number];
}

function matched(
  position: Float64Array,
  momentum: Float64Array,
  weight: Float64Array,
  gamma: number,
  to: Twiss,
): Float64Array[] {
  const [centre, drift] = [position, momentum].map((values) => weightedMean(weight, (i) => values[i]));
  const xx = weightedMean(weight, (i) => (position[i] - centre) ** 2);
  const xp = weightedMean(weight, (i) => (position[i] - centre) * (momentum[i] - drift));
  const pp = weightedMean(weight, (i) => (momentum[i] - drift) ** 2);
  const emittance = Math.sqrt(xx * pp - xp * xp);
  if (!(emittance > 1e-7 * Math.sqrt(xx * pp))) throw new InputError("a bunch without emittance cannot be matched");
  const scale = Math.sqrt((emittance * to.beta) / (gamma * xx));
  const shear = xp / xx / scale + (to.alpha * gamma * scale) / to.beta;
  return [
    position.map((value) => centre + scale * (value - centre)),
    momentum.map((value, i) => drift + (value - drift) / scale - shear * (position[i] - centre)),
  ];
}

export function adjusted(
  bunch: Macroparticles,
  { centre = {}, match = {}, part = [0, 1] }: Adjustment,
): Macroparticles {
  const [tail, head] = extent(bunch.s);
  const weight = bunch.charge.map((charge, i) => {
    const fraction = (bunch.s[i] - tail) / (head - tail) || 0;
    return fraction >= part[0] && fraction <= part[1] ? charge : 0;
  });
  if (!weight.some((charge) => charge > 0)) {
    throw new InputError(`the part of the bunch from ${part[0]} to ${part[1]} of its length has no charge to measure`);
  }
  const result = { ...bunch };
  for (const name of ["gamma", "x", "px", "y", "py"] as const) {
    const target = centre[name];
    if (target === undefined) continue;
    const shift = target - weightedMean(weight, (i) => bunch[name][i]);
    result[name] = bunch[name].map((value) => value + shift);
  }
  const gamma = weightedMean(weight, (i) => result.gamma[i]);
  if (match.x) [result.x, result.px] = matched(result.x, result.px, weight, gamma, match.x);
  if (match.y) [result.y, result.py] = matched(result.y, result.py, weight, gamma, match.y);
  return result;
}
