/** Reads `fort.*` files of either program. It shares no code with the product's readers. */
import { readFileSync } from "node:fs";

export type Table = number[][];

export function readTable(path: string): Table {
  return (
    readFileSync(path, "utf8")
      .split("\n")
      .map((line) => line.trim())
      .filter((line) => line !== "" && !line.startsWith("#"))
      // Fortran drops the E of an exponent with three digits.
      .map((line) => line.split(/\s+/).map((cell) => Number(cell.replace(/(\d)([+-]\d{3})$/, "$1e$2"))))
  );
}

export function column(table: Table, index: number): number[] {
  return table.map((row) => row[index]);
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => (Number.isNaN(value) ? most : Math.max(most, Math.abs(value))), 0);
}

export function spread(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}
