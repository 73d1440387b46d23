/** Runs a study, or goes on with it, until the beam is past a z. */
import { world } from "../../../src/compute/mpi/world.ts";
import { run } from "../../../src/index.ts";

const [study, out, until] = process.argv.slice(2);
const stop = new AbortController();
const onProgress = ({ z }) => z > Number(until) && stop.abort();
const { ending } = await run(study, {
  out,
  threads: 1,
  resume: true,
  checkpointInterval: 0,
  signal: stop.signal,
  onProgress,
});
if ((await world()).rank === 0) console.log(JSON.stringify(ending));
