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

/** For a table that grows with the run. Its whole text would take more memory than its rows, or not fit in a string. */
export function* csvPieces<Row>(
  header: readonly string[],
  rows: readonly Row[],
  lineOf: (row: Row) => string,
): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  yield encoder.encode(csvRows([header]));
  for (let at = 0; at < rows.length; at += ROWS_IN_PIECE) {
    const lines = rows.slice(at, at + ROWS_IN_PIECE).map(lineOf);
    yield encoder.encode(lines.join(""));
  }
}

/** A long run has many rows, and JSON prints a row of numbers in one call. */
export function statisticsLine(label: string | number, row: StatisticsRow): string {
  const numbers = JSON.stringify(STATISTICS.map((name) => row[name]));
  return `${cell(label)},${numbers.slice(1, -1).replaceAll("null", "")}\n`;
}

export function statisticsCsv(rows: readonly StatisticsRow[]): Iterable<Uint8Array> {
  return csvPieces(["stage", ...STATISTICS], rows, (row) => statisticsLine(row.stage, row));
}
