/** A beam of kind `fel`. The stage loads its slices from its figures, so until then one particle stands for it. */
import { emptyParticles, momentumOf } from "../../../beam/particles.ts";
import { SPECIES } from "../../../beam/species.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { BunchSpec } from "../schema/beam.ts";
import type { Source } from "../source.ts";
import { refuse } from "../validate.ts";

export type FelBeamSpec = Extract<BunchSpec, { kind: "fel" }>;

/** That of an endless beam has no charge. */
export function standIn({ current, kineticEnergy, length, ends, sigmaZ }: FelBeamSpec, source: Source): InitialBunch {
  if (length && sigmaZ) refuse(source, ["beam", "sigmaZ"], "is for a Gaussian bunch, but `length` makes it flat");
  if (ends && !length) refuse(source, ["beam", "ends"], "are those of a flat bunch, which needs a `length`");
  const [species, particles] = [SPECIES.electron, emptyParticles(1)];
  particles.chargeToMass[0] = species.charge / species.mass;
  particles.charge[0] = (-current * ((length ?? 0) + Math.sqrt(2 * Math.PI) * (sigmaZ ?? ends ?? 0))) / SPEED_OF_LIGHT;
  particles.pz[0] = momentumOf(kineticEnergy, species.mass);
  return { species, particles };
}
