/** The statistics of a beam in canonical coordinates, as it passes a plane. */

import type { CanonicalBeam, Reference } from "../../../beam/canonical.ts";
import { betaOf, COORDINATES, type Particles } from "../../../beam/particles.ts";
import { emittance, type Moments, rms } from "../../../beam/statistics.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import { meanAcross, totalAcross } from "../../../ring/across.ts";
import { matrixOf } from "../../../ring/matrix.ts";
import type { BeamSummary } from "../../summary.ts";

/** Below this rms of pz, the spread is rounding, and says nothing of dispersion. */
const LEAST_SPREAD = 1e-12;

type Second = Pick<Moments, "covariance">;

export function hasSpread({ covariance }: Second): boolean {
  return covariance[5][5] > LEAST_SPREAD ** 2;
}

/** For particles outside the engine, over the shares of all ranks. */
export function covarianceOf(communicator: Communicator, particles: Particles): number[][] {
  const columns = COORDINATES.map((name) => particles[name]);
  const means = columns.map((column) => meanAcross(communicator, column));
  const products = matrixOf((a, b) => {
    const [first, second] = [columns[a], columns[b]];
    let total = 0;
    for (let i = 0; i < first.length; i++) total += (first[i] - means[a]) * (second[i] - means[b]);
    return total;
  });
  const sums = Float64Array.of(...products.flat(), particles.x.length);
  communicator.sum(sums);
  return matrixOf((a, b) => sums[6 * a + b] / sums[36]);
}

/** Geometric, of plane 0 or 1, without the part that goes with the energy. */
export function betatronEmittance(moments: Second, plane: number): number {
  const c = moments.covariance;
  const own = (a: number, b: number): number => c[a][b] - (hasSpread(moments) ? (c[a][5] * c[b][5]) / c[5][5] : 0);
  const [q, p] = [2 * plane, 2 * plane + 1];
  return Math.sqrt(Math.max(0, own(q, q) * own(p, p) - own(q, p) ** 2));
}

/** The eV in a unit of pz. */
export function energyScale({ species, momentum }: Reference): number {
  return species.mass * momentum * betaOf(momentum);
}

/** `z` is the path of the reference particle. */
export function summaryOf(engine: Engine, beam: CanonicalBeam, moments: Moments, z: number): BeamSummary {
  const { species, momentum, bunch } = beam;
  const kinetic = (species.mass * momentum ** 2) / (Math.hypot(1, momentum) + 1) + energyScale(beam) * moments.mean[5];
  return {
    count: moments.count,
    charge: totalAcross(engine.communicator, bunch.particles.charge),
    meanZ: z + moments.mean[4],
    meanEnergy: kinetic + species.mass,
    meanKineticEnergy: kinetic,
    sigmaEnergy: energyScale(beam) * rms(moments, 5),
    sigmaX: rms(moments, 0),
    sigmaY: rms(moments, 2),
    sigmaZ: rms(moments, 4),
    normEmitX: momentum * emittance(moments, 0),
    normEmitY: momentum * emittance(moments, 1),
  };
}
