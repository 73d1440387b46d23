/** Tracks a loaded study through its stages. What is kept of it is up to the caller. */

import { emptyParticles, type Particles } from "../beam/particles.ts";
import { evenParticles, gatherParticles } from "../beam/shares.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { Engine } from "../compute/engine.ts";
import { awaitFirst } from "../compute/ranks.ts";
import type { Warning } from "../errors.ts";
import type { Checkpoint, Snapshot } from "../formats/checkpoint/checkpoint.ts";
import type { OutputFolder } from "../formats/files.ts";
import type { Beam } from "../formats/study/beam/bunches.ts";
import type { Losses } from "../linac/state.ts";
import type { RunRecord, StageRecord, StatisticsRow } from "../report/record.ts";
import type { LoadedStudy } from "./load-study.ts";
import { someRows } from "./preview.ts";
import type { RunSummary } from "./summary.ts";
import { type Keeper, type Progress, type TrackOptions, track } from "./track.ts";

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
  /** Shared as its stage wants it. */
  readonly resumed?: StudyCheckpoint;
  readonly files: OutputFolder;
  keepCheckpoint(checkpoint: Snapshot & { readonly history: History }, among: Communicator): void;
  readonly show?: (soFar: Pick<RunRecord, "statistics" | "stages" | "particles">) => void;
}

export interface StudyOptions extends TrackOptions {
  readonly threads?: number;
  readonly communicator?: Communicator;
}

export interface Tracked {
  readonly results: Omit<RunSummary, "out" | "seconds" | "warnings">;
  readonly history: History;
  /** This rank's share. */
  readonly beam: Beam;
}

/** Runs the first stage that the history lacks, and adds it. */
async function trackStage(
  { stages }: LoadedStudy,
  { history, beam }: Omit<Tracked, "results">,
  options: StudyOptions,
  keeper?: StudyKeeper,
): Promise<Tracked> {
  const index = history.stages.length;
  const { name, stage } = stages[index];
  // Each stage has an engine of its own, and so the whole of the memory.
  const engine = await Engine.create(options);
  try {
    const { files, resumed, show } = keeper ?? {};
    const job = await stage.start({ engine, arena: engine.arena(), beam, rows: history.rows, files, resumed });
    const preview = (): void => {
      const { particles, rows = [], charts = [] } = job.preview?.() ?? {};
      const statistics = someRows(history.rows.concat(rows));
      show?.({ statistics, stages: [...history.stages, { name, results: {}, charts }], particles });
    };
    const saves: Keeper = {
      preview: show && preview,
      flush: () => job.flush?.(),
      saveCheckpoint: async () => {
        await job.flush?.();
        keeper?.keepCheckpoint({ ...job.save(), history }, engine.communicator);
      },
    };
    const onProgress = ({ steps, z, fraction }: Progress): void =>
      options.onProgress?.({ steps: history.steps + steps, z, fraction: (index + fraction) / stages.length });
    const ending = await track(job, saves, { ...options, onProgress }, engine.communicator);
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
    const done = Object.fromEntries(history.stages.map(({ name, results }) => [name, results]));
    const { threads } = engine;
    return {
      results: { ending, steps: history.steps, ...status, lost: history.lost, stages: done, threads, ranks: 1 },
      history,
      beam,
    };
  } finally {
    engine.close();
  }
}

function withParticles(beam: Beam, change: (particles: Particles, bunch: number) => Particles): Beam {
  return { ...beam, bunches: beam.bunches.map((bunch, i) => ({ ...bunch, particles: change(bunch.particles, i) })) };
}

/** The whole beam on the first rank, in the order of a run in one process. */
function gatherBeam(communicator: Communicator, beam: Beam): Beam {
  return withParticles(beam, (particles) => gatherParticles(communicator, particles));
}

/** The first rank runs a stage with the whole beam. Then all learn how it went, and the beam stays there. */
async function alone(communicator: Communicator, beam: Beam, work: (beam: Beam) => Promise<Tracked>): Promise<Tracked> {
  const whole = gatherBeam(communicator, beam);
  let own: Tracked | undefined;
  const told = await awaitFirst(communicator, async () => {
    own = await work(whole);
    return { ...own, beam: withParticles(own.beam, () => emptyParticles(0)) };
  });
  return own ?? told;
}

/** The study must have been loaded by the ranks of `options`. */
export async function trackStudy(study: LoadedStudy, options: StudyOptions, keeper?: StudyKeeper): Promise<Tracked> {
  const { communicator = SINGLE_PROCESS } = options;
  const resumed = keeper?.resumed;
  let history: History = resumed?.history ?? {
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
  for (; ; keeper &&= { ...keeper, resumed: undefined }) {
    const among = (ranks: Communicator, entering: Beam): Promise<Tracked> =>
      trackStage(study, { history, beam: entering }, { ...options, communicator: ranks }, keeper);
    const tracked = study.stages[history.stages.length].stage.spreads
      ? await among(
          communicator,
          withParticles(beam, (particles) => evenParticles(communicator, particles)),
        )
      : await alone(communicator, beam, (whole) => among(SINGLE_PROCESS, whole));
    ({ history, beam } = tracked);
    if (tracked.results.ending !== "end" || history.stages.length === study.stages.length)
      return { ...tracked, results: { ...tracked.results, ranks: communicator.size } };
  }
}
