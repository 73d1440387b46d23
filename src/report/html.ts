/** `report.html`: one run, or several overlaid. */
import { locate } from "../errors.ts";
import { SYMBOLS } from "./beamline-strip.ts";
import { linePlots, maps } from "./charts.ts";
import { densityMap, densityPlot } from "./density-plot.ts";
import { type LinePlot, linePlot, type Series } from "./line-plot.ts";
import { escaped } from "./markup.ts";
import { gallery, page } from "./page.ts";
import { type Portrait, type Profiles, portraitOf, profilesOf } from "./portrait.ts";
import type { RunRecord, STATISTICS, StageRecord, StatisticsRow } from "./record.ts";
import { quantityText, withUnit } from "./units.ts";

type Statistic = (typeof STATISTICS)[number];

/** What a plot or a row of the table shows. Two columns are x and y. */
type Topic<Column> = readonly [label: string, unit: string, ...columns: Column[]];

const ALONG_THE_BEAMLINE: readonly Topic<Statistic | "lost">[] = [
  ["Kinetic energy", "eV", "meanKineticEnergy"],
  ["rms energy spread", "eV", "sigmaEnergy"],
  ["rms size", "m", "sigmaX", "sigmaY"],
  ["rms length", "m", "sigmaZ"],
  ["Normalised emittance", "m", "normEmitX", "normEmitY"],
  ["Centroid", "m", "meanX", "meanY"],
  ["Particles lost", "%", "lost"],
];

const ALONG_THE_BUNCH: readonly Topic<keyof Profiles>[] = [
  ["Current", "A", "current"],
  ["Slice emittance, normalised", "m", "normEmitX", "normEmitY"],
  ["Slice energy spread, rms", "eV", "sigmaEnergy"],
];

const RESULTS: readonly Topic<Statistic>[] = [
  ["Position", "m", "z"],
  ["Kinetic energy", "eV", "meanKineticEnergy"],
  ["rms energy spread", "eV", "sigmaEnergy"],
  ["rms size, x and y", "m", "sigmaX", "sigmaY"],
  ["rms length", "m", "sigmaZ"],
  ["Normalised emittance, x and y", "m", "normEmitX", "normEmitY"],
  ["Charge", "C", "charge"],
  ["Particles", "", "count"],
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
function closeUp(plot: LinePlot): LinePlot[] {
  const ceiling = 3 * Math.max(...plot.series.map(({ y }) => y.findLast(Number.isFinite) ?? 0));
  const dwarfed = ceiling > 0 && plot.series.some(({ y }) => y.some((value) => value > 2 * ceiling));
  return dwarfed ? [{ ...plot, ceiling, y: { ...plot.y, label: "Emittance, close up" } }] : [];
}

function section(title: string, parts: readonly string[]): string {
  return parts.length === 0 ? "" : [`<h2>${title}</h2>`, ...parts].join("\n");
}

function subheading(records: readonly RunRecord[], run: number): string {
  return records.length > 1 ? `<h3>${escaped(records[run].title)}</h3>` : "";
}

/** Each row is a label, and a cell for each run. */
function table(records: readonly RunRecord[], rows: readonly (readonly string[])[]): string {
  const lines = rows.map(
    ([label, ...cells]) =>
      `<tr><th>${escaped(label)}</th>${cells.map((cell) => `<td>${escaped(cell)}</td>`).join("")}</tr>`,
  );
  const titles = records.map(({ title }) => `<th>${escaped(title)}</th>`).join("");
  const head = records.length > 1 ? `<thead><tr><th></th>${titles}</tr></thead>` : "";
  return `<div class="scroll"><table>${head}<tbody>${lines.join("\n")}</tbody></table></div>`;
}

function results(records: readonly RunRecord[]): string[] {
  if (records.every(({ statistics, stages }) => statistics.length === 0 && stages)) return [];
  const text = (value: number | undefined, unit: string): string => {
    if (value === undefined || !Number.isFinite(value)) return "–";
    return unit === "" ? String(value) : withUnit(value, unit);
  };
  const rows = RESULTS.map(([label, unit, ...columns]) => {
    const cells = records.map(({ statistics }) => columns.map((column) => text(statistics.at(-1)?.[column], unit)));
    return [label, ...cells.map((values) => values.join(", "))];
  });
  return [table(records, rows)];
}

/** One section for each stage that has something to show. The n-th such stages of several runs share theirs. */
function stageSections(records: readonly RunRecord[]): string[] {
  const shown = ({ stages = [] }: RunRecord): StageRecord[] =>
    stages.filter(({ results, charts }) => charts.length > 0 || Object.keys(results).length > 0);
  return Array.from({ length: Math.max(...records.map((record) => shown(record).length)) }, (_, n) => {
    const stages = records.map((record) => shown(record).at(n));
    const names = new Set(stages.flatMap((stage) => Object.keys(stage?.results ?? {})));
    const rows = [...names].map((name) => [
      name,
      ...stages.map((stage) => stage?.results[name]).map((cell) => (cell ? quantityText(cell.value, cell.unit) : "–")),
    ]);
    const pictures = stages.map(maps);
    return section(`Stage ${escaped([...new Set(stages.flatMap((stage) => stage?.name ?? []))].join(", "))}`, [
      rows.length > 0 ? table(records, rows) : "",
      gallery(linePlots(records, (record) => shown(record).at(n))),
      ...pictures.flatMap((list, run) => (list.length > 0 ? [subheading(records, run), gallery(list)] : [])),
    ]);
  });
}

function warnings(records: readonly RunRecord[]): string[] {
  return records.flatMap((record, run) => {
    const items = record.warnings.map(
      (warning) => `<li>${escaped(locate(warning, warning.message))} <small>[${escaped(warning.code)}]</small></li>`,
    );
    return items.length === 0 ? [] : [subheading(records, run), `<ul>${items.join("\n")}</ul>`];
  });
}

function alongTheBeamline(records: readonly RunRecord[]): string[] {
  if (records.every(({ statistics }) => statistics.length < 2)) return [];
  const drawn = records.find((record) => record.beamline.length > 0);
  const beamline = drawn?.beamline ?? [];
  const tables = records.map(brokenAtBends);
  const positions = tables.map((rows) => rows.map((row) => row.z));
  const plots = ALONG_THE_BEAMLINE.flatMap(([label, unit, ...columns]) => {
    const series = overlay(records, columns, (run, column) => {
      const rows = tables[run];
      return { x: positions[run], y: column === "lost" ? percentLost(rows) : rows.map((row) => row[column]) };
    });
    if (series.length === 0) return [];
    const plot = { x: { label: "z", unit: "m" }, y: { label, unit }, series, fromZero: true, beamline };
    return [plot, ...(columns.includes("normEmitX") ? closeUp(plot) : [])].map(linePlot);
  });
  if (plots.length === 0) return [];
  const keys = [...new Set(beamline.map(({ kind }) => kind))].map(
    (kind) => `<span class="key" style="background: ${SYMBOLS[kind].colour}"></span>${kind}`,
  );
  const owner = drawn && records.length > 1 ? ` of ${escaped(drawn.title)}` : "";
  return [drawn ? `<p>Elements${owner}:${keys.join("")}</p>` : "", gallery(plots)];
}

function phaseSpaces({ x, px, y, py, z, energy, weight }: Portrait): string {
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
  return gallery(planes.map(([first, second]) => densityPlot(densityMap(first, second, weight))));
}

function alongTheBunch(records: readonly RunRecord[], portraits: readonly (Portrait | undefined)[]): string[] {
  const profiles = portraits.map((portrait) => portrait && profilesOf(portrait));
  const plots = ALONG_THE_BUNCH.flatMap(([label, unit, ...columns]) => {
    const series = overlay(records, columns, (run, column) => ({
      x: profiles[run]?.z ?? [],
      y: profiles[run]?.[column] ?? [],
    }));
    if (series.length === 0) return [];
    return linePlot({ x: { label: "z − ⟨z⟩", unit: "m" }, y: { label, unit }, series, fromZero: true });
  });
  return plots.length === 0 ? [] : ["<p>The head of the bunch is on the right.</p>", gallery(plots)];
}

export function reportHtml(records: readonly RunRecord[]): string {
  const portraits = records.map(({ particles }) => particles && portraitOf(particles));
  const densities = portraits.flatMap((portrait, run) =>
    portrait ? [subheading(records, run), phaseSpaces(portrait)] : [],
  );
  return page(records.length === 1 ? records[0].title : `Comparison of ${records.length} runs`, [
    section("Last statistics", results(records)),
    section("Warnings", warnings(records)),
    ...stageSections(records),
    section("Along the beamline", alongTheBeamline(records)),
    section("Phase space at the end", densities),
    section("Slices at the end", alongTheBunch(records, portraits)),
  ]);
}
