/** Particles go to the rank whose slab they are in. On the way, the attributes of each lie together. */
import type { Bunch } from "../beam/bunch.ts";
import { ATTRIBUTES, type Particles, particlesFrom } from "../beam/particles.ts";
import type { Communicator } from "../compute/communicator.ts";
import type { Slab } from "./slab.ts";

const WIDTH = ATTRIBUTES.length;
const Z = ATTRIBUTES.indexOf("z");

/** Sends each record of `width` numbers to a rank, and gives those that came, in the order of the senders. */
export function sendRecords(
  communicator: Communicator,
  records: Float64Array,
  width: number,
  rankOf: (at: number) => number,
): Float64Array {
  const { size } = communicator;
  if (size === 1) return records;
  const ranks = new Int32Array(records.length / width).map((_, i) => rankOf(i * width));
  const [counts, coming, cursors] = [0, 1, 2].map(() => new Int32Array(size));
  for (const rank of ranks) counts[rank] += width;
  for (let rank = 1; rank < size; rank++) cursors[rank] = cursors[rank - 1] + counts[rank - 1];
  const sent = new Float64Array(records.length);
  for (let i = 0; i < ranks.length; i++)
    for (let n = 0; n < width; n++) sent[cursors[ranks[i]]++] = records[i * width + n];
  const ones = new Int32Array(size).fill(1);
  communicator.allToAll(counts, ones, coming, ones);
  const received = new Float64Array(coming.reduce((a, b) => a + b));
  communicator.allToAll(sent, counts, received, coming);
  return received;
}

function recordsOf(particles: Particles, indices: ArrayLike<number>): Float64Array {
  const records = new Float64Array(WIDTH * indices.length);
  for (const [n, attribute] of ATTRIBUTES.entries()) {
    const column = particles[attribute];
    for (let i = 0; i < indices.length; i++) records[WIDTH * i + n] = column[indices[i]];
  }
  return records;
}

function particlesOf(records: Float64Array): Particles {
  return particlesFrom((_, n) => {
    const column = new Float64Array(records.length / WIDTH);
    for (let i = 0; i < column.length; i++) column[i] = records[WIDTH * i + n];
    return column;
  });
}

/** From wherever they are. */
export function toOwners(slab: Slab, particles: Particles): Particles {
  if (slab.communicator.size === 1) return particles;
  const records = recordsOf(particles, Int32Array.from(particles.z.keys()));
  return particlesOf(sendRecords(slab.communicator, records, WIDTH, (at) => slab.ownerAt(records[at + Z])));
}

/** After a step, in which none can pass a whole slab: takes out those that have left, and gives those that came. */
export function swapLeavers(slab: Slab, bunch: Bunch): Particles[] {
  const { below, above, start, end, communicator } = slab;
  if (below === undefined && above === undefined) return [];
  const { particles } = bunch;
  const { z } = particles;
  const [down, up]: number[][] = [[], []];
  for (let i = 0; i < z.length; i++) {
    const cells = slab.inCells(z[i]);
    if (cells < start && below !== undefined) down.push(i);
    else if (cells >= end && above !== undefined) up.push(i);
  }
  const sent = [below, above].flatMap((rank, side) =>
    rank === undefined ? [] : [{ rank, values: recordsOf(particles, side ? up : down) }],
  );
  const lengths = sent.map(({ rank }) => ({ rank, values: new Int32Array(1) }));
  communicator.exchange(
    sent.map(({ rank, values }) => ({ rank, values: Int32Array.of(values.length) })),
    lengths,
  );
  const received = lengths
    .filter(({ values }) => values[0] > 0)
    .map(({ rank, values }) => ({ rank, values: new Float64Array(values[0]) }));
  communicator.exchange(
    sent.filter(({ values }) => values.length > 0),
    received,
  );
  const gaps = [...down, ...up].sort((a, b) => b - a);
  for (const attribute of ATTRIBUTES) {
    const column = particles[attribute];
    for (let n = 0; n < gaps.length; n++) column[gaps[n]] = column[z.length - 1 - n];
  }
  if (gaps.length > 0) bunch.resize(z.length - gaps.length);
  return received.map(({ values }) => particlesOf(values));
}
