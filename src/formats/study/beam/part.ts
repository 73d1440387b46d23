/** One bunch of a study, before it joins the others. */

import type { Species } from "../../../beam/particles.ts";
import { SPECIES } from "../../../beam/species.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import type { BunchSpec } from "../schema/beam.ts";
import type { Beam } from "./bunches.ts";
import type { FelBeamSpec } from "./fel.ts";

export type Approach = (species: Species) => number;

export type Part = InitialBunch & Omit<Beam, "bunches" | "counts">;

/** In eV. No cathode emits with more. */
export const MOST_EMISSION_ENERGY = 100;

export function speciesOf({ species }: Exclude<BunchSpec, FelBeamSpec>): Species | undefined {
  return typeof species === "string" ? SPECIES[species] : species;
}
