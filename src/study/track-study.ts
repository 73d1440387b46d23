/** Tracks a loaded study through its stages. What is kept of it is up to the caller. */
import { Engine } from "../compute/engine.ts";
import type { Warning } from "../errors.ts";
import type { Checkpoint, Snapshot } from "../formats/checkpoint/checkpoint.ts";
import type { OutputFolder } from "../formats/files.ts";
import type { Beam } from "../formats/study/beam.ts";
import type { Losses } from "../linac/state.ts";
import type { StageRecord, StatisticsRow } from "../report/record.ts";
import type { LoadedStudy } from "./load-study.ts";
import type { RunSummary } from "./summary.ts";
import { type Keeper, type TrackOptions, track } from "./track.ts";

/** All that the stages so far have left, besides the particles. Plain data, for checkpoints. */
export interface History {
  /** Those that are done. */
  readonly stages: StageRecord[];
  steps: number;
  /** At which the last of them ended. */
  time: number;
  /** What it said of the beam, if it was a ring. */
  circulating?: Beam["circulating"];
  readonly lost: Losses;
  readonly rows: StatisticsRow[];
}

export interface StudyCheckpoint extends Checkpoint<unknown> {
  readonly history: History;
  /** So far. Those of a stage that is done would not come again. */
  readonly warnings?: readonly Warning[];
}

export interface StudyKeeper {
  readonly resumed?: StudyCheckpoint;
  readonly files: OutputFolder;
  keepCheckpoint(checkpoint: Snapshot & { readonly history: History }): void;
}

export interface Tracked {
  readonly results: Omit<RunSummary, "out" | "seconds" | "warnings">;
  readonly history: History;
  readonly beam: Beam;
}

export async function trackStudy(
  study: LoadedStudy,
  options: TrackOptions & { readonly threads?: number },
  keeper?: StudyKeeper,
): Promise<Tracked> {
  let resumed = keeper?.resumed;
  const history: History = resumed?.history ?? {
    stages: [],
    steps: 0,
    time: study.beam.time,
    lost: { pipe: 0, collimators: 0, ends: 0 },
    rows: [],
  };
  let beam: Beam =
    resumed && history.stages.length > 0
      ? { bunches: resumed.bunches, time: history.time, circulating: history.circulating }
      : study.beam;
  for (let index = history.stages.length; ; index++, resumed = undefined) {
    // Each stage has an engine of its own, and so the whole of the memory.
    const engine = await Engine.create({ threads: options.threads });
    try {
      const { name, stage } = study.stages[index];
      const { rows } = history;
      const job = await stage.start({ engine, arena: engine.arena(), beam, rows, files: keeper?.files, resumed });
      const saves: Keeper = {
        flush: () => job.flush?.(),
        saveCheckpoint: async () => {
          await job.flush?.();
          keeper?.keepCheckpoint({ ...job.save(), history });
        },
      };
      const ending = await track(job, saves, {
        ...options,
        onProgress: ({ steps, z, fraction }) =>
          options.onProgress?.({ steps: history.steps + steps, z, fraction: (index + fraction) / study.stages.length }),
      });
      await job.flush?.();
      if (ending !== "interrupted") {
        const { beam: leaving, results = {}, charts = [] } = await job.finish(ending);
        beam = leaving;
        history.stages.push({ name, results, charts });
      }
      const { lost, ...status } = job.status();
      history.steps += job.progress().steps;
      history.time = beam.time;
      history.circulating = beam.circulating;
      for (const cause of ["pipe", "collimators", "ends"] as const) history.lost[cause] += lost[cause];
      if (ending === "end" && index < study.stages.length - 1) continue;
      const stages = Object.fromEntries(history.stages.map(({ name, results }) => [name, results]));
      const results = { ending, steps: history.steps, ...status, lost: history.lost, stages, threads: engine.threads };
      return { results, history, beam };
    } finally {
      engine.close();
    }
  }
}
