/** Runs a deck or a study from its files to its results. */

import { Statistics } from "../beam/statistics.ts";
import type { Communicator } from "../compute/communicator.ts";
import { Engine } from "../compute/engine.ts";
import { world } from "../compute/mpi/world.ts";
import { awaitFirst } from "../compute/ranks.ts";
import { InputError, type Warning } from "../errors.ts";
import type { Study } from "../formats/study/schema/study.ts";
import { abandon, type Output, openOutput } from "./files/staging.ts";
import { DeckRun } from "./impact-t/run.ts";
import { genesisDeckAt, isDeck, loadDeck, withBoundary } from "./load.ts";
import type { Watching } from "./preview.ts";
import { type RunSummary, summariseBeam } from "./summary.ts";
import { collector, type Keeper, stepperOf, type TrackOptions, track } from "./track.ts";

export interface RunOptions extends TrackOptions {
  /** Values by name: `{ "gun.phase": "-5 deg" }` for a study, or `{ "beam.current": 2000 }` for a Genesis deck. Numbers are in SI units. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** The folder for the results. Default: that of a deck, or `results` beside a study. */
  readonly out?: string;
  /** Default: all cores. */
  readonly threads?: number;
  /** Continue an unfinished run in `out` from its checkpoint, if it has one. */
  readonly resume?: boolean;
  /** For a deck: false leaves out the summary, the table and the report, so that only its own program's files are written. */
  readonly report?: boolean;
  /** Solve space charge inside a grounded round pipe of this radius, in metres. */
  readonly pipeRadius?: number;
  /** Solve space charge for an endless train of bunches at this frequency, in hertz. */
  readonly trainFrequency?: number;
  onWarning?(warning: Warning): void;
}

/** With the ranks that share the run. */
export interface JoinedOptions extends RunOptions, Watching {
  readonly communicator: Communicator;
}

/**
 * Runs a study (a `.yaml` file or an object), or a deck of IMPACT-T or Genesis or its folder, and writes its results. Earlier results are
 * replaced only when the run has ended. Rejects with an `InputError` or a `RunError`.
 */
export async function run(input: string | Study, options: RunOptions = {}): Promise<RunSummary> {
  return await runWatched(input, { ...options, onRecord: undefined });
}

/** `run`, with previews. */
export async function runWatched(input: string | Study, given: RunOptions & Watching): Promise<RunSummary> {
  const began = performance.now();
  const options: JoinedOptions = { ...given, communicator: await world() };
  if (!((options.checkpointInterval ?? 0) >= 0)) {
    throw new InputError(`the checkpoint interval must be a number of seconds, found ${options.checkpointInterval}`);
  }
  const genesis = genesisDeckAt(input);
  if (genesis) return (await import("./genesis/run.ts")).runGenesis(genesis, options);
  if (!isDeck(input, options.set)) return (await import("./study-results.ts")).runStudy(input, options);
  const warnings: Warning[] = [];
  const tell = (warning: Warning): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  const warn = collector(warnings, options.onWarning);
  const engine = await Engine.create(options);
  let staging: Output | undefined;
  try {
    const arena = engine.arena();
    const loaded = withBoundary(
      loadDeck(input, { communicator: engine.communicator, allocate: (length) => arena.doubles(length) }),
      options,
    );
    const { simulation, output } = loaded.deck;
    loaded.deck.warnings.forEach(tell);
    const out = options.out ?? loaded.folder.path;
    staging = openOutput(engine.communicator, out);
    const report = options.report ?? true;
    const job = new DeckRun({ engine, arena, staging, out, report, warn }, loaded, options.resume ?? false);
    const { onRecord } = options;
    const keeper: Keeper = {
      saveCheckpoint: () => job.saveCheckpoint(),
      flush: () => staging?.flush(),
      preview: onRecord && (() => onRecord({ ...job.preview(), warnings: [...warnings] })),
    };
    const ending = await track(stepperOf(job.tracker, simulation), keeper, options, engine.communicator);
    const { state, bunches } = job.tracker;
    if (ending !== "interrupted") {
      for (const action of job.tracker.pendingActions()) {
        if (action.position <= simulation.end)
          warn({ code: "not-reached", ...action.origin, message: "the run ended before the beam reached this line" });
      }
      job.finish();
    }
    const results = {
      ending,
      steps: state.steps,
      time: state.time,
      beam: summariseBeam(
        new Statistics(engine, arena),
        bunches,
        ["at-centroid", "per-bunch"].includes(output.statistics),
      ),
      lost: state.losses,
      stages: {},
      out: ending === "interrupted" ? staging.path : out,
      threads: engine.threads,
      ranks: engine.communicator.size,
      seconds: (performance.now() - began) / 1000,
    };
    if (report && ending !== "interrupted") {
      const recorded = job.recording();
      await awaitFirst(engine.communicator, async () =>
        (await import("./impact-t/results.ts")).describeDeckRun(
          loaded,
          recorded,
          options,
          results,
          warnings,
          staging as Output,
        ),
      );
    }
    return { ...results, warnings };
  } catch (error) {
    throw staging ? abandon(staging, error) : error;
  } finally {
    staging?.release();
    engine.close();
  }
}
