/** The plots of the beam itself: along the beamline, in phase space and along the bunch. */
import { densityMap, densityPlot } from "./density-plot.ts";
import type { LinePlot, Series } from "./line-plot.ts";
import { type Portrait, type Profiles, profilesOf } from "./portrait.ts";
import type { RunRecord, STATISTICS, StatisticsRow } from "./record.ts";

export type Statistic = (typeof STATISTICS)[number];

/** What a plot or a row of the table shows. Two columns are x and y. */
export type Topic<Column> = readonly [label: string, unit: string, ...columns: Column[]];

export const SIZE = "rms size";
export const EMITTANCE = "Normalised emittance";

const ALONG_THE_BEAMLINE: readonly Topic<Statistic | "lost">[] = [
  ["Kinetic energy", "eV", "meanKineticEnergy"],
  ["rms energy spread", "eV", "sigmaEnergy"],
  [SIZE, "m", "sigmaX", "sigmaY"],
  ["rms length", "m", "sigmaZ"],
  [EMITTANCE, "m", "normEmitX", "normEmitY"],
  ["Centroid", "m", "meanX", "meanY"],
  ["Particles lost", "%", "lost"],
];

const ALONG_THE_BUNCH: readonly Topic<keyof Profiles>[] = [
  ["Current", "A", "current"],
  ["Slice emittance, normalised", "m", "normEmitX", "normEmitY"],
  ["Slice energy spread, rms", "eV", "sigmaEnergy"],
];

/** Against the most so far, since a count grows while the cathode emits. */
function percentLost(rows: readonly StatisticsRow[]): number[] {
  let most = 0;
  return rows.map(({ count }) => {
    if (count > most) most = count;
    return 100 * (1 - count / most);
  });
}

/** One run has a colour for each plane. Several have a colour each, and y is always dashed. */
function overlay<Column>(
  records: readonly RunRecord[],
  columns: readonly Column[],
  points: (run: number, column: Column) => Pick<Series, "x" | "y">,
): Series[] {
  const several = records.length > 1;
  const series = records.flatMap(({ title }, run) =>
    columns.map((column, plane) => ({
      ...points(run, column),
      name: [several ? title : "", columns.length > 1 ? "xy"[plane] : ""].filter(Boolean).join(", "),
      colour: several ? run : plane,
      dashed: plane === 1,
    })),
  );
  return series.filter(({ y }) => y.some(Number.isFinite));
}

/** Without fort.34 there are no rows within a bend, and a straight line there would pass for data. */
function brokenAtBends({ statistics, beamline }: RunRecord): StatisticsRow[] {
  const bends = beamline.filter(({ kind }) => kind === "bend");
  return statistics.flatMap((row, i) => {
    const before = statistics[i - 1]?.z ?? row.z;
    const skipped = bends.some(({ from, to }) => before < (3 * from + to) / 4 && row.z > (from + 3 * to) / 4);
    return skipped ? [{ ...row, z: Number.NaN }, row] : [row];
  });
}

/** Within a solenoid the emittance is many times the final one, which is what the reader came for. */
export function closeUp(plot: LinePlot): LinePlot[] {
  if (plot.y.label !== EMITTANCE) return [];
  const ceiling = 3 * Math.max(...plot.series.map(({ y }) => y.findLast(Number.isFinite) ?? 0));
  const dwarfed = ceiling > 0 && plot.series.some(({ y }) => y.some((value) => value > 2 * ceiling));
  return dwarfed ? [{ ...plot, ceiling, y: { ...plot.y, label: "Emittance, close up" } }] : [];
}

/** The beamline that is drawn is the first that any run has. */
export function envelopePlots(records: readonly RunRecord[]): LinePlot[] {
  const beamline = records.find((record) => record.beamline.length > 0)?.beamline ?? [];
  const tables = records.map(brokenAtBends);
  const positions = tables.map((rows) => rows.map((row) => row.z));
  return ALONG_THE_BEAMLINE.flatMap(([label, unit, ...columns]) => {
    const series = overlay(records, columns, (run, column) => {
      const rows = tables[run];
      return { x: positions[run], y: column === "lost" ? percentLost(rows) : rows.map((row) => row[column]) };
    });
    if (series.length === 0) return [];
    return { x: { label: "z", unit: "m" }, y: { label, unit }, series, fromZero: true, beamline };
  });
}

export function phaseSpaces({ x, px, y, py, z, energy, weight }: Portrait): string[] {
  const across = { label: "x", unit: "m", values: x };
  const up = { label: "y", unit: "m", values: y };
  const along = { label: "z − ⟨z⟩", unit: "m", values: z };
  const planes = [
    [across, { label: "px", unit: "eV/c", values: px }],
    [up, { label: "py", unit: "eV/c", values: py }],
    [along, { label: "E − ⟨E⟩", unit: "eV", values: energy }],
    [across, up],
    [along, across],
    [along, up],
  ];
  return planes.map(([first, second]) => densityPlot(densityMap(first, second, weight)));
}

/** There is one portrait for each run. */
export function slicePlots(records: readonly RunRecord[], portraits: readonly (Portrait | undefined)[]): LinePlot[] {
  const profiles = portraits.map((portrait) => portrait && profilesOf(portrait));
  return ALONG_THE_BUNCH.flatMap(([label, unit, ...columns]) => {
    const series = overlay(records, columns, (run, column) => ({
      x: profiles[run]?.z ?? [],
      y: profiles[run]?.[column] ?? [],
    }));
    if (series.length === 0) return [];
    return { x: { label: "z − ⟨z⟩", unit: "m" }, y: { label, unit }, series, fromZero: true };
  });
}
