/** Refuses a particle set that a user has put together wrongly. */
import { InputError } from "../errors.ts";
import type { ParticleSet } from "./particle-set.ts";

const COLUMNS = ["x", "px", "y", "py", "z", "pz", "t", "weight", "status", "id"] as const;

export function checkSet(set: ParticleSet): void {
  if (!(set.species?.mass > 0 && Number.isFinite(set.species.mass + set.species.charge)))
    throw new InputError("the species needs a positive mass in eV and a charge in e");
  for (const name of COLUMNS) {
    const values = set[name];
    if (name === "id" && values === undefined) continue;
    const type = name === "status" ? Int32Array : Float64Array;
    if (!(values instanceof type)) throw new InputError(`the particles' ${name} must be of the type ${type.name}`);
    if (values.length !== set.x.length)
      throw new InputError(`the set has ${set.x.length} values of x, but ${values.length} of ${name}`);
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i]) || (name === "weight" && values[i] < 0))
        throw new InputError(`particle ${i + 1} has ${name} = ${values[i]}`);
    }
  }
  if (set.x.length === 0) throw new InputError("the set holds no particles");
}
