/** As many of a beam's particles as a picture needs. */

import type { Bunch } from "../beam/bunch.ts";
import { ALIVE, type ParticleSet } from "../beam/particle-set.ts";
import { type Particles, particlesFrom } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { gatherOnFirst } from "../compute/ranks.ts";
import { BEAM_ARRAYS, type SlicedBeam } from "../fel/beam.ts";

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

/** Copies of at most so many of one process's particles, which stand for their whole charge. */
export function someOf(particles: Particles, most: number): Particles {
  const count = particles.x.length;
  const chosen = scattered(count, Math.min(count, most));
  return particlesFrom((name) => {
    const values = new Float64Array(chosen.length);
    gather(particles[name], chosen, name === "charge" ? count / chosen.length : 1, values, 0);
    return values;
  });
}

/** The same of the slices of a free-electron laser. */
export function someOfSlices(beam: SlicedBeam, most: number): SlicedBeam {
  const { window, beamlet } = beam;
  const count = beam.first[window.slices];
  const chosen = scattered(count, Math.min(count, most));
  const [gamma, theta, x, px, y, py, weight] = BEAM_ARRAYS.map((name) => {
    const values = new Float64Array(chosen.length);
    gather(beam[name], chosen, name === "weight" ? count / chosen.length : 1, values, 0);
    return values;
  });
  let before = 0;
  const first = beam.first.map((start) => {
    while (chosen[before] < start) before++;
    return before;
  });
  return { window, beamlet, first, gamma, theta, x, px, y, py, weight };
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
