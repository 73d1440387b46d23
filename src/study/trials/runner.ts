/** Runs a study for many settings, side by side, and never twice for the same. */
import { once } from "node:events";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { threadCount } from "../../compute/engine.ts";
import { InputError, type Warning } from "../../errors.ts";
import { writing } from "../disk.ts";
import { loadStudy } from "../load-study.ts";
import { collector } from "../track.ts";
import { readJournal, writeJournal } from "./journal.ts";
import type { Settings, Trial } from "./results.ts";
import type { Reply, Request } from "./worker.ts";

export interface TrialOptions {
  /** Default: a folder named after the job, in `results` beside the study. */
  readonly out?: string;
  readonly threads?: number;
  /** Keep the runs that `out` has already. */
  readonly resume?: boolean;
  onTrial?(trial: Trial): void;
  onWarning?(warning: Warning): void;
}

export class Runner {
  readonly out: string;
  private readonly path: string;
  private readonly options: TrialOptions;
  private readonly threads: number;
  private readonly inputs: string;
  private readonly done: Map<string, Trial> = new Map();
  private readonly workers: Worker[] = [];
  private readonly warn: (warning: Warning) => void;

  private constructor(path: string, job: string, inputs: string, options: TrialOptions) {
    this.path = path;
    this.options = options;
    this.inputs = inputs;
    this.warn = collector([], options.onWarning);
    this.threads = threadCount(options.threads);
    this.out = options.out ?? join(dirname(path), "results", job);
    for (const trial of options.resume ? readJournal(this.journal, inputs) : [])
      this.done.set(JSON.stringify(trial.set), trial);
    if (existsSync(join(this.out, "summary.json")))
      throw new InputError("this folder holds the results of a run, whose report would be replaced", {
        file: this.out,
      });
    writing(this.out, () => mkdirSync(this.out, { recursive: true }));
    if (options.resume || !existsSync(this.journal)) return;
    const kept = join(this.out, "trials.previous.json");
    writing(kept, () => renameSync(this.journal, kept));
    options.onWarning?.({
      code: "trials-replaced",
      file: kept,
      message: "the earlier runs were moved here. --resume would have used them",
    });
  }

  static async during<Result>(
    path: string,
    job: string,
    options: TrialOptions,
    work: (runner: Runner) => Promise<Result>,
  ): Promise<Result> {
    const { fingerprint } = await loadStudy(path, {}, () => {});
    const runner = new Runner(path, job, fingerprint, options);
    try {
      return await work(runner);
    } finally {
      await Promise.all(runner.workers.map((worker) => worker.terminate()));
    }
  }

  private get journal(): string {
    return join(this.out, "trials.json");
  }

  async run(sets: readonly Settings[]): Promise<Trial[]> {
    const keys = sets.map((set) => JSON.stringify(set));
    const waiting = [...new Set(keys)].filter((key) => !this.done.has(key));
    const lanes = Math.min(this.threads, waiting.length);
    const threads = Math.floor(this.threads / lanes);
    const drain = async (lane: number): Promise<void> => {
      // The built file, whether this code runs from the source, the library or the bundled command.
      this.workers[lane] ??= new Worker(
        join(dirname(createRequire(import.meta.url).resolve("beamlet")), "study/trials/worker.js"),
        { execArgv: [] },
      );
      for (let key = waiting.shift(); key; key = waiting.shift()) {
        this.workers[lane].postMessage({ path: this.path, set: JSON.parse(key), threads } satisfies Request);
        const [reply] = await once(this.workers[lane], "message");
        this.record(key, reply);
      }
    };
    await Promise.all(Array.from({ length: lanes }, (_, lane) => drain(lane)));
    return keys.map((key) => this.done.get(key) as Trial);
  }

  private record(key: string, { trial, warnings }: Reply): void {
    this.done.set(key, trial);
    writeJournal(this.journal, this.inputs, [...this.done.values()]);
    for (const warning of warnings) this.warn(warning);
    this.options.onTrial?.(trial);
  }
}
