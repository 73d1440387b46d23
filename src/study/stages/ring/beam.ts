/** The beam that enters a `ring` stage, in canonical coordinates: made to match, reshaped to match, or as it arrives. */

import { lineCharge, type Reference } from "../../../beam/canonical.ts";
import { whiten } from "../../../beam/generate.ts";
import { betaOf, type Particles } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import { InputError } from "../../../errors.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import type { RingBeamSpec } from "../../../formats/study/beam/ring.ts";
import type { Path } from "../../../formats/study/source.ts";
import { refuse } from "../../../formats/study/validate.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { totalAcross } from "../../../ring/across.ts";
import { toCanonical } from "../../../ring/laboratory.ts";
import { matchedParticles } from "../../../ring/matched-particles.ts";
import { type MatchedBeam, matchBeam, type RingBeam } from "../../../ring/matching.ts";
import { identity, multiply } from "../../../ring/matrix.ts";
import { blaming, type Ring } from "./lattice.ts";
import { betatronEmittance, covarianceOf, energyScale, hasSpread } from "./moments.ts";

export interface Entering extends Reference {
  /** This rank's share. */
  readonly particles: Particles;
  /** These two are of all ranks. */
  readonly count: number;
  readonly charge: number;
  readonly coastingLength?: number;
  /** The periodic beam of the same emittances and charge. One that is not to be matched need not have any. */
  readonly matched?: MatchedBeam;
}

/** The charge counts only if the particles will feel it. */
function match(ring: Ring, reference: Reference, beam: RingBeam): MatchedBeam {
  const { lattice, splitting, spec } = ring;
  if (spec.spaceCharge.model !== "off") return matchBeam(lattice, reference, beam, splitting);
  const neutral = "current" in beam ? { ...beam, current: 0 } : { ...beam, charge: 0 };
  return { ...matchBeam(lattice, reference, neutral, splitting), beam };
}

/** With the offsets and the Twiss values that the study gives. */
function perturbed(matched: MatchedBeam, { x, y }: RingBeamSpec): MatchedBeam {
  const lens = identity();
  const centre = [...matched.centre];
  for (const [q, given = { ...x, offset: 0 }, own] of [[0, x, matched.x] as const, [2, y, matched.y] as const]) {
    const { beta = own.beta, alpha = own.alpha, offset } = given;
    lens[q][q] = Math.sqrt(beta / own.beta);
    lens[q + 1][q] = (own.alpha - alpha) / Math.sqrt(beta * own.beta);
    lens[q + 1][q + 1] = 1 / lens[q][q];
    centre[q] += offset;
  }
  // The last two columns hold the dispersion, which stays matched.
  const shape = multiply(lens, matched.shape).map((row, i) => [...row.slice(0, 4), ...matched.shape[i].slice(4)]);
  return { ...matched, centre, shape };
}

function designed(
  communicator: Communicator,
  ring: Ring,
  { bunches: [bunch], circulating }: Beam,
  design: RingBeamSpec,
): Entering {
  const { spec, path, lattice, reading, seed } = ring;
  const { momentum = 0, coastingLength } = circulating ?? {};
  const { x, y = x, current, charge = 0, sigmaZ, energySpread, distribution, sampling } = design;
  if (spec.current !== undefined) refuse(reading.source, [...path, "current"], "a beam of kind `ring` states its own");
  const actsInZ = lattice.some(
    (e) => e.kind === "cavity" || (e.kind === "focusing" && e.kz) || (e.kind === "one-turn" && e.z),
  );
  if (current !== undefined && design.length === undefined && actsInZ)
    refuse(
      reading.source,
      ["beam"],
      "the lattice acts along z, so a coasting beam needs its `length`, such as an rf wavelength",
    );
  const reference = { species: bunch.species, momentum };
  const momentumSpread = energySpread && energySpread / energyScale(reference);
  const sizes = { normEmitX: x.emittance, normEmitY: y.emittance, momentumSpread };
  const beam = current === undefined ? { ...sizes, charge, sigmaZ } : { ...sizes, current };
  const matched = blaming(reading, ["beam"], () => match(ring, reference, beam));
  const count = sumAcross(communicator, bunch.particles.x.length);
  const options = { count, distribution, quiet: sampling === "quasi-random", seed, coastingLength };
  const particles = blaming(reading, ["beam"], () =>
    matchedParticles(perturbed(matched, design), options, communicator),
  );
  return {
    ...reference,
    particles,
    count,
    charge: totalAcross(communicator, particles.charge),
    coastingLength,
    matched,
  };
}

/** A linear map of x and y, which keeps the shape of the distribution, its emittances, and z and pz. */
function reshape(
  communicator: Communicator,
  particles: Particles,
  { centre, shape }: MatchedBeam,
  spread: boolean,
): void {
  const { x, px, y, py, pz } = particles;
  const columns = [x, px, y, py];
  const unit = columns.map((column) => column.slice());
  const energy = pz.slice();
  for (const q of [0, 2]) whiten([...(spread ? [energy] : []), unit[q], unit[q + 1]], communicator);
  for (const [k, column] of columns.entries()) {
    const [a, b, c, d, , dispersive] = shape[k];
    for (let i = 0; i < column.length; i++)
      column[i] =
        centre[k] + a * unit[0][i] + b * unit[1][i] + c * unit[2][i] + d * unit[3][i] + dispersive * energy[i];
  }
}

function arrived(communicator: Communicator, ring: Ring, { bunches: [bunch], circulating }: Beam): Entering {
  const { spec, path, reading, start } = ring;
  const plane = circulating && { momentum: circulating.momentum, plane: start };
  const { species, momentum, particles } = blaming(reading, path, () => toCanonical(bunch, plane, communicator));
  const reference = { species, momentum };
  const charge = totalAcross(communicator, particles.charge);
  if (spec.current !== undefined && charge === 0)
    refuse(reading.source, [...path, "current"], "the bunch has no charge to carry it");
  const coastingLength = spec.current
    ? Math.abs(charge / lineCharge(reference, spec.current))
    : circulating?.coastingLength;
  const covariance = covarianceOf(communicator, particles);
  const [normEmitX, normEmitY] = [0, 1].map((each) => momentum * betatronEmittance({ covariance }, each));
  const spread = hasSpread({ covariance });
  const sizes = { normEmitX, normEmitY, momentumSpread: spread ? Math.sqrt(covariance[5][5]) : 0 };
  const beam = coastingLength
    ? { ...sizes, current: (charge * betaOf(momentum) * SPEED_OF_LIGHT) / coastingLength }
    : { ...sizes, charge, sigmaZ: Math.sqrt(covariance[4][4]) };
  const count = sumAcross(communicator, particles.x.length);
  const entering = { ...reference, particles, count, charge, coastingLength };
  try {
    const matched = blaming(reading, [...path, "match"], () => match(ring, reference, beam));
    if (spec.match) reshape(communicator, particles, matched, spread);
    return { ...entering, matched };
  } catch (error) {
    if (spec.match || !(error instanceof InputError)) throw error;
    return entering;
  }
}

export function enteringOf(communicator: Communicator, ring: Ring, beam: Beam): Entering {
  const fail = (path: Path, message: string): never => refuse(ring.reading.source, path, message);
  if (beam.emission !== undefined) fail(ring.path, "a ring cannot emit: begin with a `linac` or an `n-body` stage");
  if (beam.bunches.length > 1) fail(ring.path, `a ring holds one bunch, found ${beam.bunches.length}`);
  return beam.design ? designed(communicator, ring, beam, beam.design) : arrived(communicator, ring, beam);
}
