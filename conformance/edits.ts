/** Changes to a case, from which the checks build the deck that a defect stands in the way of. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Edit, Results } from "./case.ts";
import { readTable, type Table } from "./tables.ts";

const HEADER_LINES = 9;

/** The index of the first lattice line of a type. */
export function indexOf(lines: string[][], type: number): number {
  return lines.findIndex((words, i) => i >= HEADER_LINES && Number(words[3]) === type);
}

export function all(...edits: readonly Edit[]): Edit {
  return (lines, folder) => {
    for (const edit of edits) edit(lines, folder);
  };
}

/** Lines and their items count from 1, as in the manual. */
export function header(line: number, item: number, value: number): Edit {
  return (lines) => lines[line - 1].splice(item - 1, 1, String(value));
}

/** Sets V`n` of the first line of a type. V0 is the type itself. */
export function value(type: number, n: number, to: number): Edit {
  return (lines) => lines[indexOf(lines, type)].splice(3 + n, 1, String(to));
}

export function without(type: number): Edit {
  return (lines) => {
    while (indexOf(lines, type) >= 0) lines.splice(indexOf(lines, type), 1);
  };
}

/** Before the last line, which ends the run. */
export function insert(...texts: readonly string[]): Edit {
  return (lines) => lines.splice(-1, 0, ...texts.map((text) => text.split(" ")));
}

export function write(name: string, rows: Table): Edit {
  return (_, folder) => writeFileSync(join(folder, name), rows.map((row) => `${row.join(" ")}\n`).join(""));
}

export function rewrite(name: string, change: (rows: Table) => Table): Edit {
  return (lines, folder) => write(name, change(readTable(join(folder, name))))(lines, folder);
}

export function particles(change: (rows: Table) => Table): Edit {
  return (lines, folder) =>
    rewrite("partcl.data", ([, ...rows]) => {
      const changed = change(rows);
      header(3, 2, changed.length)(lines, folder);
      return [[changed.length], ...changed];
    })(lines, folder);
}

/** Moves the beam and every element along z. */
export function shifted(by: number): Edit {
  return (lines) => {
    lines[7][5] = String(Number(lines[7][5]) + by);
    for (const words of lines.slice(HEADER_LINES)) if (Number(words[3]) >= 0) words[4] = String(Number(words[4]) + by);
  };
}

export function only(results: Results, ...units: readonly number[]): Results {
  return new Map([...results].filter(([unit]) => units.includes(unit)));
}

/** The files of every case: statistics and final particles. */
export function basics(results: Results): Results {
  return only(results, 18, 24, 25, 26, 50);
}
