/** Reads back the `summary.json`, `statistics.csv` and `charts.json` that a run left. */

import { InputError } from "../errors.ts";
import type { InputFolder } from "../formats/files.ts";
import { z } from "../formats/study/schema/zod.ts";
import { decodeText } from "../formats/text/decode.ts";
import { parseNumber, quote } from "../formats/text/list-reader.ts";
import { type RunRecord, STATISTICS, type StatisticsRow } from "./record.ts";

const formatVersion = z.literal(1, "this version of Beamlet reads only version 1");

const beamline = z.array(
  z.object({
    name: z.string(),
    kind: z.enum(["cavity", "solenoid", "quadrupole", "bend", "collimator", "undulator", "other"]).catch("other"),
    from: z.number(),
    to: z.number(),
  }),
);

const SUMMARY = z.object({
  formatVersion,
  title: z.string(),
  beamline,
  results: z.object({ stages: z.object({}).loose().optional() }).optional(),
  warnings: z.array(
    z.object({ code: z.string(), message: z.string(), file: z.string().optional(), line: z.number().optional() }),
  ),
});

const quantity = z.object({ label: z.string(), unit: z.string() });
const axis = quantity.extend({ range: z.tuple([z.number(), z.number()]) });
/** JSON has null for a gap. */
const points = z.array(
  z
    .number()
    .nullable()
    .transform((value) => value ?? Number.NaN),
);
const flag = z.boolean().optional();

const chart = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("lines"),
    x: quantity,
    y: quantity,
    series: z.array(
      z.object({
        name: z.string(),
        x: points,
        y: points,
        joined: flag,
        dotted: flag,
        dashed: flag,
        fine: flag,
        guide: flag,
        shaded: flag,
        colour: z.int().min(0).optional(),
      }),
    ),
    fromZero: flag,
    logarithmic: flag,
    ceiling: z.number().optional(),
    beamline: beamline.optional(),
  }),
  z.object({ kind: z.literal("map"), x: axis, y: axis, columns: z.int().min(1), cells: z.array(z.number()) }),
]);

const CHARTS = z.object({
  formatVersion,
  stages: z.array(
    z.object({
      name: z.string(),
      results: z.record(z.string(), z.object({ value: z.number(), unit: z.string() })),
      charts: z.array(chart),
    }),
  ),
});

function jsonOf<Content>(schema: z.ZodType<Content>, what: string, text: string, file: string): Content {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw new InputError(`is not JSON: ${(error as Error).message}`, { file });
  }
  const parsed = schema.safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`is not the ${what} of a run: ${path.join(".")}: ${message}`, { file });
}

/** The rows that are not empty, with the lines on which they start. */
function csvRows(text: string, separator: string, file: string): { cells: string[]; line: number }[] {
  const pattern = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|([^"${separator}\\n]*))(${separator}|\\n|$)`, "y");
  const rows: { cells: string[]; line: number }[] = [];
  for (let line = 1; pattern.lastIndex < text.length; line++) {
    const row = { cells: [] as string[], line };
    for (let end = separator; end === separator; ) {
      const match = pattern.exec(text);
      if (!match) throw new InputError("a quotation mark is not closed, or stands within a cell", { file, line });
      row.cells.push(match[2] ?? match[1].replaceAll('""', '"'));
      if (match[1]) line += match[1].split("\n").length - 1;
      end = match[3];
    }
    if (row.cells.some((cell) => cell.trim() !== "")) rows.push(row);
  }
  return rows;
}

/** Also as a spreadsheet saves it again: under a title, with semicolons or tabs, and then with decimal commas. */
function statisticsOf(text: string, file: string): StatisticsRow[] {
  const separator = /sigmaX[" ]*([,;\t])/i.exec(text)?.[1] ?? ",";
  const rows = csvRows(text, separator, file);
  const named = (name: string, cells: readonly string[]): number =>
    cells.findIndex((cell) => cell.trim().toLowerCase() === name.toLowerCase());
  const start = rows.findIndex(({ cells }) => named("stage", cells) >= 0);
  if (start < 0) throw new InputError('no line names the columns, of which "stage" is the first', { file });
  const header = rows[start];
  const [stage, ...columns] = ["stage", ...STATISTICS].map((name) => {
    const column = named(name, header.cells);
    if (column < 0) throw new InputError(`the column "${name}" is missing`, { file, line: header.line });
    return column;
  });
  return rows.slice(start + 1).map(({ cells, line }) => {
    if (cells.length !== header.cells.length)
      throw new InputError(`expected ${header.cells.length} cells, found ${cells.length}`, { file, line });
    const values = STATISTICS.map((name, i) => {
      const cell = cells[columns[i]].trim();
      const value = cell === "" ? Number.NaN : parseNumber(separator === "," ? cell : cell.replace(",", "."));
      if (cell !== "" && !Number.isFinite(value))
        throw new InputError(`expected a number for ${name}, found ${quote(cell)}`, { file, line });
      return [name, value];
    });
    return { stage: cells[stage], ...Object.fromEntries(values) };
  });
}

/** Without the particles. */
export function savedRecord(folder: InputFolder): RunRecord {
  const parsed = <Content>(name: string, parse: (text: string, file: string) => Content): Content =>
    parse(decodeText(folder.read(name), folder.label(name)), folder.label(name));
  const { title, beamline, warnings, results } = parsed("summary.json", (...json) =>
    jsonOf(SUMMARY, "summary", ...json),
  );
  const record = { title, beamline, warnings, statistics: parsed("statistics.csv", statisticsOf) };
  // The file may be left from another run in this folder.
  const own = Object.keys(results?.stages ?? {}).length > 0 && folder.names().includes("charts.json");
  return own
    ? { ...record, stages: parsed("charts.json", (...json) => jsonOf(CHARTS, "charts", ...json)).stages }
    : record;
}
