/** Runs each ring study on groups of 1 to 8 ranks, and resumes checkpoints of 3 ranks on 5, 2 and 1. */
import { gatherParticles } from "../../../src/beam/shares.ts";
import { SINGLE_PROCESS } from "../../../src/compute/communicator.ts";
import { world } from "../../../src/compute/mpi/world.ts";
import { CheckpointReader, checkpointPieces } from "../../../src/formats/checkpoint/checkpoint.ts";
import { loadStudy } from "../../../src/study/load-study.ts";
import { collector } from "../../../src/study/track.ts";
import { trackStudy } from "../../../src/study/track-study.ts";
import { RING_STUDIES } from "../../support/ring-studies.ts";

/** After so many turns, by which some particles are lost. */
const CHECKPOINTS = { coasting: 10, colliding: 2 };

const all = await world();
const [runs, checkpoints] = [[], {}];

async function run(name, communicator, from = undefined) {
  const [warnings, tables] = [[...(from?.warnings ?? [])], { ...from?.tables }];
  const files = {
    create: (file) => Object.assign(tables, { [file]: "" }),
    append: (file, bytes) =>
      file.endsWith(".csv") && Object.assign(tables, { [file]: tables[file] + Buffer.from(bytes) }),
  };
  let turns = 0;
  const keepCheckpoint = (checkpoint) => {
    if (++turns !== CHECKPOINTS[name] || communicator.size !== 3) return;
    const pieces = [...checkpointPieces({ ...checkpoint, inputs: "", outputs: {} }, communicator)];
    checkpoints[name] = { bytes: Buffer.concat(pieces), tables: { ...tables }, warnings: [...warnings] };
  };
  const read = (at, length) => new Uint8Array(from.bytes.subarray(at, at + length));
  const resumed = from && new CheckpointReader({ length: from.bytes.length, read }, name).share(communicator);
  const study = await loadStudy(RING_STUDIES[name], {}, collector(warnings), { communicator });
  const options = { threads: 1, communicator, checkpointInterval: 0 };
  const { results, history, beam } = await trackStudy(study, options, { files, keepCheckpoint, resumed });
  const columns = Object.entries(gatherParticles(communicator, beam.bunches[0].particles));
  const particles = Object.fromEntries(columns.map(([attribute, values]) => [attribute, [...values]]));
  const charts = history.stages.map((stage) => stage.charts.map(({ y }) => y.label));
  if (communicator.rank === 0)
    runs.push({ name, resumed: Boolean(from), results, warnings, tables, particles, charts });
}

/** Ranks past the last group wait. */
async function inGroups(sizes, work) {
  const group = sizes.flatMap((size, i) => new Array(size).fill(i))[all.rank] ?? sizes.length;
  const communicator = all.split(group);
  if (group < sizes.length) await work(communicator.size === 1 ? SINGLE_PROCESS : communicator);
  communicator.close();
}

for (const sizes of [[3, 4, 1], [2], [8]]) {
  await inGroups(sizes, async (communicator) => {
    for (const name of Object.keys(RING_STUDIES)) await run(name, communicator);
  });
}
const saved = all.share(checkpoints, 0);
await inGroups([5, 2, 1], async (communicator) => {
  for (const name of Object.keys(CHECKPOINTS)) await run(name, communicator, saved[name]);
});
const collected = all.collect(runs).flat();
if (all.rank === 0) console.log(JSON.stringify(collected));
