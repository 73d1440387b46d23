/** Particles and fields in a user's own arrays: their checks, and their boosts. */
import { checkSet } from "../beam/check-set.ts";
import { ALIVE, type ParticleSet } from "../beam/particle-set.ts";
import { COORDINATES, type Species } from "../beam/particles.ts";
import { SPECIES, type SpeciesName } from "../beam/species.ts";
import { InputError } from "../errors.ts";
import { oneOf } from "../poisson/problem.ts";
import { checkNumber, checkObject, checkValues } from "../wakes/arguments.ts";
import * as lorentz from "./boost.ts";

/** A `ParticleSet` will do. Positions are in m, momenta are βγ, and `weight` is each one's charge in C without its sign. */
export interface ChargedParticles extends Readonly<Record<(typeof COORDINATES)[number] | "weight", ArrayLike<number>>> {
  /** A name, or a mass and a charge. */
  readonly species: Species | SpeciesName;
  /** In s. Default: 0. */
  readonly t?: ArrayLike<number>;
  /** If given, all must be alive. */
  readonly status?: ArrayLike<number>;
  /** Carried along. */
  readonly id?: ArrayLike<number>;
}

/** Far beyond any beam, and its square times any other's is still finite. */
const LARGEST_MOMENTUM = 1e12;

/** A checked copy. */
export function particleSetOf(given: ChargedParticles): ParticleSet {
  checkObject("the particles", given);
  checkValues("x", given.x, 1);
  const count = given.x.length;
  const copy = (name: Exclude<keyof ChargedParticles, "species">): Float64Array => {
    const values = given[name] as ArrayLike<number>;
    checkValues(name, values, count, count);
    return Float64Array.from(values);
  };
  const [x, px, y, py, z, pz] = COORDINATES.map(copy);
  const dead = given.status === undefined ? -1 : copy("status").findIndex((status) => status !== ALIVE);
  if (dead >= 0) throw new InputError(`particle ${dead + 1} is not alive: its status is ${given.status?.[dead]}`);
  const names = Object.keys(SPECIES) as SpeciesName[];
  const set = {
    species: typeof given.species === "object" ? given.species : SPECIES[oneOf("the species", given.species, names)],
    ...{ x, px, y, py, z, pz },
    t: given.t === undefined ? new Float64Array(count) : copy("t"),
    weight: copy("weight"),
    status: new Int32Array(count).fill(ALIVE),
    ...(given.id !== undefined && { id: copy("id") }),
  };
  checkSet(set);
  for (let i = 0; i < count; i++) checkMomentum(`particle ${i + 1}`, Math.hypot(px[i], py[i], pz[i]));
  return set;
}

function checkMomentum(name: string, momentum: number): void {
  checkNumber(`βγ of ${name}`, momentum, `within ±${LARGEST_MOMENTUM}`, (u) => Math.abs(u) <= LARGEST_MOMENTUM);
}

export function checkField(name: string, field: lorentz.FieldValue): void {
  checkObject(name, field);
  checkValues(`${name}: electric`, field.electric, 3, 3);
  checkValues(`${name}: magnetic`, field.magnetic, 3, 3);
}

/** As a frame that moves along z with the momentum βγ sees them at its `time`, to which each flies straight. */
export function boostParticles(particles: ChargedParticles, frame: number, time: number = 0): ParticleSet {
  const set = particleSetOf(particles);
  checkMomentum("the frame", frame);
  checkNumber("the time", time, "a finite number", Number.isFinite);
  lorentz.boostParticles(set, frame, set.t, time);
  set.t.fill(time);
  checkSet(set);
  return set;
}

/** E and B at the same event, as a frame that moves along z with the momentum βγ sees them. */
export function boostField(field: lorentz.FieldValue, frame: number): lorentz.FieldValue {
  checkField("the field", field);
  checkMomentum("the frame", frame);
  const boosted = lorentz.boostField(field, frame);
  checkField("the boosted field", boosted);
  return boosted;
}
