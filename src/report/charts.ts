/** The charts of stages. Several runs share the curves of a stage that has the same place in each. */
import { densityPlot } from "./density-plot.ts";
import { linePlot } from "./line-plot.ts";
import type { LineChart, RunRecord, StageRecord } from "./record.ts";

type Owned = readonly [run: number, title: string, chart: LineChart];

/** Each run has a colour, and its further curves have a pattern of dashes each. */
function overlaid(charts: readonly Owned[]): LineChart {
  const series = charts.flatMap(([run, title, chart]) =>
    chart.series.map((one, i) => ({
      ...one,
      name: chart.series.length > 1 ? `${title}, ${one.name}` : title,
      colour: run,
      dashed: i,
      shaded: false,
    })),
  );
  return { ...charts[0][2], series };
}

/** `stageOf` picks the stage from each run. */
export function linePlots(
  records: readonly RunRecord[],
  stageOf: (record: RunRecord) => StageRecord | undefined,
): string[] {
  const groups = new Map<string, Owned[]>();
  for (const [run, record] of records.entries()) {
    for (const chart of stageOf(record)?.charts ?? []) {
      if (chart.kind !== "lines") continue;
      const key = `${chart.x.label}\n${chart.y.label}`;
      groups.set(key, [...(groups.get(key) ?? []), [run, record.title, chart]]);
    }
  }
  return [...groups.values()].flatMap((group) =>
    records.length > 1 ? linePlot(overlaid(group)) : group.map(([, , chart]) => linePlot(chart)),
  );
}

export function maps(stage: StageRecord | undefined): string[] {
  return (stage?.charts ?? []).flatMap((chart) => (chart.kind === "map" ? densityPlot(chart) : []));
}
