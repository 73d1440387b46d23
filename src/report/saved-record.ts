/** Reads back the `summary.json` and `statistics.csv` that a run left. */
import { z } from "zod";
import { InputError } from "../errors.ts";
import type { InputFolder } from "../formats/files.ts";
import { decodeText } from "../formats/text/decode.ts";
import { parseNumber, quote } from "../formats/text/list-reader.ts";
import { type RunRecord, STATISTICS, type StatisticsRow } from "./record.ts";

const SUMMARY = z.object({
  formatVersion: z.literal(1, "this version of Beamlet reads only version 1"),
  title: z.string(),
  beamline: z.array(
    z.object({
      name: z.string(),
      kind: z.enum(["cavity", "solenoid", "quadrupole", "bend", "collimator", "other"]).catch("other"),
      from: z.number(),
      to: z.number(),
    }),
  ),
  warnings: z.array(
    z.object({ code: z.string(), message: z.string(), file: z.string().optional(), line: z.number().optional() }),
  ),
});

function summaryOf(text: string, file: string): Pick<RunRecord, "title" | "beamline" | "warnings"> {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw new InputError(`is not JSON: ${(error as Error).message}`, { file });
  }
  const { data, error } = SUMMARY.safeParse(content);
  if (data) return { title: data.title, beamline: data.beamline, warnings: data.warnings };
  const [{ path, message }] = error.issues;
  throw new InputError(`is not the summary of a run: ${path.join(".")}: ${message}`, { file });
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
  return { ...parsed("summary.json", summaryOf), statistics: parsed("statistics.csv", statisticsOf) };
}
