/** The pages of an SDDS file, ASCII or binary. Arrays, and columns that are not wanted, are passed over. */
import { ByteReader, NUMBER_TYPES } from "../byte-reader.ts";
import { quote } from "../text/list-reader.ts";
import { cellsOf, TableReader } from "../text/table-reader.ts";
import type { Field, SddsHeader } from "./header.ts";

export interface Page {
  /** By their names in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
  /** In the header's order. */
  readonly columns: readonly (Float64Array | undefined)[];
}

type Wanted = (column: Field) => boolean;

/** In place of a row count, it says that one of 64 bits follows. */
const LONG_COUNT: number = -(2 ** 31);

function parametersOf({ parameters }: SddsHeader, read: (field: Field) => string): Map<string, string> {
  return new Map(parameters.map((field) => [field.name.toLowerCase(), field.fixedValue ?? read(field)]));
}

/** The least that a value takes. */
function sizeOf({ type }: Field): number {
  return type === "string" ? 4 : NUMBER_TYPES[type][0];
}

export function binaryPages(bytes: Uint8Array, header: SddsHeader, wanted: Wanted, file: string): Page[] {
  const reader = new ByteReader(bytes.subarray(header.text.length), file, header.littleEndian);
  const skip = (field: Field): number => reader.skip(field.type === "string" ? reader.number("long") : sizeOf(field));
  const rowBytes = header.columns.reduce((total, field) => total + sizeOf(field), 0);
  const pages: Page[] = [];
  while (reader.remaining > 0) {
    let rows = reader.number("long");
    if (rows === LONG_COUNT) rows = reader.number("long64");
    const parameters = parametersOf(header, ({ type }) =>
      type === "string" ? reader.text(reader.number("long")) : String(reader.number(type)),
    );
    for (const array of header.arrays) {
      let count = 1;
      for (let i = 0; i < array.dimensions; i++) count *= reader.number("long");
      reader.need(count * sizeOf(array));
      while (count-- > 0) skip(array);
    }
    if (header.fixedRowCount) rows = Math.min(rows, Math.ceil(reader.remaining / rowBytes));
    reader.need(rows * rowBytes);
    const columns = header.columns.map((field) => (wanted(field) ? new Float64Array(rows) : undefined));
    const read = (column: number, row: number): void => {
      const field = header.columns[column];
      const values = columns[column];
      if (values && field.type !== "string") values[row] = reader.number(field.type);
      else skip(field);
    };
    if (header.columnMajor) for (let i = 0; i < columns.length; i++) for (let row = 0; row < rows; row++) read(i, row);
    else for (let row = 0; row < rows; row++) for (let i = 0; i < columns.length; i++) read(i, row);
    pages.push({ parameters, columns });
  }
  return pages;
}

export function asciiPages(text: Uint8Array, header: SddsHeader, wanted: Wanted, file: string): Page[] {
  const reader: TableReader = new TableReader(text, file);
  for (let lines = header.text.split("\n").length - 1 + header.extraLines; lines > 0; lines--)
    if (reader.nextLine() === undefined) break;
  const cells = (what: string): string[] => {
    const line = reader.nextFilled() ?? reader.fail(`the file ends where ${what} should follow`);
    return cellsOf(line.replace(/\s!.*/, ""), " ");
  };
  const counts = (what: string): number[] =>
    cells(what).map((cell) =>
      /^\d+$/.test(cell) ? Number(cell) : reader.fail(`expected ${what}, found ${quote(cell)}`),
    );
  const names = header.columns.map((field) => (wanted(field) ? field.name : undefined));
  const pages: Page[] = [];
  while (reader.nextFilled() !== undefined) {
    reader.unread();
    const parameters = parametersOf(header, ({ name }) => cells(name).join(" "));
    for (const { name } of header.arrays) {
      let count = counts(`the size of ${name}`).reduce((a, b) => a * b, 1);
      while (count > 0) count -= cells(name).length;
    }
    const until = header.rowCounts ? counts("the number of rows")[0] : "blank";
    pages.push({ parameters, columns: reader.rows({ separator: " ", names }, until) });
  }
  return pages;
}
