/** Gives each headline result of a study an error bar, by changing the step, the mesh and the particle count in turn. */
import { InputError, RunError, type Warning } from "../../errors.ts";
import { discretisationError, OTHER_SEEDS, samplingError } from "../../numerics/error-bars.ts";
import { parameterOf } from "../evaluate.ts";
import type { Results, Settings, Trial } from "./results.ts";
import { Runner, type TrialOptions } from "./runner.ts";

const ESTIMATES = { step: discretisationError, mesh: discretisationError, particles: samplingError } as const;

export type Setting = keyof typeof ESTIMATES;
export const SETTINGS = Object.keys(ESTIMATES) as Setting[];
/** Three runs say little about a setting far beyond theirs. */
export const MOST_REFINEMENT = 4;

export interface ResultWithError {
  readonly value: number;
  /** The sum of `errors`. */
  readonly error: number;
  /** A setting that could not be changed has none. */
  readonly errors: Partial<Record<Setting, number>>;
  readonly limitedBy: Setting;
}

export interface ConvergeReport {
  readonly results: Readonly<Record<string, ResultWithError>>;
  /** The factor on each setting that should bring every result within the tolerance, up to 4. Those that suffice are left out. */
  readonly refine: Partial<Record<Setting, number>>;
  readonly trials: readonly Trial[];
  readonly out: string;
}

function analyse(
  series: ReadonlyMap<Setting, readonly Results[]>,
  tolerance: number,
): Pick<ConvergeReport, "results" | "refine"> {
  const refine: ConvergeReport["refine"] = {};
  const all = [...series.values()].flat();
  const headlines = Object.keys(all[1]).filter(
    (name) => name !== "charge" && name !== "lost" && all.every((run) => name in run),
  );
  const results = headlines.map((name): [string, ResultWithError] => {
    const value = all[1][name];
    const bars = [...series].map(([setting, runs]) => ({
      setting,
      ...ESTIMATES[setting](runs.map((run) => run[name])),
    }));
    const error = bars.reduce((sum, bar) => sum + bar.error, 0);
    const allowed = tolerance * Math.abs(value);
    // A result that is 0 within its error has no relative accuracy to ask for.
    for (const bar of error > allowed && error < Math.abs(value) ? bars : []) {
      const factor = ((bars.length * bar.error) / allowed) ** (1 / bar.order);
      if (factor > 1)
        refine[bar.setting] = Math.max(refine[bar.setting] ?? 1, Math.min(MOST_REFINEMENT, Math.ceil(2 * factor) / 2));
    }
    const errors = Object.fromEntries(bars.map((bar) => [bar.setting, bar.error]));
    return [name, { value, error, errors, limitedBy: bars.reduce((a, b) => (b.error > a.error ? b : a)).setting }];
  });
  return { results: Object.fromEntries(results), refine };
}

export async function converge(path: string, tolerance: number, options: TrialOptions): Promise<ConvergeReport> {
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`the tolerance must be between 0 and 1, found ${tolerance}`);
  const refined = Object.keys(options.set ?? {}).find((name) => name.startsWith("refine."));
  if (refined) throw new InputError(`converge varies ${refined} itself: set the study's own keys instead`);
  const seed = parameterOf(path, "seed", options.set).value;
  const setsOf = (setting: Setting): Settings[] => [
    { [`refine.${setting}`]: 0.5 },
    {},
    { [`refine.${setting}`]: 2 },
    ...Array.from({ length: setting === "particles" ? OTHER_SEEDS : 0 }, (_, i) => ({ seed: seed + 1 + i })),
  ];
  return Runner.during(path, "converge", options, async (runner) => {
    const trials = [...new Set(await runner.run([{}, ...SETTINGS.flatMap(setsOf)]))];
    if (trials[0].failure) throw new RunError(trials[0].failure);
    const series = new Map<Setting, Results[]>();
    for (const setting of SETTINGS) {
      const runs = await runner.run(setsOf(setting));
      const failure = runs.find((run) => run.failure)?.failure;
      const warning: Warning = { code: "not-refined", message: `the error bars leave out the ${setting}: ${failure}` };
      if (failure) options.onWarning?.(warning);
      else
        series.set(
          setting,
          runs.map((run) => run.results as Results),
        );
    }
    if (series.size === 0) throw new RunError("no setting could be changed, so there are no error bars");
    return { ...analyse(series, tolerance), trials, out: runner.out };
  });
}
