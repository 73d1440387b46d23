/** Tables of results as plain text. Each row is a label, and a cell for each run. */
import type { Statistic, Topic } from "./beam-plots.ts";
import type { RunRecord, StageRecord } from "./record.ts";
import { quantityText, withUnit } from "./units.ts";

export type Row = [label: string, ...cells: string[]];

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

function text(value: number | undefined, unit: string): string {
  if (value === undefined || !Number.isFinite(value)) return "–";
  return unit === "" ? String(value) : withUnit(value, unit);
}

export function statisticsRows(records: readonly RunRecord[]): Row[] {
  return RESULTS.map(([label, unit, ...columns]) => {
    const cells = records.map(({ statistics }) => columns.map((column) => text(statistics.at(-1)?.[column], unit)));
    return [label, ...cells.map((values) => values.join(", "))];
  });
}

/** There is one stage for each run. */
export function stageRows(stages: readonly (StageRecord | undefined)[]): Row[] {
  const names = new Set(stages.flatMap((stage) => Object.keys(stage?.results ?? {})));
  return [...names].map((name) => [
    name,
    ...stages.map((stage) => stage?.results[name]).map((cell) => (cell ? quantityText(cell.value, cell.unit) : "–")),
  ]);
}

/** The last statistics of one run, and then what its stages have found, each as `stage.result`. */
export function resultRows(record: RunRecord): [label: string, value: string][] {
  const found = (record.stages ?? []).flatMap((stage) =>
    stageRows([stage]).map(([name, value]): Row => [`${stage.name}.${name}`, value]),
  );
  const last = record.statistics.length > 0 ? statisticsRows([record]) : [];
  return [...last, ...found].map(([label, value]) => [label, value]);
}
