/** What the readers and writers of particle files share. */
import { ALIVE, type ParticleSet } from "../../beam/particle-set.ts";
import { type Species, sum } from "../../beam/particles.ts";
import { areAlike, nameOfSpecies, SPECIES, speciesNamed } from "../../beam/species.ts";
import { InputError } from "../../errors.ts";

export type Warn = (code: string, message: string) => void;

/** A file that is being read, and what the user says about it. */
export interface Source {
  readonly file: string;
  /** For a file that states none. */
  readonly species?: Species;
  /** The total in C, to which the weights are scaled. */
  readonly charge?: number;
  /** Which of several bunches, from 1. By default the last. */
  readonly page?: number;
  readonly warn: Warn;
}

export const MAX_PARTICLES = 50_000_000;

export function filled(count: number, value: number): Float64Array {
  return new Float64Array(count).fill(value);
}

export function scaled(values: Float64Array, factor: number, offset: number = 0): Float64Array {
  if (factor === 1 && offset === 0) return values;
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = values[i] * factor + offset;
  return result;
}

export function isConstant(values: ArrayLike<number>): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

export function choosePage<Page>(pages: readonly Page[], { file, page, warn }: Source): Page {
  if (pages.length === 0) throw new InputError("holds no particles", { file });
  if (page === undefined && pages.length > 1)
    warn("several-bunches", `holds ${pages.length} bunches, and the last is read: choose another by its page, from 1`);
  const chosen = pages[(page ?? pages.length) - 1];
  if (chosen !== undefined) return chosen;
  throw new InputError(`the page must be a whole number from 1 to ${pages.length}, found ${page}`, { file });
}

/** The species that the file states, by name or by value; or else the user's; or else electrons. */
export function speciesOf(stated: Species | string | undefined, { file, species, warn }: Source): Species {
  const known = typeof stated === "string" ? speciesNamed(stated) : stated;
  if (known) {
    if (!(known.mass > 0 && Number.isFinite(known.mass + known.charge)))
      throw new InputError(`the particles' mass must be positive, found ${known.mass} eV`, { file });
    const name = nameOfSpecies(known);
    if (species && !areAlike(species, known))
      throw new InputError(`holds the species ${name ?? `of ${known.mass} eV`}, but another was asked for`, { file });
    // Conversions of units leave a mass a few bits off.
    return name && Math.abs(known.mass / SPECIES[name].mass - 1) < 1e-7 ? SPECIES[name] : known;
  }
  if (species) return species;
  if (stated !== undefined)
    throw new InputError(`the species ${JSON.stringify(stated)} is not known: say which species it is`, { file });
  warn("species-assumed", "states no species, so electrons are assumed");
  return SPECIES.electron;
}

type Columns = Pick<ParticleSet, "species" | "x" | "px" | "y" | "py" | "pz"> &
  Partial<Record<"z" | "t" | "weight" | "status" | "id", Float64Array>>;

/** Fills in what a file leaves out, and refuses what no particle can be. */
export function completeSet(columns: Columns, { file, charge }: Source): ParticleSet {
  const count = columns.x.length;
  if (count === 0) throw new InputError("holds no particles", { file });
  for (const [name, values] of Object.entries(columns)) {
    if (!(values instanceof Float64Array)) continue;
    if (values.length !== count)
      throw new InputError(`has ${count} values of x, but ${values.length} of ${name}`, { file });
    for (let i = 0; i < count; i++) {
      if (!Number.isFinite(values[i]) || (name === "status" && values[i] !== (values[i] | 0)))
        throw new InputError(`particle ${i + 1} has ${name} = ${values[i]}`, { file });
    }
  }
  const { z = filled(count, 0), t = filled(count, 0), id, ...rest } = columns;
  let weight = columns.weight ?? filled(count, 0);
  for (let i = 0; i < count; i++) weight[i] = Math.abs(weight[i]);
  if (charge !== undefined) {
    const total = sum(weight);
    weight = total > 0 ? scaled(weight, Math.abs(charge) / total) : filled(count, Math.abs(charge) / count);
  }
  const status = columns.status ? new Int32Array(columns.status) : new Int32Array(count).fill(ALIVE);
  return { ...rest, z, t, weight, status, ...(id && { id }) };
}

export function idsOf({ id, x }: ParticleSet): Float64Array {
  return id ?? x.map((_, i) => i + 1);
}

export function countOthers({ status }: ParticleSet): number {
  return status.reduce((count, code) => count + Number(code !== ALIVE), 0);
}

/** The one value of a column that describes the species. */
export function uniform(values: Float64Array, name: string, file: string): number {
  const other = values.findIndex((value) => Math.abs(value - values[0]) > 1e-6 * Math.abs(values[0]));
  if (other < 0) return values[0];
  const found = `${name} is ${values[0]} for particle 1 and ${values[other]} for particle ${other + 1}`;
  throw new InputError(`holds more than one species (${found}): save each in a file of its own`, { file });
}
