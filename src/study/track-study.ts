/** Tracks a loaded study through its stages. What is kept of it is up to the caller. */
import { Engine } from "../compute/engine.ts";
import type { Beam } from "../formats/study/beam.ts";
import type { LoadedStudy } from "./load-study.ts";
import { type History, type Picture, StageRun, type StudyCheckpoint } from "./study-run.ts";
import type { RunSummary } from "./summary.ts";
import { type Keeper, type TrackOptions, track } from "./track.ts";

export interface StudyKeeper {
  readonly resumed?: StudyCheckpoint;
  keepPicture(picture: Picture): Promise<void>;
  keepCheckpoint(checkpoint: Omit<StudyCheckpoint, "inputs" | "outputs">): void;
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
    stage: 0,
    steps: 0,
    lost: { pipe: 0, collimators: 0, ends: 0 },
    rows: [],
  };
  let beam: Beam = resumed && history.stage > 0 ? { bunches: resumed.bunches, time: resumed.state.time } : study.beam;
  const ends = [0, ...study.stages.map(({ end }) => Math.max(end, Number.MIN_VALUE))];
  for (; ; history.stage++, history.phases = undefined, resumed = undefined) {
    // Each stage has an engine of its own, and so the whole of the memory.
    const engine = await Engine.create({ threads: options.threads });
    try {
      const job = new StageRun(engine, engine.arena(), study, beam, history, resumed);
      const { tracker, simulation } = job;
      const flush = async (): Promise<void> => {
        for (const picture of job.pictures.splice(0)) await keeper?.keepPicture(picture);
      };
      const saves: Keeper = {
        flush,
        saveCheckpoint: async () => {
          await flush();
          keeper?.keepCheckpoint({ state: tracker.state, bunches: tracker.bunches, history });
        },
      };
      const [from, to] = ends.slice(history.stage);
      const ending = await track(tracker, simulation, saves, {
        ...options,
        onProgress: ({ steps, z, fraction }) =>
          options.onProgress?.({
            steps: history.steps + steps,
            z,
            fraction: (from + fraction * (to - from)) / ends[ends.length - 1],
          }),
      });
      await flush();
      if (ending !== "interrupted") beam = job.finish(ending);
      const { steps, time, losses } = tracker.state;
      history.steps += steps;
      for (const cause of ["pipe", "collimators", "ends"] as const) history.lost[cause] += losses[cause];
      if (ending === "end" && history.stage < study.stages.length - 1) continue;
      const results = {
        ending,
        steps: history.steps,
        time,
        beam: job.summary(),
        lost: history.lost,
        threads: engine.threads,
      };
      return { results, history, beam };
    } finally {
      engine.close();
    }
  }
}
