/** A beam of kind `ring`. Only the stage knows its Twiss values, so until then its particles all stand on the axis. */
import { lineCharge } from "../../../beam/canonical.ts";
import { momentumOf, type Particles, type Species } from "../../../beam/particles.ts";
import type { BunchSpec } from "../schema/beam.ts";
import type { Path, Source } from "../source.ts";
import { refuse } from "../validate.ts";

export type RingBeamSpec = Extract<BunchSpec, { kind: "ring" }>;

/** What a ring knows of a beam besides its particles. */
export interface Circulating {
  /** β₀γ₀ of the reference particle. */
  readonly momentum: number;
  /** The length of a coasting beam that the particles stand for. */
  readonly coastingLength?: number;
}

/** So short that no particle has far to fly when the beam is taken at one time. */
const DEFAULT_LENGTH = 1e-3;

export function circulatingOf({ kineticEnergy, current, length }: RingBeamSpec, { mass }: Species): Circulating {
  const coastingLength = current === undefined ? undefined : (length ?? DEFAULT_LENGTH);
  return { momentum: momentumOf(kineticEnergy, mass), coastingLength };
}

/** `particles` is a share of `count`. */
export function fillOnAxis(
  particles: Particles,
  count: number,
  spec: RingBeamSpec,
  species: Species,
  path: Path,
  source: Source,
): void {
  const { current, charge, sigmaZ, energySpread, length } = spec;
  if ((current === undefined) === (charge === undefined))
    refuse(source, path, "give either the `current` of a coasting beam or the `charge` of a bunch");
  if (current !== undefined && sigmaZ !== undefined)
    refuse(source, [...path, "sigmaZ"], "is for a bunch, but with `current` the beam is coasting");
  if (charge !== undefined && length !== undefined)
    refuse(source, [...path, "length"], "is for a coasting beam. A bunch has `sigmaZ`");
  if (charge !== undefined && !sigmaZ && !energySpread)
    refuse(source, path, "a bunch needs `sigmaZ`, `energySpread` or both");
  const { momentum, coastingLength = 0 } = circulatingOf(spec, species);
  const total =
    Math.sign(species.charge) * (charge ?? 0) + lineCharge({ species, momentum }, current ?? 0) * coastingLength;
  particles.charge.fill(total / count);
  particles.pz.fill(momentum);
}
