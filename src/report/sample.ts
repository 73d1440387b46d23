/** As many of a beam's particles as a picture needs. */
import type { Bunch } from "../beam/bunch.ts";
import { ALIVE, type ParticleSet } from "../beam/particle-set.ts";
import { sumAcross } from "../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { gatherOnFirst } from "../compute/ranks.ts";

/** One index from each of `size` equal stretches. A fixed stride would pick a lopsided part of a quasi-random beam. */
export function scattered(count: number, size: number): Int32Array {
  const indices = new Int32Array(size);
  for (let i = 0, random = 1; i < size; i++) {
    random = (Math.imul(random, 1664525) + 1013904223) | 0;
    indices[i] = ((i + (random >>> 8) / 2 ** 24) * count) / size;
  }
  return indices;
}

function gather(from: Float64Array, indices: Int32Array, factor: number, to: Float64Array, start: number): void {
  for (let i = 0; i < indices.length; i++) to[start + i] = factor * from[indices[i]];
}

/**
 * About `most` particles, or all if there are fewer, which stand for the whole charge. The species is the first bunch's.
 * Each rank gives its part, and the first gets them.
 */
export function sampleOf(
  bunches: readonly Pick<Bunch, "particles" | "species">[],
  time: number,
  most: number,
  communicator: Communicator = SINGLE_PROCESS,
): ParticleSet {
  const counts = bunches.map(({ particles }) => particles.x.length);
  const part = Math.min(
    1,
    most /
      sumAcross(
        communicator,
        counts.reduce((total, count) => total + count),
      ),
  );
  const chosen = counts.map((count) => scattered(count, Math.ceil(part * count)));
  const size = chosen.reduce((total, { length }) => total + length, 0);
  const column = (name: keyof Bunch["particles"]): Float64Array => {
    const values = new Float64Array(size);
    let start = 0;
    bunches.forEach(({ particles }, i) => {
      const factor = name === "charge" ? counts[i] / chosen[i].length : 1;
      gather(particles[name], chosen[i], factor, values, start);
      start += chosen[i].length;
    });
    return gatherOnFirst(communicator, values);
  };
  const [x, px, y, py, z, pz, charge] = (["x", "px", "y", "py", "z", "pz", "charge"] as const).map(column);
  const [t, status] = [new Float64Array(x.length).fill(time), new Int32Array(x.length).fill(ALIVE)];
  return { species: bunches[0].species, x, px, y, py, z, pz, t, weight: charge.map(Math.abs), status };
}
