/** Finds the parameters within bounds that give the best result and meet the constraints. */
import { InputError, RunError } from "../../errors.ts";
import { type Merit, minimise } from "../../numerics/simplex.ts";
import { requireResult, type Settings, type Trial, unitsOf } from "./results.ts";
import { Runner, type TrialOptions } from "./runner.ts";
import { requireTrials } from "./scan.ts";

export interface Range {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly start: number;
}

export interface Constraint {
  readonly result: string;
  /** 1 for an upper limit, −1 for a lower one. The limit itself is allowed. */
  readonly sign: number;
  /** In the unit of the result, which for a stage's is known only after a run. */
  limit(unit: string): number;
}

export interface Aim {
  readonly ranges: readonly Range[];
  readonly result: string;
  /** 1 to minimise, −1 to maximise. */
  readonly sign: number;
  readonly constraints: readonly Constraint[];
  /** As a part of each range. */
  readonly tolerance: number;
  readonly maxRuns: number;
}

export interface OptimizeReport {
  readonly best: Trial;
  /** Whether it meets every constraint. If not, it is the nearest to that. */
  readonly feasible: boolean;
  /** If not, the runs were used up first. */
  readonly converged: boolean;
  readonly trials: readonly Trial[];
  readonly out: string;
}

function resultsUsed({ result, constraints }: Aim): string[] {
  return [result, ...constraints.map((each) => each.result)];
}

function meritOf(aim: Aim, trial: Trial): Merit {
  const { results } = trial;
  const { result, sign, constraints } = aim;
  if (!results || !resultsUsed(aim).every((name) => name in results))
    return { violation: Number.POSITIVE_INFINITY, cost: 0 };
  const misses = constraints.map((each) => {
    const limit = each.limit(unitsOf([trial]).get(each.result) ?? "");
    return Math.max(0, each.sign * (results[each.result] - limit)) / (Math.abs(limit) || 1);
  });
  return { violation: misses.reduce((sum, miss) => sum + miss, 0), cost: sign * results[result] };
}

export async function optimize(path: string, aim: Aim, options: TrialOptions): Promise<OptimizeReport> {
  const { ranges, tolerance, maxRuns } = aim;
  requireTrials(maxRuns);
  if (!(tolerance >= 1e-9 && tolerance <= 0.1))
    throw new InputError(`the tolerance must be from 1e-9 to 0.1, found ${tolerance}`);
  for (const { name, low, high } of ranges) {
    if (!(low < high)) throw new InputError(`the bounds of ${name} must rise, found ${low} and ${high}`);
  }
  const setAt = (point: readonly number[]): Settings =>
    Object.fromEntries(
      ranges.map(({ name, low, high }, axis) => [name, Number((low + point[axis] * (high - low)).toPrecision(12))]),
    );
  return Runner.during(path, "optimize", options, async (runner) => {
    const trials = new Set<Trial>();
    const merits = async (points: readonly (readonly number[])[]): Promise<Merit[]> => {
      const batch = await runner.run(points.map(setAt));
      for (const trial of batch) trials.add(trial);
      for (const name of resultsUsed(aim)) requireResult(name, [...trials]);
      return batch.map((trial) => meritOf(aim, trial));
    };
    const start = ranges.map(({ start, low, high }) => (start - low) / (high - low));
    const found = await minimise({ start, tolerance, maxPoints: maxRuns, merits });
    const [best] = await runner.run([setAt(found.best.point)]);
    if (!best.results) throw new RunError(`every run failed. The first: ${best.failure}`);
    return {
      best,
      feasible: found.best.violation === 0,
      converged: found.converged,
      trials: [...trials],
      out: runner.out,
    };
  });
}
