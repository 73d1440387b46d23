/** Moments of one or more bunches. Every particle counts once, whatever its charge, and the divisor is their number. */
import type { Engine } from "../compute/engine.ts";
import { MEAN_SUMS, MOMENT_MAXIMA, MOMENT_SUMS, PARTICLES_PER_TASK } from "../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../compute/memory.ts";
import type { Bunch } from "./bunch.ts";
import { Reduction } from "./reduction.ts";

/** Lists run over x, px, y, py, z, pz. */
export interface Moments {
  readonly count: number;
  readonly mean: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  readonly third: readonly number[];
  readonly fourth: readonly number[];
  /** The largest size of each coordinate: z from the centroid, the others from zero. */
  readonly largest: readonly number[];
  /** The largest size of pz − ⟨pz⟩. */
  readonly largestPzOffset: number;
  readonly maxRadius: number;
  readonly meanGamma: number;
  readonly rmsGamma: number;
}

export interface SharedMoments extends Moments {
  /** The fewest and the most particles that one rank has. */
  readonly load: readonly [fewest: number, most: number];
}

export function rms({ covariance }: Moments, coordinate: number): number {
  return Math.sqrt(covariance[coordinate][coordinate]);
}

/** The normalised rms emittance of plane 0 (x), 1 (y) or 2 (z), in metres. */
export function emittance({ covariance }: Moments, plane: number): number {
  const [q, p] = [2 * plane, 2 * plane + 1];
  return Math.sqrt(Math.max(0, covariance[q][q] * covariance[p][p] - covariance[q][p] ** 2));
}

export class Statistics {
  private readonly engine: Engine;
  private readonly means: Float64Array;
  private readonly scratch: Scratch;

  constructor(engine: Engine, arena: Arena) {
    this.engine = engine;
    this.means = arena.doubles(7);
    this.scratch = arena.scratch(8 * (8 * PARTICLES_PER_TASK + 64));
  }

  /** With `atCentroid`, x and y are taken where each particle's line of flight meets the plane z = ⟨z⟩. */
  measure(bunches: readonly Bunch[], atCentroid: boolean = false): SharedMoments {
    const { engine, means } = this;
    const first = new Reduction(MEAN_SUMS, 0);
    let local = 0;
    for (const { tasks, struct, reports, count } of bunches) {
      engine.parallel("sumCoordinates", tasks, struct, atCentroid, reports);
      first.include(reports, tasks);
      local += count;
    }
    first.sums.push(local);
    first.maxima.push(-local, local);
    const { sums: totals, maxima: load } = first.across(engine.communicator);
    const count = totals[MEAN_SUMS];
    for (let i = 0; i < 7; i++) means[i] = totals[i] / count;
    means[0] += (means[4] * totals[7] - totals[8]) / count;
    means[2] += (means[4] * totals[9] - totals[10]) / count;

    const second = new Reduction(MOMENT_SUMS, MOMENT_MAXIMA);
    for (const { tasks, struct, reports } of bunches) {
      engine.parallel("sumMoments", tasks, struct, atCentroid, means, this.scratch, reports);
      second.include(reports, tasks);
    }
    const { sums, maxima } = second.across(engine.communicator);
    const six = <Value>(value: (coordinate: number) => Value): Value[] => [0, 1, 2, 3, 4, 5].map(value);
    const product = (a: number, b: number): number => sums[a === b ? 3 * a : 20 + (a * (9 - a)) / 2 + b] / count;
    return {
      count,
      load: [-load[0], load[1]],
      mean: six((a) => means[a]),
      covariance: six((a) => six((b) => product(Math.min(a, b), Math.max(a, b)))),
      third: six((a) => sums[3 * a + 1] / count),
      fourth: six((a) => sums[3 * a + 2] / count),
      largest: six((a) => maxima[a]),
      largestPzOffset: maxima[7],
      maxRadius: Math.sqrt(maxima[6]),
      meanGamma: means[6],
      rmsGamma: Math.sqrt(sums[18] / count),
    };
  }
}
