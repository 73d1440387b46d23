/**
 * Particles that a close encounter has thrown out of the distribution of momenta. Leaving them out of the statistics is
 * one of the remedies in chapter 2 of H. Zhang's thesis (Michigan State University, 2013).
 */
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { gatherOnFirst, onFirst } from "../compute/ranks.ts";
import type { Particles } from "./particles.ts";

/** The rms of a Gaussian over its median absolute deviation. */
const RMS_PER_DEVIATION = 1.4826;

function median(communicator: Communicator, own: Float64Array): number {
  const values = gatherOnFirst(communicator, own);
  return onFirst(communicator, () => values.slice().sort()[values.length >> 1]);
}

/**
 * Tests whether a particle is within `deviations` of the median momentum on every axis. Medians set the scale, since one
 * outlier can make most of an rms. An axis on which most particles have one momentum has no scale, and is not judged.
 */
export function ordinary(
  { px, py, pz }: Particles,
  deviations: number,
  communicator: Communicator = SINGLE_PROCESS,
): (index: number) => boolean {
  const axes = [px, py, pz].map((values) => {
    const centre = median(communicator, values);
    const offsets = values.map((value) => Math.abs(value - centre));
    return { offsets, limit: deviations * RMS_PER_DEVIATION * median(communicator, offsets) };
  });
  return (i) => axes.every(({ offsets, limit }) => limit === 0 || offsets[i] <= limit);
}
