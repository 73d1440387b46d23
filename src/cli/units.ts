/** Quantities for people to read. */

const PREFIXES = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

/** Four digits and an SI prefix, such as `4.624 MeV`. */
export function withUnit(value: number, unit: string): string {
  const rounded = Number(value.toPrecision(4));
  if (rounded === 0) return `0 ${unit}`;
  const power = Math.floor(Math.log10(Math.abs(rounded)) / 3);
  const prefix = PREFIXES[power + 6];
  if (prefix === undefined) return `${rounded.toExponential(3)} ${unit}`;
  return `${(rounded / 10 ** (3 * power)).toPrecision(4)} ${prefix}${unit}`;
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rows of cells as aligned text. */
export function table(rows: readonly (readonly string[])[], indent: string = "  "): string {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  return rows
    .map(
      (row) =>
        indent +
        row
          .map((cell, i) => cell.padEnd(widths[i]))
          .join("  ")
          .trimEnd(),
    )
    .join("\n");
}
