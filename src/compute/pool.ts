/**
 * The thread pool. A job is one kernel called as `kernel(task, thread, ...arguments)` for every task.
 *
 * Each thread owns a range of the tasks, the same in every job of that size, which keeps its data in its cache. A
 * thread that finishes early takes tasks from the others, so a slow or absent worker costs time but never blocks.
 * One that dies with a task in hand fails the job.
 * Results must therefore depend on `task` alone: `thread` only selects work space.
 */
import { RunError } from "../errors.ts";
import type { Heap } from "./memory.ts";
import { MAY_SLEEP, startThread, type Thread } from "./platform.ts";

/** Positions in the control block. Each word that threads contend for has a cache line of its own. */
const WORDS = {
  job: 0,
  pending: 16,
  failed: 32,
  closed: 33,
  nextPage: 34,
  endPage: 35,
  queues: 48,
  busy: 64,
  queueStride: 32,
} as const;
/** Positions in the job's description. */
const JOB = { kernel: 0, memorySize: 1, argumentCount: 2, arguments: 3 } as const;
/** Of the system. */
const PAGE_BYTES = 4096;
/** Fewer are not worth waking a worker. */
const FEWEST_PAGES = 64;
const MAX_ARGUMENTS = 16;
/** About 0.3 ms of polling: longer than the gaps within a time step, where waking from sleep would cost more. */
const SPINS = 40_000;
/** Milliseconds of waiting for workers, after which the pool looks whether they live. */
const PATIENCE = 500;

interface Shared {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly job: Float64Array;
  readonly threads: number;
  readonly words: typeof WORDS;
  readonly slots: typeof JOB;
  readonly spins: number;
  readonly pageBytes: number;
}

type Kernel = (...values: number[]) => number;

/** Runs tasks until none is left. Workers get this as text, so it may use nothing but its arguments. */
function drain(shared: Shared, kernels: readonly Kernel[], thread: number): void {
  const { control, job, threads, words, slots } = shared;
  const values = [0, thread];
  let finished = 0;
  for (let turn = 0; turn < threads; turn++) {
    const queue = words.queues + ((thread + turn) % threads) * words.queueStride;
    while (Atomics.load(control, queue) > 0) {
      const left = Atomics.sub(control, queue, 1);
      if (left <= 0) break;
      // Only now is the description safe to read: the job cannot end before this thread reports.
      if (finished++ === 0) {
        for (let i = 0; i < job[slots.argumentCount]; i++) values.push(job[slots.arguments + i]);
        if (shared.memory.buffer.byteLength < job[slots.memorySize]) shared.memory.grow(0);
      }
      values[0] = control[queue + 1] - left;
      try {
        kernels[job[slots.kernel]](...values);
      } catch {
        Atomics.store(control, words.failed, 1);
      }
    }
  }
  if (finished > 0 && Atomics.sub(control, words.pending, finished) === finished && thread > 0) {
    Atomics.notify(control, words.pending);
  }
}

/** Writes to the pages that are asked for, and changes nothing, until the job after `seen` comes. Also passed as text. */
function touch({ control, words, memory, pageBytes }: Shared, seen: number): void {
  let view = new Int32Array(0);
  while (Atomics.load(control, words.job) === seen) {
    const end = Atomics.load(control, words.endPage);
    if (Atomics.load(control, words.nextPage) >= end) return;
    if (view.byteLength < end * pageBytes) {
      memory.grow(0);
      view = new Int32Array(memory.buffer);
    }
    const page = Atomics.add(control, words.nextPage, 1);
    if (page < end) Atomics.add(view, (page * pageBytes) / 4, 0);
  }
}

/**
 * Polls a word for a while, and says whether it has changed. Also passed as text. The loop stands alone, or V8 would compile all of
 * its caller anew each time that it ends in another way.
 */
function changes(control: Int32Array, word: number, seen: number, spins: number): boolean {
  let left = spins;
  while (Atomics.load(control, word) === seen && --left > 0);
  return left > 0;
}

/** A worker's life. Also passed as text. */
function serve(
  shared: Shared & { thread: number },
  work: typeof drain,
  idle: typeof touch,
  poll: typeof changes,
): void {
  const { control, words, module, memory } = shared;
  const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports) as Kernel[];
  const busy = words.busy + shared.thread * words.queueStride;
  for (;;) {
    const seen = Atomics.load(control, words.job);
    if (Atomics.load(control, words.closed)) return;
    Atomics.store(control, busy, 1);
    work(shared, kernels, shared.thread);
    Atomics.store(control, busy, 0);
    idle(shared, seen);
    if (!poll(control, words.job, seen, shared.spins)) Atomics.wait(control, words.job, seen);
  }
}

export class Pool {
  readonly kernels: Readonly<Record<string, Kernel>>;
  private readonly byIndex: readonly Kernel[];
  private readonly indices: ReadonlyMap<string, number>;
  private readonly heap: Heap;
  private readonly shared: Shared;
  private readonly workers: Thread[] = [];

  constructor(module: WebAssembly.Module, heap: Heap, threads: number) {
    const { memory } = heap;
    this.heap = heap;
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Kernel>;
    this.byIndex = Object.values(this.kernels);
    this.indices = new Map(Object.keys(this.kernels).map((name, index) => [name, index]));
    // A page that is not isolated has one thread, and no SharedArrayBuffer.
    const Bytes = threads > 1 ? SharedArrayBuffer : ArrayBuffer;
    const control = new Int32Array(new Bytes(4 * (WORDS.queues + threads * WORDS.queueStride)));
    const job = new Float64Array(new Bytes(8 * (JOB.arguments + MAX_ARGUMENTS)));
    this.shared = {
      module,
      memory,
      control,
      job,
      threads,
      words: WORDS,
      slots: JOB,
      spins: SPINS,
      pageBytes: PAGE_BYTES,
    };
    for (let thread = 1; thread < threads; thread++) {
      this.workers.push(
        startThread(`(shared) => (${serve})(shared, ${drain}, ${touch}, ${changes})`, { ...this.shared, thread }),
      );
    }
  }

  async ready(): Promise<void> {
    await Promise.all(this.workers.map(({ ready }) => ready));
  }

  /** Returns when every task is done. This thread first runs `meanwhile`, which may not start a job. */
  run(name: string, tasks: number, values: readonly number[], meanwhile?: () => void): void {
    const { control, job, threads } = this.shared;
    if (threads === 1 || tasks <= 1) {
      meanwhile?.();
      const kernel = this.kernels[name];
      for (let task = 0; task < tasks; task++) kernel(task, 0, ...values);
      return;
    }
    job[JOB.kernel] = this.indices.get(name) as number;
    job[JOB.memorySize] = this.heap.byteLength;
    job[JOB.argumentCount] = values.length;
    job.set(values, JOB.arguments);
    Atomics.store(control, WORDS.pending, tasks);
    for (let thread = 0, begin = 0; thread < threads; thread++) {
      const queue = WORDS.queues + thread * WORDS.queueStride;
      const end = Math.ceil((tasks * (thread + 1)) / threads);
      control[queue + 1] = end;
      Atomics.store(control, queue, end - begin);
      begin = end;
    }
    Atomics.add(control, WORDS.job, 1);
    Atomics.notify(control, WORDS.job, tasks - 1);

    try {
      meanwhile?.();
    } finally {
      this.join(name);
    }
  }

  /** Returns at once. Workers that have no task then write to the pages between these addresses. */
  touchPages(start: number, end: number): void {
    const { control, threads } = this.shared;
    const [first, last] = [Math.ceil(start / PAGE_BYTES), Math.floor(end / PAGE_BYTES)];
    if (threads === 1 || last - first < FEWEST_PAGES) return;
    const isBusy = Atomics.load(control, WORDS.nextPage) < control[WORDS.endPage];
    if (!isBusy) Atomics.store(control, WORDS.nextPage, first);
    Atomics.store(control, WORDS.endPage, isBusy ? Math.max(last, control[WORDS.endPage]) : last);
    Atomics.add(control, WORDS.job, 1);
    Atomics.notify(control, WORDS.job);
  }

  private join(name: string): void {
    const { control } = this.shared;
    drain(this.shared, this.byIndex, 0);
    for (let pending = 1; pending > 0; ) {
      pending = Atomics.load(control, WORDS.pending);
      if (pending === 0 || changes(control, WORDS.pending, pending, SPINS) || !MAY_SLEEP) continue;
      if (Atomics.wait(control, WORDS.pending, pending, PATIENCE) === "timed-out" && this.isOrphaned())
        throw new RunError(`a worker thread died in the middle of ${name}. It may have run out of memory`);
    }
    if (Atomics.exchange(control, WORDS.failed, 0)) throw new RunError(`internal error: the kernel ${name} failed`);
  }

  /** Whether tasks are missing that no living worker has. A worker reports its tasks before it stops being busy. */
  private isOrphaned(): boolean {
    const { control } = this.shared;
    const isBusy = (thread: number): boolean => Atomics.load(control, WORDS.busy + thread * WORDS.queueStride) === 1;
    const anyAtWork = this.workers.some((worker, i) => isBusy(i + 1) && !worker.hasDied());
    return !anyAtWork && Atomics.load(control, WORDS.pending) > 0;
  }

  close(): void {
    if (this.workers.length === 0) return;
    // A browser lets a sleeping worker, and so the memory, live on for seconds after it is stopped.
    const { control } = this.shared;
    Atomics.store(control, WORDS.closed, 1);
    Atomics.add(control, WORDS.job, 1);
    Atomics.notify(control, WORDS.job);
    for (const worker of this.workers.splice(0)) worker.stop();
  }
}
