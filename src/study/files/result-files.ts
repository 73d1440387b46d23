/** The files that describe a run. */

import { statisticsCsv } from "../../report/csv.ts";
import { reportHtml } from "../../report/html.ts";
import { RESULTS_VERSION as formatVersion, type RunRecord } from "../../report/record.ts";
import { versions } from "../host.ts";
import type { RunSummary } from "../summary.ts";
import type { InputFile } from "./disk.ts";

export interface Provenance {
  readonly inputs: readonly InputFile[];
  /** What was changed from outside the input files. */
  readonly set: object;
  readonly seed: number;
}

export type ResultFile = [name: string, content: string | Iterable<Uint8Array>];

/** The summary comes last, so that it is no older than any other result. */
export function resultFiles(
  record: RunRecord,
  { inputs, set, seed }: Provenance,
  results: Omit<RunSummary, "warnings">,
): ResultFile[] {
  const { title, beamline, warnings, stages } = record;
  const summary = { formatVersion, versions: versions(), title, inputs, set, seed, beamline, warnings, results };
  const charts: ResultFile[] = stages ? [["charts.json", `${JSON.stringify({ formatVersion, stages })}\n`]] : [];
  return [
    ...charts,
    ["statistics.csv", statisticsCsv("stage", record.statistics)],
    ["report.html", reportHtml([record])],
    ["summary.json", `${JSON.stringify(summary, null, 2)}\n`],
  ];
}
