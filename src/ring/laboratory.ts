/** Between particles at one time, with momenta βγ, and canonical ones at one plane. Each flies there in a straight line. */

import type { Reference } from "../beam/canonical.ts";
import { betaOf, type Particles, particlesFrom, type Species } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { InputError, RunError } from "../errors.ts";
import { meanAcross } from "./across.ts";

export interface LaboratoryBunch {
  readonly species: Species;
  readonly particles: Particles;
}

export interface AtPlane extends Reference {
  readonly particles: Particles;
  /** Where the plane is. The reference particle passes it at the time of the laboratory particles. */
  readonly plane: number;
}

/** The defaults are the momentum of the mean energy, and the plane of the centroid, over the shares of all ranks. */
export function toCanonical(
  bunch: LaboratoryBunch,
  at: { momentum?: number; plane?: number } = {},
  communicator: Communicator = SINGLE_PROCESS,
): AtPlane {
  const { species } = bunch;
  const particles = particlesFrom((attribute) => Float64Array.from(bunch.particles[attribute]));
  const { x, px, y, py, z, pz, chargeToMass } = particles;
  const counted = ({ length }: Float64Array): number => sumAcross(communicator, length);
  if (counted(x) === 0) throw new InputError("the bunch has no particles");
  const backwards = counted(pz.filter((value) => !(value > 0)));
  if (backwards > 0)
    throw new InputError(`${backwards} particles do not move forwards, so they cannot be tracked in s`);
  const foreign = counted(chargeToMass.filter((ratio) => Math.abs((ratio * species.mass) / species.charge - 1) > 1e-3));
  if (foreign > 0)
    throw new InputError(
      `${foreign} particles differ from the species in charge or mass, and a ring holds one species`,
    );
  // γ − 1, without cancellation for slow particles.
  const kinetic = (square: number): number => square / (1 + Math.sqrt(1 + square));
  const energies = pz.map((_, i) => kinetic(px[i] ** 2 + py[i] ** 2 + pz[i] ** 2));
  const mean = meanAcross(communicator, energies);
  const { momentum = Math.sqrt(mean * (mean + 2)), plane = meanAcross(communicator, z) } = at;
  if (!(momentum > 0 && Number.isFinite(momentum + plane)))
    throw new InputError(`the momentum must be positive and the plane finite, found ${momentum} and ${plane}`);
  const beta = betaOf(momentum);
  for (let i = 0; i < x.length; i++) {
    const flight = (plane - z[i]) / pz[i];
    x[i] += flight * px[i];
    y[i] += flight * py[i];
    z[i] = -beta * flight * (1 + energies[i]);
    px[i] /= momentum;
    py[i] /= momentum;
    pz[i] = (energies[i] - kinetic(momentum ** 2)) / (beta * momentum);
  }
  return { species, momentum, particles, plane };
}

/** At the time when the reference particle passes the plane, which lies at z = `plane`. */
export function toLaboratory(
  canonical: Particles,
  { species, momentum }: Reference,
  plane: number = 0,
): LaboratoryBunch {
  const particles = particlesFrom((attribute) => Float64Array.from(canonical[attribute]));
  const { x, px, y, py, z, pz } = particles;
  const beta = betaOf(momentum);
  for (let i = 0; i < x.length; i++) {
    const gamma = momentum * (1 / beta + beta * pz[i]);
    pz[i] = momentum * Math.sqrt(1 + 2 * pz[i] + (beta * pz[i]) ** 2 - px[i] ** 2 - py[i] ** 2);
    if (!(pz[i] > 0 && gamma > 0))
      throw new RunError(`particle ${particles.id[i]} has too little energy for its transverse momentum`);
    px[i] *= momentum;
    py[i] *= momentum;
    const flight = z[i] / (beta * gamma);
    x[i] += flight * px[i];
    y[i] += flight * py[i];
    z[i] = plane + flight * pz[i];
  }
  return { species, particles };
}
