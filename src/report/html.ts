/** `report.html`: one run, or several overlaid. */
import { locate } from "../errors.ts";
import { closeUp, envelopePlots, phaseSpaces, slicePlots } from "./beam-plots.ts";
import { SYMBOLS } from "./beamline-strip.ts";
import { linePlots, maps } from "./charts.ts";
import { linePlot } from "./line-plot.ts";
import { escaped } from "./markup.ts";
import { gallery, page } from "./page.ts";
import { type Portrait, portraitOf } from "./portrait.ts";
import type { RunRecord, StageRecord } from "./record.ts";
import { type Row, stageRows, statisticsRows } from "./result-rows.ts";

function section(title: string, parts: readonly string[]): string {
  return parts.length === 0 ? "" : [`<h2>${title}</h2>`, ...parts].join("\n");
}

function subheading(records: readonly RunRecord[], run: number): string {
  return records.length > 1 ? `<h3>${escaped(records[run].title)}</h3>` : "";
}

function table(records: readonly RunRecord[], rows: readonly Row[]): string {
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
  return [table(records, statisticsRows(records))];
}

/** One section for each stage that has something to show. The n-th such stages of several runs share theirs. */
function stageSections(records: readonly RunRecord[]): string[] {
  const shown = ({ stages = [] }: RunRecord): StageRecord[] =>
    stages.filter(({ results, charts }) => charts.length > 0 || Object.keys(results).length > 0);
  return Array.from({ length: Math.max(...records.map((record) => shown(record).length)) }, (_, n) => {
    const stages = records.map((record) => shown(record).at(n));
    const rows = stageRows(stages);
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
  const plots = envelopePlots(records).flatMap((plot) => [plot, ...closeUp(plot)].map(linePlot));
  if (plots.length === 0) return [];
  const keys = [...new Set(beamline.map(({ kind }) => kind))].map(
    (kind) => `<span class="key" style="background: ${SYMBOLS[kind].colour}"></span>${kind}`,
  );
  const owner = drawn && records.length > 1 ? ` of ${escaped(drawn.title)}` : "";
  return [drawn ? `<p>Elements${owner}:${keys.join("")}</p>` : "", gallery(plots)];
}

function alongTheBunch(records: readonly RunRecord[], portraits: readonly (Portrait | undefined)[]): string[] {
  const plots = slicePlots(records, portraits).map(linePlot);
  return plots.length === 0 ? [] : ["<p>The head of the bunch is on the right.</p>", gallery(plots)];
}

export function reportHtml(records: readonly RunRecord[]): string {
  const portraits = records.map(({ particles }) => particles && portraitOf(particles));
  const densities = portraits.flatMap((portrait, run) =>
    portrait ? [subheading(records, run), gallery(phaseSpaces(portrait))] : [],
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
