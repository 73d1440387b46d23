/** The convolution on 1 to 8 ranks, in slabs of the last axis, against that of one process. */
import { loadOf } from "../../../bench/cluster-model.ts";
import { Engine } from "../../../src/compute/engine.ts";
import { world } from "../../../src/compute/mpi/world.ts";
import { shareOf } from "../../../src/compute/ranks.ts";
import { roundUp } from "../../../src/numerics/vector.ts";
import { Convolution } from "../../../src/poisson/convolution.ts";
import { undivided, volumeOf } from "../../../src/poisson/distributed/bricks.ts";
import { rankGrid } from "../../../src/poisson/distributed/pillars.ts";
import { cut, noise } from "../../support/bricks.ts";

const all = await world();
const engine = await Engine.create({ threads: 1 });

function convolve(arena, shape, spread) {
  const convolution = new Convolution(engine, arena, shape, undefined, spread);
  const [m0, m1, m2] = convolution.lengths;
  const padded = [m0, m1, roundUp(m2, 8)];
  const modes = { start: convolution.modes.start, shape: [...convolution.modes.shape.slice(0, 2), padded[2]] };
  const parts = [1, 2].map((seed) => arena.doubles(cut(noise(padded, seed), padded, modes)));
  const [parities, values] = [arena.integers([0, 4]), arena.pointers(parts)];
  const spectrum = arena.struct("Spectrum", { parts: 2, parities, values, rowStride: 8 * padded[2] });
  const { rank } = spread.communicator;
  const result = arena.doubles(volumeOf(spread.bricks[rank]));
  convolution.apply(spectrum, arena.doubles(cut(noise(shape, 3), shape, spread.bricks[rank])), result);
  return result;
}

const rows = [];
for (const first of [8, 7, 6, 5, 4]) {
  const communicator = all.split(Number(all.rank < first));
  const { rank, size } = communicator;
  for (const shape of [
    [9, 7, 13],
    [2, 3, 30],
    [1, 1, 1],
    [3, 20, 5],
    [32, 32, 3],
  ]) {
    const slabs = Array.from({ length: size }, (_, other) => {
      const { start, end } = shareOf(shape[2], { rank: other, size });
      return { start: [0, 0, start], shape: [shape[0], shape[1], end - start] };
    });
    engine.withArena((arena) => {
      const spread = { communicator, bricks: slabs };
      const expected = cut(convolve(arena, shape, undivided(shape)), shape, slabs[rank]);
      const before = { ...all.traffic };
      const wrong = convolve(arena, shape, spread).filter((value, i) => value !== expected[i]).length;
      const sent = [all.traffic.messages - before.messages, all.traffic.bytes - before.bytes];
      const { messages, bytes } = loadOf(shape, spread.bricks, rank);
      rows.push({ shape, grid: rankGrid(shape, size), wrong, sent, counted: [messages, bytes] });
    });
  }
  communicator.close();
}
const collected = all.collect(rows).flat();
if (all.rank === 0) console.log(JSON.stringify(collected));
