/** The files that describe a run. */

import { statisticsCsv } from "../../report/csv.ts";
import { reportHtml } from "../../report/html.ts";
import type { RunRecord } from "../../report/record.ts";
import { versions } from "../host.ts";
import type { RunSummary } from "../summary.ts";
import type { InputFile } from "./disk.ts";

export interface Provenance {
  readonly inputs: readonly InputFile[];
  /** What was changed from outside the input files. */
  readonly set: object;
  readonly seed: number;
}

/** Names and contents. The summary comes last, so that it is no older than any other result. */
export function resultFiles(
  record: RunRecord,
  { inputs, set, seed }: Provenance,
  results: Omit<RunSummary, "warnings">,
): [string, string][] {
  const { title, beamline, warnings, stages } = record;
  const summary = { formatVersion: 1, versions: versions(), title, inputs, set, seed, beamline, warnings, results };
  const charts: [string, string][] = stages
    ? [["charts.json", `${JSON.stringify({ formatVersion: 1, stages })}\n`]]
    : [];
  return [
    ...charts,
    ["statistics.csv", statisticsCsv(record.statistics)],
    ["report.html", reportHtml([record])],
    ["summary.json", `${JSON.stringify(summary, null, 2)}\n`],
  ];
}
