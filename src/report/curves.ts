/** The page of a scan, an optimisation or a study of convergence, on which each point is a run. */
import { type LinePlot, linePlot } from "./line-plot.ts";
import { gallery, page } from "./page.ts";

export function curvesPage(title: string, plots: readonly LinePlot[]): string {
  const drawn = plots.map((plot) =>
    linePlot({ ...plot, series: plot.series.map((series) => ({ dotted: series.x.length <= 60, ...series })) }),
  );
  return page(title, [gallery(drawn)]);
}
