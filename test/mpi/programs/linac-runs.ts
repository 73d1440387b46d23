/** Runs decks and studies one after the other, and prints their summaries. */
import { world } from "../../../src/compute/mpi/world.ts";
import { run } from "../../../src/study/run.ts";

const jobs: { input: string; out: string; resume?: boolean; stopAfter?: number }[] = JSON.parse(process.argv[2]);
const summaries = [];
for (const { input, stopAfter, ...options } of jobs) {
  const stop = new AbortController();
  const stopping = {
    signal: stop.signal,
    checkpointInterval: 0,
    onProgress: ({ steps }) => steps >= (stopAfter ?? 0) && stop.abort(),
  };
  summaries.push(await run(input, { threads: 1, ...options, ...(stopAfter && stopping) }));
}
if ((await world()).rank === 0) console.log(JSON.stringify(summaries));
