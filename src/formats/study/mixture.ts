/** A bunch whose particles differ in their ratio of charge to mass. */
import { type Particles, particlesFrom, type Species } from "../../beam/particles.ts";
import { SPECIES } from "../../beam/species.ts";
import { InputError } from "../../errors.ts";
import type { InitialBunch } from "../../linac/simulation.ts";
import { decodeText } from "../text/decode.ts";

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

/** Each is one of `known` or a named one if that fits, and else has the bunch's mass. Too many count as one. */
export function bySpecies(bunch: InitialBunch, known: readonly Species[]): InitialBunch[] {
  const { species, particles } = bunch;
  const groups: { species: Species; members: number[] }[] = [];
  for (const [i, ratio] of particles.chargeToMass.entries()) {
    const fits = ({ charge, mass }: Species): boolean => Math.abs(charge / mass - ratio) <= ALIKE * Math.abs(ratio);
    const group = groups.find((other) => fits(other.species));
    if (group) group.members.push(i);
    else if (groups.length === MOST_SPECIES) return [bunch];
    else {
      const named = [species, ...known, ...Object.values(SPECIES)].find(fits);
      groups.push({ species: named ?? { mass: species.mass, charge: ratio * species.mass }, members: [i] });
    }
  }
  return groups.map(({ species, members }) => ({
    species,
    particles:
      groups.length === 1 ? particles : particlesFrom((name) => Float64Array.from(members, (i) => particles[name][i])),
  }));
}
