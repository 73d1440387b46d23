/** Threads that die at work. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Heap } from "../../src/compute/memory.ts";
import { Pool } from "../../src/compute/pool.ts";
import { pause } from "../../src/study/host.ts";
import { scan } from "../../src/study/trials/scan.ts";
import { folder } from "../support/decks.ts";
import { input } from "./inputs.ts";

const threads = vi.hoisted(() => ({ started: [], onStart: undefined }));

vi.mock("node:worker_threads", async (original) => {
  const real = await original();
  class Worker extends real.Worker {
    constructor(...values) {
      super(...values);
      threads.started.push(this);
      threads.onStart?.(this);
    }
  }
  return { ...real, Worker };
});

const name = (text) => [text.length, ...Buffer.from(text)];
const section = (id, ...bytes) => [id, bytes.length + 1, 1, ...bytes];
/** The kernel `hang(task, thread)` stores `thread` in that word of the memory, and returns on thread 0 alone. */
const HANG = Uint8Array.of(
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...section(1, 0x60, 2, 0x7f, 0x7f, 0),
  ...section(2, ...name("env"), ...name("memory"), 2, 3, 1, 0x80, 0x80, 4),
  ...section(3, 0),
  ...section(7, ...name("hang"), 0, 0),
  ...section(10, 19, 0, 0x20, 1, 0x41, 4, 0x6c, 0x20, 1, 0x36, 2, 0, 3, 0x40, 0x20, 1, 0x0d, 0, 0x0b, 0x0b),
);

test.skipIf(process.platform !== "linux")("a worker that dies in a task fails the job, and the pool lives on", () => {
  const heap = new Heap();
  const pool = new Pool(new WebAssembly.Module(HANG), heap, 2);
  const killInTask = () => {
    while (Atomics.load(new Int32Array(heap.memory.buffer), 1) === 0) pause(5);
    threads.started.at(-1).terminate();
  };
  expect(() => pool.run("hang", 4, [], killInTask)).toThrow(/a worker thread died in the middle of hang/);
  expect(() => pool.run("hang", 4, [])).not.toThrow();
  pool.close();
});

test("a scan goes on past a thread that dies, and tries that run again when it is resumed", async () => {
  const [path, values, out] = [input("a study"), new Map([["beam.x.beta", [1, 2, 3]]]), folder()];
  threads.onStart = (worker) => {
    threads.onStart = undefined;
    worker.terminate();
  };
  const { trials } = await scan(path, values, { out, threads: 1 });
  expect(trials.map(({ failure }) => failure)).toEqual([expect.stringMatching(/thread stopped/), undefined, undefined]);
  expect(JSON.parse(readFileSync(join(out, "trials.json"), "utf8")).trials).toHaveLength(2);
  const again = [];
  await scan(path, values, { out, threads: 1, resume: true, onTrial: (trial) => again.push(trial) });
  expect(again).toEqual([expect.objectContaining({ set: { "beam.x.beta": 1 }, results: expect.anything() })]);
});
