/** Means over all ranks, from each rank's own. Many are pooled at once, and one process keeps its values to the bit. */
import type { Communicator } from "./communicator.ts";

/** A value of no weight may be anything. Where no rank has any weight, the mean is NaN. */
export function pooledMeans(communicator: Communicator, weights: Float64Array, values: Float64Array): Float64Array {
  const totals = weights.slice();
  communicator.sum(totals);
  const means = values.map((value, i) => (weights[i] / totals[i]) * (weights[i] === 0 ? 0 : value));
  communicator.sum(means);
  return means;
}
