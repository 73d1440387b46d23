/** Combines what the tasks of a job report: in the order of the tasks, then over all processes. */
import type { Communicator } from "../compute/communicator.ts";

export class Reduction {
  // Plain arrays, which are far cheaper to make than typed ones: every step needs several.
  sums: number[] = [];
  maxima: number[] = [];

  constructor(sums: number, maxima: number) {
    for (let i = 0; i < sums; i++) this.sums.push(0);
    for (let i = 0; i < maxima; i++) this.maxima.push(Number.NEGATIVE_INFINITY);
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
    if (communicator.size === 1) return this;
    const [sums, maxima] = [Float64Array.from(this.sums), Float64Array.from(this.maxima)];
    communicator.sum(sums);
    communicator.max(maxima);
    return Object.assign(this, { sums: [...sums], maxima: [...maxima] });
  }
}

export function sumAcross(communicator: Communicator, value: number): number {
  return communicator.size === 1
    ? value
    : new Reduction(1, 0).include(Float64Array.of(value), 1).across(communicator).sums[0];
}
