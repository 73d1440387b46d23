/** How a check reports: it returns what it measured, or throws a `Miss`. */
import { type Case, compareResults, type Errors, type Outcome, type Results } from "./case.ts";

export class Miss extends Error {}

export type Check = (subject: Case) => Promise<string>;

export interface Tolerance {
  readonly statistics: number;
  readonly particles: number;
}

/** For classes D and R of the corpus. */
export const DETERMINISTIC: Tolerance = { statistics: 1e-4, particles: 1e-4 };
export const LONG: Tolerance = { statistics: 1e-3, particles: 1e-2 };

export function demand(condition: boolean, message: string): void {
  if (!condition) throw new Miss(message);
}

export function within(errors: Errors, tolerance: Tolerance): string {
  return (["statistics", "particles"] as const)
    .map((group) => {
      const { error, where } = errors[group];
      demand(
        error <= tolerance[group],
        `${group} differ by ${error.toExponential(1)}, above ${tolerance[group]}, at ${where}`,
      );
      return `${group} ${error.toExponential(0)}`;
    })
    .join(", ");
}

export function agree(actual: Results, expected: Results, tolerance: Tolerance = DETERMINISTIC): string {
  return within(compareResults(actual, expected), tolerance);
}

export async function runWarned(subject: Case, code?: string): Promise<Outcome> {
  const outcome = await subject.run();
  const warned = outcome.summary.warnings.some((warning) => warning.code === code && warning.line !== undefined);
  demand(code === undefined || warned, `there is no warning ${code}`);
  return outcome;
}

/** Every file under `expected/` is reproduced. */
export function reproduces(tolerance: Tolerance): Check {
  return async (subject) => {
    const { results } = await subject.run();
    return within(compareResults(results, subject.expected, subject.name.startsWith("real-")), tolerance);
  };
}
