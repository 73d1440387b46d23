/**
 * The bunches of a `collider` stage, to and from canonical coordinates. Each particle is taken as it passes the
 * interaction point, with no drift to one instant, which would give a long bunch the hourglass effect twice. Between
 * stages the beam is at one instant, and `ring/laboratory.ts` converts it.
 */

import type { Reference } from "../../../beam/canonical.ts";
import { emptyShare } from "../../../beam/dealing.ts";
import { fillTwiss, unitCube } from "../../../beam/generate.ts";
import { betaOf, type Particles, particlesFrom } from "../../../beam/particles.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { Random } from "../../../numerics/random.ts";
import type { Pair } from "../../../poisson/open-plane.ts";
import { meanAcross, renumber } from "../../../ring/across.ts";
import { type BeamDesign, type BetatronPlane, chargeOf, sizeOf } from "../../../ring/beam-beam/design.ts";

/** Geometric, of the particles as they are. */
export type Ellipse = Required<Pick<BetatronPlane, "beta" | "alpha" | "emittance">>;

export interface Arrival extends Reference {
  /** A copy of this rank's share, in canonical coordinates. */
  readonly particles: Particles;
  /** The z of the centroid in the laboratory. */
  readonly centre: number;
}

/** Apart from the streams of the study's bunches and of the excitation. */
const OPPOSING_STREAM = 999;

export function covarianceOf(communicator: Communicator, a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [meanAcross(communicator, a), meanAcross(communicator, b)];
  return meanAcross(
    communicator,
    a.map((value, i) => (value - meanA) * (b[i] - meanB)),
  );
}

export function ellipseOf(communicator: Communicator, q: Float64Array, p: Float64Array): Ellipse {
  const [qq, qp] = [covarianceOf(communicator, q, q), covarianceOf(communicator, q, p)];
  const emittance = Math.sqrt(qq * covarianceOf(communicator, p, p) - qp * qp);
  return { emittance, beta: qq / emittance, alpha: -qp / emittance };
}

/** The reference particle has the mean energy. */
export function arrivalOf(communicator: Communicator, { species, particles: given }: InitialBunch): Arrival {
  const particles = particlesFrom((attribute) => given[attribute].slice());
  const { px, py, z, pz, place } = particles;
  const gammas = pz.map((_, i) => Math.sqrt(1 + px[i] ** 2 + py[i] ** 2 + pz[i] ** 2));
  const [gamma, centre] = [meanAcross(communicator, gammas), meanAcross(communicator, z)];
  const momentum = Math.sqrt(gamma * gamma - 1);
  for (let i = 0; i < z.length; i++) {
    px[i] /= momentum;
    py[i] /= momentum;
    z[i] -= centre;
    pz[i] = (gammas[i] - gamma) / (betaOf(momentum) * momentum);
  }
  renumber(communicator, place);
  return { species, momentum, particles, centre };
}

export function departureOf(
  communicator: Communicator,
  { species, momentum }: Reference,
  canonical: Particles,
  centre: number,
): InitialBunch {
  const particles = particlesFrom((attribute) => canonical[attribute].slice());
  const { px, py, z, pz, place } = particles;
  for (let i = 0; i < z.length; i++) {
    const gamma = Math.hypot(1, momentum) + pz[i] * betaOf(momentum) * momentum;
    px[i] *= momentum;
    py[i] *= momentum;
    z[i] += centre;
    pz[i] = Math.sqrt(Math.max(0, gamma * gamma - 1 - px[i] ** 2 - py[i] ** 2));
  }
  renumber(communicator, place);
  return { species, particles };
}

/** Gives the particles the Twiss values of the design, by a linear map that keeps the emittances. */
export function reshape(communicator: Communicator, { x, px, y, py }: Particles, design: BeamDesign): void {
  for (const [q, p, { beta, alpha = 0 }] of [
    [x, px, design.x],
    [y, py, design.y],
  ] as const) {
    const from = ellipseOf(communicator, q, p);
    const scale = Math.sqrt(beta / from.beta);
    for (let i = 0; i < q.length; i++) {
      p[i] = (p[i] + ((from.alpha - alpha) / from.beta) * q[i]) / scale;
      q[i] *= scale;
    }
  }
}

/** By so many nominal rms sizes. */
export function displace({ x, y }: Particles, design: BeamDesign, [across, up]: Pair): void {
  const [dx, dy] = [across * sizeOf(design.x), up * sizeOf(design.y)];
  for (let i = 0; i < x.length; i++) {
    x[i] += dx;
    y[i] += dy;
  }
}

/** This rank's share of a quasi-random Gaussian that is matched to the design, and has these geometric emittances. */
export function gaussianOf(
  communicator: Communicator,
  design: BeamDesign,
  emittances: readonly number[],
  count: number,
  seed: number,
): Particles {
  const { species, momentum, z } = design;
  const particles = emptyShare(count, communicator);
  particles.chargeToMass.fill(species.charge / species.mass);
  particles.charge.fill(chargeOf(design) / count);
  particles.id.set(particles.place.map((place) => place + 1));
  const [x, y] = [design.x, design.y].map(({ beta, alpha = 0 }, axis) => ({
    beta,
    alpha,
    emittance: emittances[axis] * momentum,
  }));
  const kineticEnergy = (Math.hypot(1, momentum) - 1) * species.mass;
  const energySpread = z.spread * betaOf(momentum) * momentum * species.mass;
  const twiss = { kineticEnergy, x, y, sigmaZ: z.length, energySpread, chirp: 0, at: 0 };
  const cube = unitCube(new Random(seed, OPPOSING_STREAM), true);
  fillTwiss(particles, twiss, species.mass, cube, true, communicator);
  return arrivalOf(communicator, { species, particles }).particles;
}
