/** Combines what the tasks of a job report: in the order of the tasks, then over all processes. */
import type { Communicator } from "../compute/communicator.ts";

export class Reduction {
  readonly sums: Float64Array;
  readonly maxima: Float64Array;

  constructor(sums: number, maxima: number) {
    this.sums = new Float64Array(sums);
    this.maxima = new Float64Array(maxima).fill(Number.NEGATIVE_INFINITY);
  }

  /** Each report holds its sums, then its maxima. */
  include(reports: Float64Array, tasks: number): this {
    const { sums, maxima } = this;
    for (let task = 0, at = 0; task < tasks; task++) {
      for (let i = 0; i < sums.length; i++) sums[i] += reports[at++];
      for (let i = 0; i < maxima.length; i++) maxima[i] = Math.max(maxima[i], reports[at++]);
    }
    return this;
  }

  across(communicator: Communicator): this {
    communicator.sum(this.sums);
    communicator.max(this.maxima);
    return this;
  }
}

export function sumAcross(communicator: Communicator, value: number): number {
  if (communicator.size === 1) return value;
  const values = Float64Array.of(value);
  communicator.sum(values);
  return values[0];
}
