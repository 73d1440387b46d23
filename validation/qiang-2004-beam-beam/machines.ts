/** Colliders for the checks. */
import type { Bunch } from "../../src/beam/bunch.ts";
import { momentumOf, sum } from "../../src/beam/particles.ts";
import { SPECIES } from "../../src/beam/species.ts";
import type { Engine } from "../../src/compute/engine.ts";
import { Collider } from "../../src/ring/beam-beam/collider.ts";
import { type BeamDesign, beamBeamParameters } from "../../src/ring/beam-beam/design.ts";
import { matchedBunch } from "../../src/ring/beam-beam/matched.ts";
import type { ColliderOptions } from "../../src/ring/beam-beam/options.ts";

export type Designs = readonly [BeamDesign, BeamDesign];

/** The example of BeamBeam3D: 7 TeV protons in a spot of 10 µm. */
export const PROTONS: BeamDesign = {
  species: SPECIES.proton,
  momentum: momentumOf(7e12, SPECIES.proton.mass),
  population: 1e11,
  x: { tune: 0.31, beta: 0.2, emittance: 5e-10 },
  y: { tune: 0.32, beta: 0.2, emittance: 5e-10 },
  z: { tune: 0.002, length: 0.075, spread: 1.1e-4 },
};

/** Short bunches of electrons and positrons, with one ξ in both planes. */
export function leptons(xi: number, aspect: number, tunes: readonly number[], dampingTurns?: number): Designs {
  const unit: BeamDesign = {
    species: SPECIES.electron,
    momentum: 1e4,
    population: 1,
    x: { tune: tunes[0], beta: 1, emittance: 1e-8, dampingTurns },
    y: { tune: tunes[1], beta: 1 / aspect, emittance: 1e-8 / aspect, dampingTurns },
    z: { tune: 0.02, length: 1e-5, spread: 1e-3 },
  };
  const electrons = { ...unit, population: -xi / beamBeamParameters(unit, unit)[0] };
  return [electrons, { ...electrons, species: SPECIES.positron }];
}

export interface Setup extends Omit<ColliderOptions, "beams"> {
  /** Macroparticles. A beam with none is frozen. */
  readonly counts: readonly [number, number];
  readonly slices?: number;
}

/** Lends `use` a collider of matched bunches. */
export function withCollider<Result>(
  engine: Engine,
  designs: Designs,
  { counts, slices, ...options }: Setup,
  use: (collider: Collider, bunches: Bunch[]) => Result,
): Result {
  return engine.withArena((arena) => {
    const [first, second] = designs.map((design, stream) => {
      const sampling = { count: counts[stream], seed: options.seed ?? 1, stream };
      return { design, slices, bunch: sampling.count > 0 ? matchedBunch(engine, arena, design, sampling) : undefined };
    });
    const bunches = [first, second].flatMap(({ bunch }) => bunch ?? []);
    return use(new Collider(engine, arena, { ...options, beams: [first, second] }), bunches);
  });
}

export function mean(values: Float64Array): number {
  return sum(values) / values.length;
}

export function rms(values: Float64Array): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / values.length);
}
