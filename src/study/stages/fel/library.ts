/** A free-electron laser on the user's own beam, without files. */
import { checkSet } from "../../../beam/check-set.ts";
import type { ParticleSet } from "../../../beam/particle-set.ts";
import { alive, fromParticles, meanInFlight, toParticles } from "../../../beam/snapshots.ts";
import { coreOf, type Engine } from "../../../compute/handle.ts";
import { InputError, type Warning } from "../../../errors.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import { STUDY_VERSION, type Study } from "../../../formats/study/schema/study.ts";
import type { Results } from "../../../report/record.ts";
import { loadStudy } from "../../load-study.ts";
import { collector } from "../../track.ts";
import { currentsOf } from "./moments.ts";
import type { FelStageRun } from "./run.ts";
import type { FelStage } from "./stage.ts";

/** The keys of a study's beam of kind `fel`. */
export type FelBeam = Omit<Extract<Study["beam"], { kind: "fel" }>, "kind">;
/** The keys of a study's `fel` stage. */
export type FelSettings = Omit<Extract<Study["stages"][number], { kind: "fel" }>, "kind">;

/** The light of one harmonic, with a value for each slice. */
export interface FelPulse {
  readonly harmonic: number;
  /** In W. */
  readonly power: Float64Array;
  /** On axis in the far field. */
  readonly phase: Float64Array;
}

export interface FelOptions {
  /** Of the shot noise, as a study's `seed`. The default is 1. */
  readonly seed?: number;
  /** Called after each step, with the distance along the line. */
  onStep?(z: number, pulses: readonly FelPulse[]): void;
}

export interface FelResult {
  /** As in a study's summary. */
  readonly results: Results;
  /** The place of each slice, rising towards the head, and its current. */
  readonly s: Float64Array;
  readonly current: Float64Array;
  /** At the end of the line. */
  readonly pulses: readonly FelPulse[];
  /** The spent beam. */
  readonly particles: ParticleSet;
  readonly warnings: readonly Warning[];
}

/** A study needs a beam, even where particles then take its place. */
const ANY_BEAM: FelBeam = { current: 1, kineticEnergy: 1, x: { emittance: 1 } };

/** The caller wrote no study, so an error names the key alone. */
function withoutStudy(error: unknown): never {
  throw error instanceof InputError ? new InputError(error.message.replace(/^study: (stages\.0(\.|: ))?/, "")) : error;
}

function beamOf(set: ParticleSet): Beam {
  checkSet(set);
  const live = alive(set);
  return { bunches: [{ species: set.species, particles: toParticles(live) }], time: meanInFlight(live, live.t) };
}

async function prepare(
  settings: FelSettings,
  given: FelBeam | ParticleSet,
  seed?: number,
): Promise<{ stage: FelStage; beam: Beam; warnings: Warning[] }> {
  if (typeof given !== "object" || given === null)
    throw new InputError(`the beam must be a set of particles or the keys of an ideal beam, found ${given}`);
  const warnings: Warning[] = [];
  const ideal = "px" in given ? ANY_BEAM : given;
  const study: Study = {
    ...{ formatVersion: STUDY_VERSION, seed },
    beam: { ...ideal, kind: "fel" },
    stages: [{ ...settings, kind: "fel" }],
  };
  const { stages, beam } = await loadStudy(study, undefined, collector(warnings)).catch(withoutStudy);
  return { stage: stages[0].stage as FelStage, beam: "px" in given ? beamOf(given) : beam, warnings };
}

/** What `beamlet check` prints: the wavelength, ρ, Ming Xie's estimate and the size of the run. */
export async function estimateFel(
  settings: FelSettings,
  beam: FelBeam | ParticleSet,
): Promise<Pick<FelResult, "results" | "warnings">> {
  const { stage, beam: entering, warnings } = await prepare(settings, beam);
  try {
    return { results: stage.describe(entering, 1, []).results ?? {}, warnings };
  } catch (error) {
    return withoutStudy(error);
  }
}

/** It waits only for the model's code to load, and leaves the given particles as they are. */
export async function trackFel(
  engine: Engine,
  settings: FelSettings,
  beam: FelBeam | ParticleSet,
  options: FelOptions = {},
): Promise<FelResult> {
  const core = coreOf(engine);
  const { stage, beam: entering, warnings } = await prepare(settings, beam, options.seed);
  return core.withArena((arena) => {
    let run: FelStageRun;
    try {
      run = stage.start({ engine: core, arena, beam: entering, rows: [] });
    } catch (error) {
      return withoutStudy(error);
    }
    while (!run.step()) options.onStep?.(run.model.z, run.pulses());
    const { results = {}, beam: spent } = run.finish();
    const [{ particles, species }] = spent.bunches;
    const { start, spacing } = run.model.beam.window;
    const current = currentsOf(run.model.beam);
    const s = current.map((_, slice) => start + slice * spacing);
    return {
      results,
      s,
      current,
      pulses: run.pulses(),
      particles: fromParticles(particles, species, spent.time),
      warnings,
    };
  });
}
