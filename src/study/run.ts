/** Runs a deck from its files to its results. */
import { setImmediate as yieldToEvents } from "node:timers/promises";
import { Statistics } from "../beam/statistics.ts";
import { Engine } from "../compute/engine.ts";
import { InputError, RunError, type Warning } from "../errors.ts";
import type { Simulation } from "../linac/simulation.ts";
import { DeckRun } from "./deck-run.ts";
import { loadDeck, withBoundary } from "./load.ts";
import { Staging } from "./staging.ts";
import { type RunSummary, summariseBeam } from "./summary.ts";

export interface Progress {
  readonly steps: number;
  /** Of the centroid, in metres. */
  readonly z: number;
  /** From 0 to 1, by distance or by steps, whichever ends the run first. */
  readonly fraction: number;
}

export interface RunOptions {
  /** The folder for the results. Default: that of the deck. */
  readonly out?: string;
  /** Default: all cores. */
  readonly threads?: number;
  /** Continue an unfinished run in `out` from its checkpoint, if it has one. */
  readonly resume?: boolean;
  /** Seconds between checkpoints. Default: 60, or longer if writing them would take over 2 % of the run. */
  readonly checkpointInterval?: number;
  /** Solve space charge inside a grounded round pipe of this radius, in metres. */
  readonly pipeRadius?: number;
  /** Solve space charge for an endless train of bunches at this frequency, in hertz. */
  readonly trainFrequency?: number;
  /** Ends the run after the current step, with a checkpoint. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second. */
  onProgress?(progress: Progress): void;
  onWarning?(warning: Warning): void;
}

const SLICE_MILLISECONDS = 100;
const DEFAULT_INTERVAL = 60;

/** Steps in short slices, so that signals and timers get their turn. */
async function track(
  job: DeckRun,
  staging: Staging,
  simulation: Simulation,
  options: RunOptions,
): Promise<RunSummary["ending"]> {
  const { tracker } = job;
  const { checkpointInterval, signal } = options;
  const start = Math.min(tracker.position, simulation.end);
  let interval = 1000 * (checkpointInterval ?? DEFAULT_INTERVAL);
  let saved = performance.now();
  let flushed = saved;
  for (;;) {
    for (const until = performance.now() + SLICE_MILLISECONDS; !signal?.aborted; ) {
      const ending = tracker.step();
      if (ending) return ending;
      if (performance.now() >= Math.min(until, saved + interval)) break;
    }
    const { steps } = tracker.state;
    const distance = (tracker.position - start) / (simulation.end - start) || 0;
    options.onProgress?.({
      steps,
      z: tracker.position,
      fraction: Math.min(1, Math.max(distance, steps / simulation.maxSteps || 0)),
    });
    await yieldToEvents();
    const now = performance.now();
    if (signal?.aborted || now >= saved + interval) {
      job.saveCheckpoint();
      if (signal?.aborted) return "interrupted";
      saved = performance.now();
      if (checkpointInterval === undefined) interval = Math.max(interval, 50 * (saved - now));
    } else if (now > flushed + 1000) {
      staging.flush();
      flushed = now;
    }
  }
}

/** Keeps the files of a failed run for the user to look at, and says so. */
function abandon(staging: Staging, error: unknown): unknown {
  try {
    staging.flush();
  } catch {
    // The first failure is the one to report.
  }
  if (error instanceof InputError || error instanceof RunError)
    error.message += `\nThe output so far is in ${staging.path}`;
  return error;
}

/**
 * Runs an IMPACT-T folder, or a deck of any name, and writes the `fort.*` files. Earlier results are replaced only when
 * the run has ended. Rejects with an `InputError` or a `RunError`.
 */
export async function run(path: string, options: RunOptions = {}): Promise<RunSummary> {
  const began = performance.now();
  if (!((options.checkpointInterval ?? 0) >= 0)) {
    throw new InputError(`the checkpoint interval must be a number of seconds, found ${options.checkpointInterval}`);
  }
  const warnings: Warning[] = [];
  const tell = (warning: Warning): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  // A run meets the same trap in step after step.
  const warn = (warning: Warning): void => {
    if (
      !warnings.some(({ code, file, line }) => code === warning.code && file === warning.file && line === warning.line)
    )
      tell(warning);
  };
  const engine = await Engine.create({ threads: options.threads });
  let staging: Staging | undefined;
  try {
    const arena = engine.arena();
    const loaded = withBoundary(
      loadDeck(path, (length) => arena.doubles(length)),
      options,
    );
    const { simulation, output } = loaded.deck;
    loaded.deck.warnings.forEach(tell);
    const out = options.out ?? loaded.folder.path;
    staging = new Staging(out);
    const job = new DeckRun({ engine, arena, staging, out, warn }, loaded, options.resume ?? false);
    const ending = await track(job, staging, simulation, options).catch((error) => {
      throw abandon(staging as Staging, error);
    });
    const { state, bunches } = job.tracker;
    if (ending !== "interrupted") {
      for (const action of job.tracker.pendingActions()) {
        if (action.position <= simulation.end)
          warn({ code: "not-reached", ...action.origin, message: "the run ended before the beam reached this line" });
      }
      job.finish();
    }
    return {
      ending,
      steps: state.steps,
      time: state.time,
      beam: summariseBeam(
        new Statistics(engine, arena),
        bunches,
        ["at-centroid", "per-bunch"].includes(output.statistics),
      ),
      lost: state.losses,
      out: ending === "interrupted" ? staging.path : out,
      threads: engine.threads,
      seconds: (performance.now() - began) / 1000,
      warnings,
    };
  } finally {
    staging?.release();
    engine.close();
  }
}
