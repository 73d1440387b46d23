/** Runs a study for many settings, side by side on all threads and ranks, and never twice for the same. */

import { existsSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { SAMPLED } from "../../beam/dealing.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { threadCount } from "../../compute/engine.ts";
import { world } from "../../compute/mpi/world.ts";
import { onFirst } from "../../compute/ranks.ts";
import { InputError, type Warning } from "../../errors.ts";
import { writing } from "../files/disk.ts";
import { Lock } from "../files/lock.ts";
import { loadStudy } from "../load-study.ts";
import { collector } from "../track.ts";
import { readJournal, writeJournal } from "./journal.ts";
import { Lanes } from "./lanes.ts";
import type { Settings, Trial } from "./results.ts";
import type { Reply } from "./worker.ts";

export interface TrialOptions {
  /** Default: a folder named after the job, in `results` beside the study. */
  readonly out?: string;
  readonly threads?: number;
  /** Keep the runs that `out` has already. */
  readonly resume?: boolean;
  onTrial?(trial: Trial): void;
  onWarning?(warning: Warning): void;
}

/** How often ranks tell each other what has ended. They keep to the clock, since one that came early would poll. */
const ROUND_MILLISECONDS = 20;

/** Goes round the ranks with a free lane, so that few runs still get all ranks' threads. */
function deal(waiting: Settings[], free: readonly number[]): Settings[][] {
  const dealt = free.map((): Settings[] => []);
  for (let lane = 0; lane < Math.max(...free); lane++)
    for (const [rank, lanes] of free.entries()) if (lane < lanes) dealt[rank].push(...waiting.splice(0, 1));
  return dealt;
}

export class Runner {
  readonly out: string;
  private readonly path: string;
  private readonly options: TrialOptions;
  private readonly communicator: Communicator;
  private readonly threads: number;
  private readonly inputs: string;
  private readonly done: Map<string, Trial> = new Map();
  /** Those whose thread died. They stay out of the journal, so that `resume` tries them again. */
  private readonly cutShort: Set<Trial> = new Set();
  /** On the first rank. */
  private lock?: Lock;
  private readonly lanes: Lanes = new Lanes();
  private readonly warn: (warning: Warning) => void;

  private constructor(path: string, job: string, inputs: string, options: TrialOptions, communicator: Communicator) {
    this.path = path;
    this.options = options;
    this.communicator = communicator;
    this.inputs = inputs;
    this.warn = collector([], options.onWarning);
    this.threads = threadCount(options.threads);
    this.out = options.out ?? join(dirname(path), "results", job);
  }

  /** Every rank does the same `work`, and learns of every trial. */
  static async during<Result>(
    path: string,
    job: string,
    options: TrialOptions,
    work: (runner: Runner) => Promise<Result>,
  ): Promise<Result> {
    const { fingerprint } = await loadStudy(path, {}, () => {}, SAMPLED);
    const runner = new Runner(path, job, fingerprint, options, await world());
    try {
      for (const trial of onFirst(runner.communicator, () => runner.openFolder()))
        runner.done.set(JSON.stringify(trial.set), trial);
      return await work(runner);
    } finally {
      await runner.lanes.close();
      runner.lock?.release();
    }
  }

  private get journal(): string {
    return join(this.out, "trials.json");
  }

  async run(sets: readonly Settings[]): Promise<Trial[]> {
    const { communicator, lanes, path } = this;
    const keys = sets.map((set) => JSON.stringify(set));
    const waiting = [...new Set(keys)].filter((key) => !this.done.has(key)).map((key): Settings => JSON.parse(key));
    const count = Math.min(this.threads, Math.ceil(waiting.length / communicator.size));
    const threads = Math.floor(this.threads / count);
    for (let left = waiting.length; ; ) {
      const news = communicator.collect({ replies: lanes.take(), free: count - lanes.busy });
      const replies = news.flatMap(({ replies }) => replies);
      const free = news.map(({ free }) => free);
      for (const set of deal(waiting, free)[communicator.rank]) lanes.start({ path, set, threads });
      if (replies.length > 0) this.record(replies);
      left -= replies.length;
      if (left === 0) return keys.map((key) => this.done.get(key) as Trial);
      await (communicator.size > 1 ? setTimeout(ROUND_MILLISECONDS) : lanes.anyEnded());
    }
  }

  /** Gives the trials to go on from. */
  private openFolder(): Trial[] {
    const { resume, onWarning } = this.options;
    this.lock = new Lock(this.out);
    const earlier = resume ? readJournal(this.journal, this.inputs) : [];
    if (existsSync(join(this.out, "summary.json")))
      throw new InputError("this folder holds the results of a run, whose report would be replaced", {
        file: this.out,
      });
    if (resume || !existsSync(this.journal)) return earlier;
    const kept = join(this.out, "trials.previous.json");
    writing(kept, () => renameSync(this.journal, kept));
    onWarning?.({
      code: "trials-replaced",
      file: kept,
      message: "the earlier runs were moved here. --resume would have used them",
    });
    return earlier;
  }

  private record(replies: readonly Reply[]): void {
    for (const { trial, died } of replies) {
      this.done.set(JSON.stringify(trial.set), trial);
      if (died) this.cutShort.add(trial);
    }
    onFirst(this.communicator, () => {
      this.lock?.confirm();
      const kept = [...this.done.values()].filter((trial) => !this.cutShort.has(trial));
      writeJournal(this.journal, this.inputs, kept);
    });
    for (const { trial, warnings } of replies) {
      for (const warning of warnings) this.warn(warning);
      this.options.onTrial?.(trial);
    }
  }
}
