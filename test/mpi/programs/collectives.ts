import { world } from "../../../src/compute/mpi/world.ts";
import { coreCount } from "../../../src/compute/platform.ts";
import { evenOut, failTogether, gatherOnFirst, onFirst, partsInTurn } from "../../../src/compute/ranks.ts";
import { InputError } from "../../../src/errors.ts";

const all = await world();
const { rank, size } = all;
const counts = Array.from({ length: size }, (_, other) => other);
/** Rank r holds r values, so the first has none. */
const own = new Float64Array(rank).fill(rank);
const total = (size * (size - 1)) / 2;
const thrown = (work) => {
  try {
    work();
  } catch (error) {
    return [error instanceof InputError, error.message, error.line];
  }
};
const refuse = () => {
  throw new InputError(`from ${rank}`, { file: "deck", line: 3 });
};

const [sum, max] = [Float64Array.of(rank, 1), Float64Array.of(rank, -rank)];
all.sum(sum);
all.max(max);
const part = new Float64Array(rank);
all.sumScatter(
  new Float64Array(total).map((_, i) => i),
  counts,
  part,
);
const whole = new Int32Array(total).fill(rank);
all.gatherAll(whole, counts);
const received = new Float32Array(total);
all.allToAll(
  new Float32Array(rank * size).fill(rank),
  counts.map(() => rank),
  received,
  counts,
);
const before = new Float64Array(new SharedArrayBuffer(800_000));
all.exchange(
  [{ rank: (rank + 1) % size, values: new Float64Array(before.length).fill(rank) }],
  [{ rank: (rank + size - 1) % size, values: before }],
);
const half = all.split(rank % 2);
const peers = half.collect(rank);
half.close();

const seen = all.collect({
  sum: [...sum],
  max: [...max],
  part: [...part],
  whole: [...whole],
  received: [...received],
  before: before.at(-1),
  peers,
  shared: [...all.share({ own }, size - 1).own],
  gathered: [...gatherOnFirst(all, own)],
  inTurn: [...partsInTurn(all, own)].flatMap((values) => [...values]),
  even: [...evenOut(all, own)],
  first: thrown(() => onFirst(all, refuse)),
  last: thrown(() => failTogether(all, () => rank === size - 1 && refuse())),
  cores: coreCount(),
});
if (rank === 0) console.log(JSON.stringify(seen));
