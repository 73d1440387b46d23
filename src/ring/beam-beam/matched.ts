/** Gaussian bunches that are matched to a collider's design. */

import { Bunch } from "../../beam/bunch.ts";
import { COORDINATES, emptyParticles } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { shareOf } from "../../compute/ranks.ts";
import { Random } from "../../numerics/random.ts";
import type { Pair } from "../../poisson/open-plane.ts";
import { type BeamDesign, chargeOf, planesOf } from "./design.ts";

export interface Sampling {
  /** Macroparticles on all processes together. */
  readonly count: number;
  readonly seed: number;
  /** Tells the two beams of one seed apart. */
  readonly stream: number;
  /** Of the centroid from the design orbit, in metres. It starts a coherent oscillation. */
  readonly displacement?: Pair;
}

/** Returns the share of this process. */
export function matchedBunch(engine: Engine, arena: Arena, design: BeamDesign, sampling: Sampling): Bunch {
  const { count, seed, stream, displacement = [0, 0] } = sampling;
  const { start: first, end } = shareOf(count, engine.communicator);
  const particles = emptyParticles(end - first, (length) => arena.doubles(length));
  const planes = planesOf(design);
  const random = new Random(seed, stream);
  for (let i = 0; i < particles.x.length; i++) {
    random.seek(first + i);
    planes.forEach(({ beta, alpha = 0, emittance }, axis) => {
      const u = random.normal();
      particles[COORDINATES[2 * axis]][i] = Math.sqrt(emittance * beta) * u + (axis < 2 ? displacement[axis] : 0);
      particles[COORDINATES[2 * axis + 1]][i] = Math.sqrt(emittance / beta) * (random.normal() - alpha * u);
    });
    particles.place[i] = first + i;
    particles.id[i] = first + i + 1;
  }
  particles.charge.fill(chargeOf(design) / count);
  particles.chargeToMass.fill(design.species.charge / design.species.mass);
  return new Bunch(engine, arena, design.species, particles);
}
