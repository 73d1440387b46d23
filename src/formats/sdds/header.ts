/** The header of an SDDS file, versions 1 to 5: namelists that declare what each page holds. */
import { InputError } from "../../errors.ts";
import { NUMBER_TYPES, type NumberType } from "../byte-reader.ts";
import { quote } from "../text/list-reader.ts";

export interface Field {
  readonly name: string;
  readonly type: NumberType | "string";
  readonly units: string;
  /** Of a parameter that is absent from the pages. */
  readonly fixedValue?: string;
  /** Of an array. */
  readonly dimensions: number;
}

export interface SddsHeader {
  /** Up to where the pages begin. */
  readonly text: string;
  readonly parameters: readonly Field[];
  readonly arrays: readonly Field[];
  readonly columns: readonly Field[];
  readonly binary: boolean;
  readonly littleEndian: boolean;
  readonly columnMajor: boolean;
  readonly rowCounts: boolean;
  /** The count may exceed the rows that were written. */
  readonly fixedRowCount: boolean;
  /** Lines of text between header and pages. */
  readonly extraLines: number;
}

const MAX_HEADER = 2 ** 20;

function entriesOf(body: string): Map<string, string> {
  const entries = body.matchAll(/(\w+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*))/g);
  return new Map([...entries].map(([, key, quoted, bare]) => [key.toLowerCase(), quoted ?? bare]));
}

/** `start` is the file's beginning, or all of it. */
export function readHeader(start: string, file: string): SddsHeader {
  const head = start.slice(0, MAX_HEADER);
  const fields: Record<string, Field[]> = { parameter: [], array: [], column: [] };
  for (const match of head.matchAll(/!.*|&(\w+)((?:"(?:[^"\\]|\\.)*"|[^"&])*)&end/gi)) {
    if (match[1] === undefined) continue;
    const fail = (message: string): never => {
      throw new InputError(message, { file, line: head.slice(0, match.index).split("\n").length });
    };
    const kind = match[1].toLowerCase();
    const entries = entriesOf(match[2]);
    const number = (key: string, otherwise: number): number => Number(entries.get(key) ?? otherwise);
    if (kind === "include") fail("&include is not supported: save a copy with sddsconvert");
    if (Object.hasOwn(fields, kind)) {
      const [name, type] = [entries.get("name") ?? "", entries.get("type")?.toLowerCase() ?? ""];
      if (type !== "string" && !Object.hasOwn(NUMBER_TYPES, type))
        fail(`the type ${quote(type)} of ${quote(name)} is not supported`);
      fields[kind].push({
        ...{ name, type: type as Field["type"], units: entries.get("units") ?? "" },
        ...{ fixedValue: entries.get("fixed_value"), dimensions: number("dimensions", 1) },
      });
    }
    if (kind !== "data") continue;
    const mode = entries.get("mode")?.toLowerCase() ?? "binary";
    if (mode !== "ascii" && mode !== "binary") fail(`the mode must be ascii or binary, found ${quote(mode)}`);
    if (mode === "ascii" && number("lines_per_row", 1) !== 1)
      fail("rows of several lines are not supported: save a binary copy with sddsconvert");
    const text = head.slice(0, head.indexOf("\n", match.index + match[0].length) + 1 || undefined);
    return {
      ...{ text, parameters: fields.parameter, arrays: fields.array, columns: fields.column },
      binary: mode === "binary",
      littleEndian: entries.get("endian") !== "big" && !/^!# *big-endian/m.test(text),
      columnMajor: number("column_major_order", 0) !== 0,
      rowCounts: number("no_row_counts", 0) === 0,
      fixedRowCount: /^!# *fixed-rowcount/m.test(text),
      extraLines: number("additional_header_lines", 0),
    };
  }
  throw new InputError("is cut short or damaged: its SDDS header has no &data line", { file });
}
