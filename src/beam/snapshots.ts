/**
 * A bunch seen at one time, or as it crosses one plane. Particles go from one view to the other on straight lines, as
 * in free space. Only those in flight move, which have a positive status: the lost and the unborn stay where they are.
 */
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { ALIVE, type ParticleSet } from "./particle-set.ts";
import { COORDINATES, emptyParticles, type Particles, type Species } from "./particles.ts";

/** The particles whose index passes the test, in order. The set itself, if all do. */
export function select(set: ParticleSet, keep: (index: number) => boolean): ParticleSet {
  const indices = new Int32Array(set.x.length);
  let count = 0;
  for (let i = 0; i < indices.length; i++) if (keep(i)) indices[count++] = i;
  if (count === indices.length) return set;
  const pick = (values: ArrayLike<number>): Float64Array => {
    const picked = new Float64Array(count);
    for (let i = 0; i < count; i++) picked[i] = values[indices[i]];
    return picked;
  };
  return {
    species: set.species,
    x: pick(set.x),
    px: pick(set.px),
    y: pick(set.y),
    py: pick(set.py),
    z: pick(set.z),
    pz: pick(set.pz),
    t: pick(set.t),
    weight: pick(set.weight),
    status: new Int32Array(pick(set.status)),
    ...(set.id && { id: pick(set.id) }),
  };
}

export function alive(set: ParticleSet): ParticleSet {
  return select(set, (i) => set.status[i] === ALIVE);
}

/** The mean over the particles in flight, by charge if they have any. Exact if all are equal, and 0 if none flies. */
export function meanInFlight({ weight, status }: ParticleSet, values: Float64Array): number {
  const origin = values[status.findIndex((code) => code > 0)] ?? 0;
  let [charge, weighted, count, plain] = [0, 0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    if (status[i] <= 0) continue;
    charge += weight[i];
    weighted += weight[i] * (values[i] - origin);
    count++;
    plain += values[i] - origin;
  }
  return origin + (charge > 0 ? weighted / charge : plain / Math.max(1, count));
}

function drifted(set: ParticleSet, fixed: "t" | "z", target: number): ParticleSet {
  const { px, py, pz, status } = set;
  const from = set[fixed];
  if (from.every((value, i) => value === target || status[i] <= 0)) return set;
  const moved = { ...set, x: set.x.slice(), y: set.y.slice(), z: set.z.slice(), t: set.t.slice() };
  const { x, y, z, t, [fixed]: to } = moved;
  for (let i = 0; i < x.length; i++) {
    if (status[i] <= 0 || from[i] === target) continue;
    if (fixed === "z" && pz[i] === 0)
      throw new InputError(`particle ${i + 1} has pz = 0, so it never crosses the plane z = ${target} m`);
    const gamma = Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
    // c times the proper time of the flight.
    const length = (target - from[i]) * (fixed === "t" ? SPEED_OF_LIGHT / gamma : 1 / pz[i]);
    x[i] += px[i] * length;
    y[i] += py[i] * length;
    z[i] += pz[i] * length;
    t[i] += (gamma * length) / SPEED_OF_LIGHT;
    to[i] = target;
  }
  return moved;
}

/** By default at the mean time. */
export function atTime(set: ParticleSet, t: number = meanInFlight(set, set.t)): ParticleSet {
  return drifted(set, "t", t);
}

/** By default at the mean z. */
export function atPlane(set: ParticleSet, z: number = meanInFlight(set, set.z)): ParticleSet {
  return drifted(set, "z", z);
}

/** The live particles, at their mean time. */
export function toParticles(set: ParticleSet): Particles {
  const snapshot = atTime(alive(set));
  const { mass, charge } = set.species;
  const particles = emptyParticles(snapshot.x.length);
  for (const name of COORDINATES) particles[name].set(snapshot[name]);
  particles.chargeToMass.fill(charge / mass);
  particles.charge.set(snapshot.weight.map((weight) => Math.sign(charge) * weight));
  particles.id.set(snapshot.id ?? particles.place.map((place) => place + 1));
  return particles;
}

/** A copy, which outlives the engine's memory. */
export function fromParticles(particles: Particles, species: Species, time: number): ParticleSet {
  const count = particles.x.length;
  return {
    species,
    x: particles.x.slice(),
    px: particles.px.slice(),
    y: particles.y.slice(),
    py: particles.py.slice(),
    z: particles.z.slice(),
    pz: particles.pz.slice(),
    t: new Float64Array(count).fill(time),
    weight: particles.charge.map(Math.abs),
    status: new Int32Array(count).fill(ALIVE),
    id: particles.id.slice(),
  };
}
