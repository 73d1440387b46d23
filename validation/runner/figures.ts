/** The numbers of checks, as text. */
import { type Check, passes } from "../check.ts";

function figure(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** For the terminal. */
export function listing(checks: readonly Check[]): string {
  const rows = checks.map((check) => [
    passes(check) ? "ok" : "FAIL",
    check.name,
    figure(check.expected, 10),
    figure(check.computed, check.expected === 0 ? 3 : 10),
    figure(check.tolerance, 3),
  ]);
  rows.unshift(["", "check", "expected", "computed", "tolerance"]);
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string => `  ${row.map((cell, at) => cell.padEnd(widths[at])).join("  ")}`.trimEnd();
  return `${rows.map(line).join("\n")}\n`;
}

/** Expected, computed and tolerance, to the tolerance's second digit. Later ones may differ between machines. */
export function roundedFigures({ expected, computed, tolerance }: Check): string[] {
  if (tolerance === 0) return [expected, computed, 0].map((value) => figure(value, 12));
  const unit = Number(`1e${Number(tolerance.toExponential(1).split("e")[1]) - 1}`);
  const rounded = (value: number): string => figure(Math.round(value / unit) * unit, 12);
  const lost = Math.abs(computed) < unit;
  return [rounded(expected), lost ? `< ${figure(unit, 1)}` : rounded(computed), figure(tolerance, 2)];
}

/** Whether two results of `roundedFigures` differ by at most a fifth of the tolerance, which covers the last digit. */
export function sameFigures(old: readonly string[], fresh: readonly string[]): boolean {
  const [before, now] = [old, fresh].map((cells) => cells.map((cell) => Number(cell.replace("< ", ""))));
  return now.every((value, at) => Math.abs(value - before[at]) <= now[2] / 5);
}
