/** The threads of one process that each run one trial at a time. */
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { RunError } from "../../errors.ts";
import type { Reply, Request } from "./worker.ts";

export class Lanes {
  private readonly idle: Set<Worker> = new Set();
  private readonly working: Map<Worker, Request> = new Map();
  private readonly replies: Reply[] = [];
  private wake?: () => void;

  get busy(): number {
    return this.working.size;
  }

  start(request: Request): void {
    const [worker = this.newWorker()] = this.idle;
    this.idle.delete(worker);
    this.working.set(worker, request);
    worker.postMessage(request);
  }

  /** Resolves when any trial has ended. */
  anyEnded(): Promise<void> {
    return new Promise((resume) => {
      this.wake = resume;
    });
  }

  /** What has ended since the last call. */
  take(): Reply[] {
    return this.replies.splice(0);
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle, ...this.working.keys()].map((worker) => worker.terminate()));
  }

  private newWorker(): Worker {
    // The built file, whether this code runs from the source, the library or the bundled command.
    const file = join(dirname(createRequire(import.meta.url).resolve("beamlet")), "study/trials/worker.js");
    let worker: Worker;
    try {
      worker = new Worker(file, { execArgv: [] });
    } catch (error) {
      throw new RunError(`no thread can be started: ${(error as Error).message}. Try fewer --threads`);
    }
    const died = (cause: string): void => {
      this.idle.delete(worker);
      const set = this.working.get(worker)?.set;
      if (set) this.end(worker, { trial: { set, failure: `its thread stopped: ${cause}` }, warnings: [], died: true });
    };
    worker.on("message", (reply: Reply) => {
      if (!this.working.has(worker)) return;
      this.idle.add(worker);
      this.end(worker, reply);
    });
    worker.on("error", (error) => died(error.message));
    worker.on("exit", (status) => died(`exit status ${status}`));
    return worker;
  }

  private end(worker: Worker, reply: Reply): void {
    this.working.delete(worker);
    this.replies.push(reply);
    this.wake?.();
  }
}
