/** The checks that take one thread each, run side by side in a process for each core. */
import { fork } from "node:child_process";
import { availableParallelism } from "node:os";

export interface Job {
  readonly kind: "deck" | "proof" | "study";
  /** A case of the IMPACT-T corpus. */
  readonly name: string;
}

export type Verdict = readonly [passed: boolean, line: string];

type Waiting = readonly [job: Job, settle: (verdict: Verdict) => void];

/** Takes jobs until none is left. If the process dies, its job has failed, and another process takes over. */
function startWorker(queue: Waiting[]): void {
  if (queue.length === 0) return;
  const worker = fork(new URL("job-worker.ts", import.meta.url));
  let current: Waiting | undefined;
  const next = (): void => {
    current = queue.shift();
    if (current) worker.send(current[0]);
    else worker.disconnect();
  };
  worker.on("message", (verdict: Verdict) => {
    current?.[1](verdict);
    next();
  });
  worker.on("exit", (status, signal) => {
    current?.[1]([false, `FAIL      ${current[0].name}: its process ended with ${signal ?? status}`]);
    startWorker(queue);
  });
  next();
}

/** Starts the jobs in their order, and gives the verdict of each. */
export function startJobs(jobs: readonly Job[]): Map<Job, Promise<Verdict>> {
  const queue: Waiting[] = [];
  const verdicts = new Map(jobs.map((job) => [job, new Promise<Verdict>((settle) => queue.push([job, settle]))]));
  for (let core = 0; core < availableParallelism(); core++) startWorker(queue);
  return verdicts;
}
