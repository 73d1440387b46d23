/** Particles with the second moments of a matched beam. */

import { Bunch } from "../beam/bunch.ts";
import { type CanonicalBeam, lineCharge } from "../beam/canonical.ts";
import { type Cube, gaussianRadiusAt, setPolar, unitCube, whiten } from "../beam/generate.ts";
import { COORDINATES, emptyParticles, type Particles } from "../beam/particles.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { shareOf } from "../compute/ranks.ts";
import { InputError } from "../errors.ts";
import { Random } from "../numerics/random.ts";
import type { MatchedBeam } from "./matching.ts";

export const DISTRIBUTIONS = ["gaussian", "waterbag", "kv"] as const;
export type Distribution = (typeof DISTRIBUTIONS)[number];

export interface Sampling {
  readonly count: number;
  readonly distribution?: Distribution;
  /** Quasi-random with exact second moments, which is the default, or else pseudo-random. */
  readonly quiet?: boolean;
  readonly seed?: number;
  /** The length that a coasting beam's particles fill evenly, and stand for. The default is 1 m. */
  readonly coastingLength?: number;
}

/** Of one rank. */
const MAX_COUNT = 2e7;

/** The squared radius in each plane. Actions that are even over a simplex fill a ball. */
function squaredRadii(distribution: Distribution, isBunched: boolean, a: number, b: number, c: number): number[] {
  const gaussian = (fraction: number): number => gaussianRadiusAt(fraction) ** 2;
  if (distribution === "gaussian") return [gaussian(a), gaussian(b), gaussian(c)];
  if (distribution === "kv") return [4 * a, 4 * (1 - a), gaussian(c)];
  const transverse = isBunched ? 8 * Math.cbrt(b) * Math.sqrt(c) : 6 * Math.sqrt(b);
  return [transverse * a, transverse * (1 - a), isBunched ? 8 * Math.cbrt(b) - transverse : gaussian(c)];
}

function fillUnit(particles: Particles, distribution: Distribution, isBunched: boolean, cube: Cube): void {
  const { x, px, y, py, z, pz, place } = particles;
  for (let i = 0; i < x.length; i++) {
    const n = place[i];
    const squares = squaredRadii(distribution, isBunched, cube(n, 0), cube(n, 1), cube(n, 4));
    setPolar(x, px, i, Math.sqrt(squares[0]), cube(n, 2));
    setPolar(y, py, i, Math.sqrt(squares[1]), cube(n, 3));
    setPolar(z, pz, i, Math.sqrt(squares[2]), cube(n, 5));
  }
}

/** In canonical coordinates, at the start of the lattice. Each rank makes its share alone. */
export function matchedParticles(
  matched: MatchedBeam,
  sampling: Sampling,
  communicator: Communicator = SINGLE_PROCESS,
): Particles {
  const { beam, reference, shape, centre } = matched;
  const { count, distribution = "gaussian", quiet = true, seed = 1, coastingLength = 1 } = sampling;
  const most = MAX_COUNT * communicator.size;
  if (!(Number.isInteger(count) && count >= 1 && count <= most))
    throw new InputError(`the number of particles must be a whole number from 1 to ${most}, found ${count}`);
  if (!DISTRIBUTIONS.includes(distribution))
    throw new InputError(`the distribution must be one of ${DISTRIBUTIONS.join(", ")}, found ${distribution}`);
  if (!(coastingLength > 0 && Number.isFinite(coastingLength)))
    throw new InputError(`coastingLength must be positive, found ${coastingLength}`);
  const { start, end } = shareOf(count, communicator);
  const particles = emptyParticles(end - start);
  const columns = COORDINATES.map((name) => particles[name]);
  for (let i = 0; i < end - start; i++) particles.place[i] += start;
  fillUnit(particles, distribution, "charge" in beam, unitCube(new Random(seed), quiet));
  if (quiet && count > 2 * columns.length) whiten(columns, communicator);
  const { mass, charge } = reference.species;
  const total =
    "charge" in beam ? Math.sign(charge) * Math.abs(beam.charge) : lineCharge(reference, beam.current) * coastingLength;
  const along = new Random(seed, 1);
  // One sequence serves the whole beam, so the draws of the ranks before are passed over.
  if ("current" in beam && !quiet) for (let i = 0; i < start; i++) along.uniform();
  const unit = new Float64Array(6);
  for (let i = 0; i < end - start; i++) {
    for (let k = 0; k < 6; k++) unit[k] = columns[k][i];
    for (let k = 0; k < 6; k++) {
      let value = centre[k];
      for (let j = 0; j < 6; j++) value += shape[k][j] * unit[j];
      columns[k][i] = value;
    }
    if ("current" in beam)
      particles.z[i] = coastingLength * ((quiet ? (start + i + 0.5) / count : along.uniform()) - 0.5);
    particles.id[i] = start + i + 1;
  }
  particles.charge.fill(total / count);
  particles.chargeToMass.fill(charge / mass);
  return particles;
}

/** The same in the engine's memory, where each process keeps its share. */
export function generateBeam(engine: Engine, arena: Arena, matched: MatchedBeam, sampling: Sampling): CanonicalBeam {
  const { beam, reference } = matched;
  const share = matchedParticles(matched, sampling, engine.communicator);
  return {
    species: reference.species,
    momentum: reference.momentum,
    bunch: new Bunch(engine, arena, reference.species, share),
    ...("current" in beam && { coastingLength: sampling.coastingLength ?? 1 }),
  };
}
