/** Tables as CSV (RFC 4180), safe to open in a spreadsheet. */
import { STATISTICS, type StatisticsRow } from "./record.ts";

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

export function statisticsCsv(rows: readonly StatisticsRow[]): string {
  // A long run has many rows, and JSON prints a row of numbers in one call.
  const numbers = (row: StatisticsRow): string =>
    JSON.stringify(STATISTICS.map((name) => row[name]))
      .slice(1, -1)
      .replaceAll("null", "");
  return csvText(["stage", ...STATISTICS], []) + rows.map((row) => `${cell(row.stage)},${numbers(row)}\n`).join("");
}
