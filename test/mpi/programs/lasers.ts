/** Takes a JSON list of runs, and prints their summaries. One with `stopAt` is interrupted after so many steps. */
import { world } from "../../../src/compute/mpi/world.ts";
import { run } from "../../../src/index.ts";

const summaries = [];
for (const { input, stopAt, ...options } of JSON.parse(process.argv[2])) {
  const stop = new AbortController();
  const onProgress = ({ steps }) => steps >= stopAt && stop.abort();
  const stopping = stopAt && { checkpointInterval: 0, signal: stop.signal, onProgress };
  summaries.push(await run(input, { threads: 1, ...options, ...stopping }));
}
if ((await world()).rank === 0) console.log(JSON.stringify(summaries));
