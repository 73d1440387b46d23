/** A sliced beam in the terms of the study's statistics. Particles count by their charge. */

import { type Species, sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import { pooledMeans } from "../../../compute/pooling.ts";
import { RunError } from "../../../errors.ts";
import type { SlicedBeam } from "../../../fel/beam.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { StatisticsRow } from "../../../report/record.ts";

type Moments = Omit<StatisticsRow, "stage" | "time" | "z">;

/** The mean and the rms of a, and its emittance with b. */
function planeOf(communicator: Communicator, weight: Float64Array, a: Float64Array, b: Float64Array): number[] {
  // Sums about the first particle do not cancel where the spread is tiny, as that of γ is.
  const [a0, b0] = [a[0], b[0]];
  let [total, sumA, sumB, aa, ab, bb] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < weight.length; i++) {
    const w = weight[i];
    const u = a[i] - a0;
    const v = b[i] - b0;
    total += w;
    sumA += w * u;
    sumB += w * v;
    aa += w * u * u;
    ab += w * u * v;
    bb += w * v * v;
  }
  const [u, v] = [sumA / total, sumB / total];
  const pooled = (...values: number[]): Float64Array =>
    pooledMeans(communicator, new Float64Array(values.length).fill(total), Float64Array.from(values));
  const [meanA, meanB] = pooled(a0 + u, b0 + v);
  const [offA, offB] = [a0 + u - meanA, b0 + v - meanB];
  const [uu, uv, vv] = pooled(
    aa / total - u * u + offA * offA,
    ab / total - u * v + offA * offB,
    bb / total - v * v + offB * offB,
  );
  return [meanA, Math.sqrt(Math.max(0, uu)), Math.sqrt(Math.max(0, uu * vv - uv * uv))];
}

export function currentsOf(
  { window, first, weight }: SlicedBeam,
  communicator: Communicator = SINGLE_PROCESS,
): Float64Array {
  const currents = new Float64Array(window.slices).map((_, slice) =>
    sum(weight.subarray(first[slice], first[slice + 1])),
  );
  communicator.sum(currents);
  return currents;
}

export function momentsOf(communicator: Communicator, beam: SlicedBeam, { mass, charge }: Species): Moments {
  const { window, weight } = beam;
  const currents = currentsOf(beam, communicator);
  let count = 0;
  for (let i = 0; i < weight.length; i++) if (weight[i] > 0) count++;
  const s = currents.map((_, slice) => window.start + (slice + 0.5) * window.spacing);
  const [, sigmaS] = planeOf(SINGLE_PROCESS, currents, s, s);
  const [gamma, sigmaGamma] = planeOf(communicator, weight, beam.gamma, beam.gamma);
  const [meanX, sigmaX, normEmitX] = planeOf(communicator, weight, beam.x, beam.px);
  const [meanY, sigmaY, normEmitY] = planeOf(communicator, weight, beam.y, beam.py);
  const moments = {
    ...{
      count: sumAcross(communicator, count),
      charge: (Math.sign(charge) * sum(currents) * window.spacing) / SPEED_OF_LIGHT,
    },
    ...{ meanKineticEnergy: (gamma - 1) * mass, sigmaEnergy: sigmaGamma * mass },
    ...{ meanX, meanY, sigmaX, sigmaY, normEmitX, normEmitY },
    sigmaZ: Math.sqrt(sigmaS ** 2 + window.spacing ** 2 / 12),
  };
  if (!Object.values(moments).every(Number.isFinite))
    throw new RunError("the beam is no longer finite: its line is unstable, or the light too strong for the step");
  return moments;
}
