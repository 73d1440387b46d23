/** The plots of one run in groups that fit a screen, over those of the run before. */
import { closeUp, EMITTANCE, envelopePlots, phaseSpaces, SIZE, slicePlots } from "./beam-plots.ts";
import { maps } from "./charts.ts";
import { type LinePlot, linePlot } from "./line-plot.ts";
import { portraitOf } from "./portrait.ts";
import type { RunRecord, StageRecord } from "./record.ts";

export interface Panel {
  /** Short, and unique within a run. */
  readonly title: string;
  /** Draws them, each as an SVG. */
  plots(): string[];
}

function axesOf({ x, y }: LinePlot): string {
  return [x.label, x.unit, y.label, y.unit].join("\n");
}

/** Adds the curves of the earlier plot that has the same axes. */
function over(earlier: readonly LinePlot[], plot: LinePlot): LinePlot {
  const twin = earlier.find((other) => axesOf(other) === axesOf(plot));
  const faint = (twin?.series ?? []).flatMap((series, index) =>
    series.guide ? [] : { ...series, colour: series.colour ?? index, faint: true, shaded: false },
  );
  return { ...plot, series: [...plot.series, ...faint] };
}

function linesOf(stage: StageRecord | undefined): LinePlot[] {
  return (stage?.charts ?? []).filter((chart) => chart.kind === "lines");
}

function stagePlots(stage: StageRecord, before?: RunRecord): string[] {
  const earlier = linesOf(before?.stages?.find(({ name }) => name === stage.name));
  return [...linesOf(stage).map((plot) => linePlot(over(earlier, plot))), ...maps(stage)];
}

/** A screen has room for four plots, and size and emittance must be among them. */
function rankOf({ y }: LinePlot): number {
  return y.label === SIZE || y.label === EMITTANCE ? 0 : 1;
}

function envelopes(record: RunRecord, before?: RunRecord): string[] {
  const { goal } = record;
  const earlier = before ? envelopePlots([before]) : [];
  const plots = envelopePlots([record])
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map((plot) => over(earlier, plot));
  // The close-up is cut to the final emittance, and would come and go during a run.
  if (goal !== undefined) return plots.map((plot) => linePlot({ ...plot, span: [goal, goal] }));
  return plots.flatMap((plot) => [plot, ...closeUp(plot)].map(linePlot));
}

function phaseSpace({ particles }: RunRecord): string[] {
  const portrait = particles && portraitOf(particles);
  return portrait ? phaseSpaces(portrait) : [];
}

function slices(record: RunRecord, before?: RunRecord): string[] {
  const [now, earlier] = [record, before].map((run) =>
    run?.particles ? slicePlots([run], [portraitOf(run.particles)]) : [],
  );
  return now.map((plot) => linePlot(over(earlier, plot)));
}

/** Only those that have something to show. Nothing is drawn until a panel is asked for its plots. */
export function panelsOf(record: RunRecord, before?: RunRecord): Panel[] {
  const panels: Panel[] = (record.stages ?? [])
    .filter(({ charts }) => charts.length > 0)
    .map((stage) => ({ title: `Stage ${stage.name}`, plots: () => stagePlots(stage, before) }));
  if (record.statistics.length > 1) panels.push({ title: "Envelopes", plots: () => envelopes(record, before) });
  if (record.particles?.x.length) {
    panels.push({ title: "Phase space", plots: () => phaseSpace(record) });
    panels.push({ title: "Slices", plots: () => slices(record, before) });
  }
  return panels;
}
