/** The threads of one process that each run one trial at a time. */
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { RunError } from "../../errors.ts";
import type { Reply, Request } from "./worker.ts";

export class Lanes {
  private readonly idle: Worker[] = [];
  private readonly working: Map<Worker, Promise<void>> = new Map();
  private readonly replies: Reply[] = [];
  private failure?: Error;

  get busy(): number {
    return this.working.size;
  }

  start(request: Request): void {
    // The built file, whether this code runs from the source, the library or the bundled command.
    const file = join(dirname(createRequire(import.meta.url).resolve("beamlet")), "study/trials/worker.js");
    const worker = this.idle.pop() ?? new Worker(file, { execArgv: [] });
    worker.postMessage(request);
    const answered = once(worker, "message").then(
      ([reply]) => {
        this.replies.push(reply);
        this.working.delete(worker);
        this.idle.push(worker);
      },
      (error) => {
        this.failure = new RunError(`the thread of a run stopped: ${error.message}`);
      },
    );
    this.working.set(worker, answered);
  }

  /** Resolves when any trial has ended. */
  anyEnded(): Promise<void> {
    return Promise.race(this.working.values());
  }

  /** What has ended since the last call. */
  take(): Reply[] {
    if (this.failure) throw this.failure;
    return this.replies.splice(0);
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle, ...this.working.keys()].map((worker) => worker.terminate()));
  }
}
