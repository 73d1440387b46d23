/** Tables as CSV (RFC 4180), safe to open in a spreadsheet. */
import { STATISTICS, type StatisticsRow } from "./record.ts";

const ROWS_IN_PIECE = 1000;

/** A number that is not known leaves its cell empty. Text that would run as a formula gets an apostrophe. */
function cell(value: string | number): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  // Some spreadsheets split at semicolons and tabs, and then heed no quotes.
  const text = value.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvRows(rows: readonly (readonly (string | number)[])[]): string {
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

export function csvText(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return csvRows([header, ...rows]);
}

/**
 * With the column `label` first. It comes in pieces: the whole text of a long run would take more memory than its rows, or not
 * fit in a string.
 */
export function* statisticsCsv<Label extends string>(
  label: Label,
  rows: readonly (StatisticsRow & Readonly<Record<Label, string | number>>)[],
): Generator<Uint8Array> {
  // A long run has many rows, and JSON prints a row of numbers in one call.
  const numbers = (row: StatisticsRow): string =>
    JSON.stringify(STATISTICS.map((name) => row[name]))
      .slice(1, -1)
      .replaceAll("null", "");
  const encoder = new TextEncoder();
  yield encoder.encode(csvRows([[label, ...STATISTICS]]));
  for (let at = 0; at < rows.length; at += ROWS_IN_PIECE) {
    const lines = rows.slice(at, at + ROWS_IN_PIECE).map((row) => `${cell(row[label])},${numbers(row)}\n`);
    yield encoder.encode(lines.join(""));
  }
}
