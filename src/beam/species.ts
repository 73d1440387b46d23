/** The species that have a name, spelt as openPMD does. Masses are those of CODATA 2022. */
import { ELECTRON_MASS } from "../numerics/constants.ts";
import type { Species } from "./particles.ts";

const PROTON_MASS = 938272089.43;
const MUON_MASS = 105658375.5;

export type SpeciesName = "electron" | "positron" | "proton" | "antiproton" | "H-" | "H2+" | "muon" | "antimuon";

export const SPECIES: Readonly<Record<SpeciesName, Species>> = {
  electron: { mass: ELECTRON_MASS, charge: -1 },
  positron: { mass: ELECTRON_MASS, charge: 1 },
  proton: { mass: PROTON_MASS, charge: 1 },
  antiproton: { mass: PROTON_MASS, charge: -1 },
  // The ions are lighter than their parts by the binding energy.
  "H-": { mass: PROTON_MASS + 2 * ELECTRON_MASS - 14.35, charge: -1 },
  "H2+": { mass: 2 * PROTON_MASS + ELECTRON_MASS - 16.25, charge: 1 },
  muon: { mass: MUON_MASS, charge: -1 },
  antimuon: { mass: MUON_MASS, charge: 1 },
};

const NAMES = Object.keys(SPECIES) as SpeciesName[];

/** In any letter case. */
export function speciesNamed(name: string): Species | undefined {
  const known = NAMES.find((candidate) => candidate.toLowerCase() === name.trim().toLowerCase());
  return known && SPECIES[known];
}

/** Allows for a rounded mass, such as 0.511 MeV. */
export function areAlike(a: Species, b: Species): boolean {
  return Math.abs(a.charge - b.charge) < 1e-4 && Math.abs(a.mass / b.mass - 1) < 1e-4;
}

export function nameOfSpecies(species: Species): SpeciesName | undefined {
  return NAMES.find((name) => areAlike(species, SPECIES[name]));
}
