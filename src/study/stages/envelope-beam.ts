/** From particles to the moments with which an envelope starts, and back through its map. */
import { COORDINATES, type Particles, particlesFrom, sum } from "../../beam/particles.ts";
import type { Beam } from "../../formats/study/beam.ts";
import { refuse } from "../../formats/study/validate.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { EnvelopeBeam, Matrix } from "../../space-charge/envelope/envelope.ts";
import type { EnvelopeLine } from "./envelope-run.ts";

/** Its moments are weighted by charge, as the field needs them. */
export interface Entering extends EnvelopeBeam {
  /** The unit of each of the envelope's coordinates, in metres or βγ. */
  readonly units: readonly number[];
  /** q/p, in 1/(T·m). */
  readonly bending: number;
  /** The mean pz, as βγ. */
  readonly momentum: number;
  /** Every particle counts once in these, as in all statistics. */
  readonly counted: { readonly count: number; readonly mean: readonly number[]; readonly covariance: Matrix };
  readonly charge: number;
}

/** √5·σ/⟨pz⟩, up to which the paper trusts its envelopes. */
const MOST_SPREAD = 0.5;

/** Of x, px, y, py, z and pz. */
function momentsOf(all: readonly Particles[], weighted: boolean): { mean: number[]; covariance: Matrix } {
  const average = (a: number, fromA: number, b?: number, fromB: number = 0): number => {
    let [total, weights] = [0, 0];
    for (const particles of all) {
      const [first, second] = [particles[COORDINATES[a]], b === undefined ? undefined : particles[COORDINATES[b]]];
      for (let i = 0, { charge } = particles; i < first.length; i++) {
        const weight = weighted ? Math.abs(charge[i]) : 1;
        total += weight * (first[i] - fromA) * (second ? second[i] - fromB : 1);
        weights += weight;
      }
    }
    return total / weights;
  };
  const mean = COORDINATES.map((name, a) => all[0][name][0] + average(a, all[0][name][0]));
  const lower = mean.map((fromA, a) => mean.slice(0, a + 1).map((fromB, b) => average(a, fromA, b, fromB)));
  return { mean, covariance: mean.map((_, a) => mean.map((_, b) => lower[Math.max(a, b)][Math.min(a, b)])) };
}

export function enteringOf({ spec, path, reading, end }: EnvelopeLine, beam: Beam): Entering {
  const fail = (message: string): never => refuse(reading.source, path, message);
  if (beam.emission !== undefined) fail("an envelope cannot emit a beam: put a `linac` stage before it");
  const all = beam.bunches.map(({ particles }) => particles).filter(({ x }) => x.length > 0);
  const ratio = all[0].chargeToMass[0];
  if (all.some(({ chargeToMass }) => chargeToMass.some((other) => Math.abs(other / ratio - 1) > 1e-6)))
    fail("an envelope holds one species, and this beam has several");
  const charge = all.reduce((total, particles) => total + sum(particles.charge), 0);
  const plain = momentsOf(all, false);
  const equal = all.every((particles) => particles.charge.every((each) => each === all[0].charge[0]));
  const { mean, covariance } = equal ? plain : momentsOf(all, true);
  const momentum = mean[5];
  if (!(momentum > 0)) fail("an envelope needs a beam that moves forwards");
  if (plain.mean[4] >= end)
    fail(`the stage ends at ${end} m, but the beam starts at ${plain.mean[4].toPrecision(6)} m`);
  const perveance = spec.model === "off" ? 0 : (COULOMB * Math.abs(charge * ratio)) / momentum ** 2;
  const flat = [0, 2, 4].find((a) => covariance[a][a] === 0);
  if (perveance > 0 && flat !== undefined)
    fail(`the beam has no size in ${COORDINATES[flat]}, which its space charge needs. \`model: off\` leaves that out`);
  const spread = Math.sqrt(5 * covariance[5][5]) / momentum;
  if (spread > MOST_SPREAD)
    reading.warn({
      code: "envelope-spread",
      ...reading.source.originOf(path),
      message: `the momentum spread √5·σ/p is ${(100 * spread).toFixed(0)} %, and an envelope holds up to ${100 * MOST_SPREAD} %: track particles instead`,
    });
  const gamma = Math.hypot(1, momentum);
  const units = [1, momentum, 1, momentum, 1, momentum * gamma * gamma];
  const scaled = (matrix: Matrix): Matrix => matrix.map((row, a) => row.map((v, b) => v / (units[a] * units[b])));
  const count = all.reduce((total, { x }) => total + x.length, 0);
  return {
    covariance: scaled(covariance),
    centroid: mean.map((value, a) => value / units[a]),
    counted: { count, mean: plain.mean.map((value, a) => value / units[a]), covariance: scaled(plain.covariance) },
    bending: (ratio * SPEED_OF_LIGHT) / momentum,
    ...{ gamma, perveance, units, momentum, charge },
  };
}

/** A copy in which each particle has gone through the map, about a centroid that has moved to `centroid`. */
export function mapped(particles: Particles, from: Entering, map: Matrix, centroid: readonly number[]): Particles {
  const { units } = from;
  const result = particlesFrom((attribute) => particles[attribute].slice());
  for (const [a, row] of map.entries()) {
    const to = result[COORDINATES[a]].fill(0);
    for (const [b, entry] of row.entries()) {
      if (entry === 0) continue;
      const [values, origin, factor] = [
        particles[COORDINATES[b]],
        from.centroid[b] * units[b],
        (entry * units[a]) / units[b],
      ];
      for (let i = 0; i < to.length; i++) to[i] += factor * (values[i] - origin);
    }
    for (let i = 0, origin = centroid[a] * units[a]; i < to.length; i++) to[i] += origin;
  }
  return result;
}
