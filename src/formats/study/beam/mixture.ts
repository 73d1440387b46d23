/** A bunch whose particles differ in their ratio of charge to mass. */
import { type Particles, particlesFrom, type Species } from "../../../beam/particles.ts";
import { SPECIES } from "../../../beam/species.ts";
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import { InputError } from "../../../errors.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { decodeText } from "../../text/decode.ts";

/** q/m in e/eV, and the sign of the macroparticle's charge, which a deck gives apart. */
export type Mixture = readonly (readonly [chargeToMass: number, sign: number])[];

export const MOST_SPECIES = 64;
/** Files round q/m, so ratios this close are of one species. */
const ALIKE = 1e-4;

export function mixtureText({ chargeToMass, charge }: Particles): string {
  return `chargeToMass,sign\n${Array.from(chargeToMass, (ratio, i) => `${ratio},${charge[i] < 0 ? -1 : 1}\n`).join("")}`;
}

export function readMixture(bytes: Uint8Array, file: string): Mixture {
  return decodeText(bytes, file)
    .split(/\r\n?|\n/)
    .flatMap((text, i) => {
      const cells = text.split(/[\s,;"]+/).filter((cell) => cell !== "");
      if (cells.length === 0 || /^chargeToMass$/i.test(cells[0])) return [];
      const [ratio, sign] = cells.map(Number);
      if (cells.length !== 2 || !Number.isFinite(ratio) || Math.abs(sign) !== 1)
        throw new InputError("a row must hold q/m in e/eV, and then 1 or -1", { file, line: i + 1 });
      return [[ratio, sign] as const];
    });
}

function fits({ charge, mass }: Species, ratio: number): boolean {
  return Math.abs(charge / mass - ratio) <= ALIKE * Math.abs(ratio);
}

/** `earlier`, and then those that the bunch adds, in the order in which they appear. It stops at one too many. */
function speciesIn(
  { species, particles: { chargeToMass } }: InitialBunch,
  known: readonly Species[],
  earlier: readonly Species[],
): Species[] {
  const found = [...earlier];
  for (let i = 0; i < chargeToMass.length && found.length <= MOST_SPECIES; i++) {
    const ratio = chargeToMass[i];
    if (ratio === chargeToMass[i - 1] || found.some((other) => fits(other, ratio))) continue;
    const named = [species, ...known, ...Object.values(SPECIES)].find((other) => fits(other, ratio));
    found.push(named ?? { mass: species.mass, charge: ratio * species.mass });
  }
  return found;
}

/** Each is one of `known` or a named one if that fits, and else has the bunch's mass. Too many count as one. All ranks get the same list. */
export function bySpecies(
  bunch: InitialBunch,
  known: readonly Species[],
  communicator: Communicator = SINGLE_PROCESS,
): InitialBunch[] {
  let found: Species[] = [];
  for (let rank = 0; rank < communicator.size; rank++)
    found = communicator.share(rank === communicator.rank ? speciesIn(bunch, known, found) : found, rank);
  if (found.length > MOST_SPECIES) return [bunch];
  const { particles } = bunch;
  if (found.length === 1) return [{ species: found[0], particles }];
  const members = found.map((): number[] => []);
  for (const [i, ratio] of particles.chargeToMass.entries())
    members[found.findIndex((species) => fits(species, ratio))].push(i);
  return found.map((species, j) => ({
    species,
    particles: particlesFrom((name) => Float64Array.from(members[j], (i) => particles[name][i])),
  }));
}
