/** All that the engine needs of Node.js. In a browser, package.json puts platform.browser.ts in its place. */
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";

export interface Thread {
  /** After this, the thread needs nothing more of its parent's event loop. */
  readonly ready: Promise<void>;
  stop(): void;
}

export const HAS_THREADS: boolean = true;

/** Whether this thread may block in `Atomics.wait`. */
export const MAY_SLEEP: boolean = true;

let coreLimit: number = Number.POSITIVE_INFINITY;

/** For a rank that shares its host with others. */
export function limitCores(count: number): void {
  coreLimit = count;
}

export function coreCount(): number {
  return Math.min(availableParallelism(), coreLimit);
}

export function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.from(text, "base64"));
}

/**
 * Runs `source`, the text of a function, on a new thread with `data` as its argument. The thread does not keep the
 * process alive, and the caller does not wait for it to start.
 */
export function startThread(source: string, data: unknown): Thread {
  const program = `import("node:worker_threads").then(({ workerData }) => (${source})(workerData));`;
  const worker = new Worker(program, { eval: true, workerData: data, execArgv: [] });
  worker.on("error", (error) => process.emitWarning(`a worker thread stopped: ${error.message}`));
  worker.unref();
  return { ready: Promise.resolve(), stop: () => void worker.terminate() };
}
