/** Tells the text formats apart: by a line of column names, or else by the number of columns. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import { quote } from "../text/list-reader.ts";
import { cellNumber, cellsOf, type Separator, TableReader } from "../text/table-reader.ts";
import { ASTRA_COLUMNS, readAstra } from "./astra.ts";
import { headingOf } from "./columns.ts";
import { readNamedColumns } from "./csv.ts";
import { choosePage, type Source } from "./format.ts";
import { readImpactT } from "./impact-t.ts";

export type TextFormat = "astra" | "impact-t" | "gpt" | "csv";

/** Of titles and comments, before the table starts. */
const MAX_PREAMBLE = 200;
const MAX_LINE = 10_000;
const SEPARATORS: readonly Separator[] = [";", "\t", ",", " "];
const UNKNOWN = "expected a line of column names, or the 10 columns of ASTRA, or the 6 or 9 of IMPACT-T";

type Split = { readonly separator: Separator; readonly cells: string[] };

function splits(line: string): Split[] {
  return SEPARATORS.map((separator) => ({ separator, cells: cellsOf(line, separator) }));
}

/** NumPy puts the names in a comment. */
function namesIn(line: string): Split | undefined {
  const known = ({ cells }: Split): number => cells.filter(headingOf).length;
  const [best] = splits(line.replace(/^\s*[#%!]+ */, "").replace(/[\s,;]+$/, "")).sort((a, b) => known(b) - known(a));
  // Prose about the columns is not their heading.
  const needed = /^\s*[#%!]/.test(line) ? Math.max(6, best.cells.length - 1) : Math.max(3, best.cells.length / 4);
  return known(best) >= needed ? best : undefined;
}

/** Blanks come before commas, which may be decimal ones. */
function numbersIn(line: string): Split | undefined {
  const [semicolons, , commas, blanks] = splits(line.replace(/[#!].*/, "").replace(/[\s,;]+$/, ""));
  const isNumber = (cell: string): boolean => !cell.endsWith(",") && !Number.isNaN(cellNumber(cell));
  return [blanks, semicolons, commas].find(({ cells }) => cells.length > 0 && cells.every(isNumber));
}

/** A first row with a fault in it must not pass for a title. */
function isDamagedRow(line: string): boolean {
  return splits(line.replace(/[#!].*/, "")).some(({ cells }) => {
    const numbers = cells.filter((cell) => !Number.isNaN(cellNumber(cell))).length;
    return numbers >= 3 && numbers >= cells.length / 2;
  });
}

export function readText(text: Uint8Array, source: Source): [TextFormat, ParticleSet] {
  choosePage([text], source);
  const reader: TableReader = new TableReader(text, source.file);
  let count: number | undefined;
  let title: string | undefined;
  for (let raw = reader.nextLine(); raw !== undefined && reader.line <= MAX_PREAMBLE; raw = reader.nextLine()) {
    // A spreadsheet that holds each row in one cell may quote it.
    const line = raw.replace(/^"([^"]*)"$/, "$1");
    if (line.length > MAX_LINE) reader.fail(`${UNKNOWN}, found a line of ${line.length} characters`);
    const names = namesIn(line);
    if (names) {
      const isGpt = names.separator === " " && names.cells.some((cell) => /^g?bx$/i.test(cell));
      return [isGpt ? "gpt" : "csv", readNamedColumns(reader, names.cells, names.separator, source)];
    }
    const row = numbersIn(line);
    if (!row) {
      if (isDamagedRow(line)) reader.fail(`expected a row of numbers, found ${quote(line.trim())}`);
      if (!/^[\s,;"]*(?:[#!].*)?$/.test(line)) title = line;
      continue;
    }
    const { separator, cells } = row;
    if (cells.length === 1 && count === undefined && /^\d+(?:\.0*)?$/.test(cells[0]) && Number(cells[0]) > 0) {
      count = Number(cells[0]);
      continue;
    }
    const width = cells.length;
    if (
      title !== undefined &&
      splits(title).some((split) => split.cells.length === width && split.cells.some(headingOf))
    )
      reader.fail(`the column names above are not known (${quote(title)}): expected such as x, y, z, px, py, pz`);
    if (title !== undefined) source.warn("title-skipped", `${quote(title.trim())} is taken for a title`);
    if (width !== ASTRA_COLUMNS.length && width !== 6 && width !== 9) reader.fail(`${UNKNOWN}, found ${width} numbers`);
    if (width !== ASTRA_COLUMNS.length && count === undefined && separator !== " ")
      reader.fail("the order of these columns is ambiguous: add a line that names them, such as x,px,y,py,z,pz");
    reader.unread();
    if (width === ASTRA_COLUMNS.length) return ["astra", readAstra(reader, separator, source)];
    return ["impact-t", readImpactT(reader, { separator, width, count }, source)];
  }
  return reader.fail(`holds no particles: ${UNKNOWN}`);
}
