/** The plots of many runs of one study. */

import type { LinePlot } from "../../report/line-plot.ts";
import { type Trial, unitsOf } from "./results.ts";

export type Axis = LinePlot["x"];

/** Of each result against `x`, with one curve for each group. Failed runs have no point. */
function plotsOf(
  x: Axis,
  groups: ReadonlyMap<string, readonly Trial[]>,
  place: (trial: Trial) => number,
  joined: boolean,
  only?: string,
): LinePlot[] {
  const results = [...unitsOf([...groups.values()].flat())].filter(([name]) => name === (only ?? name));
  return results.map(([label, unit]) => ({
    x,
    y: { label, unit },
    series: [...groups].map(([name, trials]) => {
      const points = trials
        .flatMap((trial) => (trial.results && label in trial.results ? [[place(trial), trial.results[label]]] : []))
        .sort(([a], [b]) => a - b);
      return { name, x: points.map(([at]) => at), y: points.map(([, value]) => value), joined };
    }),
  }));
}

export function scanPlots([first, ...others]: readonly Axis[], trials: readonly Trial[]): LinePlot[] {
  const groups = new Map<string, Trial[]>();
  for (const trial of trials) {
    const name = others
      .map(({ label, unit }) => `${label} = ${Number(trial.set[label].toPrecision(5))} ${unit}`.trim())
      .join(", ");
    groups.set(name, [...(groups.get(name) ?? []), trial]);
  }
  return plotsOf(first, groups, ({ set }) => set[first.label], true);
}

export function optimizePlots(
  axes: readonly Axis[],
  result: string,
  trials: readonly Trial[],
  best: Trial,
): LinePlot[] {
  const groups = new Map([
    ["runs", trials],
    ["best", [best]],
  ]);
  return [
    ...plotsOf({ label: "run", unit: "" }, groups, (trial) => trials.indexOf(trial) + 1, false, result),
    ...axes.flatMap((axis) => plotsOf(axis, groups, ({ set }) => set[axis.label], false, result)),
  ];
}

/** The first trial is the study as it stands, and each other one changes one setting. */
export function convergePlots([base, ...others]: readonly Trial[]): LinePlot[] {
  const settings = new Set(others.flatMap(({ set }) => Object.keys(set)));
  const groups = new Map([...settings].map((name) => [name, [base, ...others.filter(({ set }) => name in set)]]));
  return plotsOf({ label: "refinement", unit: "" }, groups, ({ set }) => Object.values(set)[0] ?? 1, true);
}
