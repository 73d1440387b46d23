/**
 * Long tables of numbers, as programs and spreadsheets save them: parted by blanks, tabs, commas or semicolons, with
 * quotes, decimal commas, empty rows and padding. `#` and `!` start a comment.
 */
import { InputError } from "../../errors.ts";
import { DecimalScanner } from "./decimal-scanner.ts";
import { parseNumber, quote } from "./list-reader.ts";

/** A blank stands for any run of blanks and tabs. */
export type Separator = " " | "\t" | "," | ";";

export interface Layout {
  readonly separator: Separator;
  /** Of the columns, for messages. One without a name is skipped. */
  readonly names: readonly (string | undefined)[];
  /** Sees each cell of the columns that are skipped. */
  readonly onSkipped?: (column: number, cell: string) => void;
}

const [TAB, NEWLINE, BLANK, QUOTE, COMMA, MINUS, ZERO, NINE, SEMICOLON] = [9, 10, 32, 34, 44, 45, 48, 57, 59];
const UTF8 = new TextDecoder();
/** A lone `""` is not empty: it is a value in SDDS. */
const EMPTY = /^(?!\s*""\s*$)(?:[\s,;]|"")*(?:[#!].*)?$/;

function unquoted(cell: string): string {
  return cell
    .trim()
    .replace(/^"(.*)"$/, "$1")
    .trim();
}

/** Without quotes and padding. Between blanks, a unit in brackets stays with its name. */
export function cellsOf(line: string, separator: Separator): string[] {
  const cells =
    separator === " "
      ? (line.match(/"[^"]*"|[^\s[(]+(?:\s*[[(][^\])]*[\])])?|\S+/g) ?? [])
      : [...`${line}${separator}`.matchAll(new RegExp(`( *"(?:[^"]|"")*" *|[^${separator}]*)${separator}`, "g"))].map(
          (match) => match[1],
        );
  const texts = cells.map(unquoted);
  return texts.slice(0, texts.findLastIndex((cell) => cell !== "") + 1);
}

export function cellNumber(cell: string): number {
  return parseNumber(cell.replace(",", "."));
}

export class TableReader {
  readonly file: string;
  /** Of the line that was read last. */
  line: number = 0;
  private readonly text: Uint8Array;
  private readonly scanner: DecimalScanner = new DecimalScanner();
  private start: number = 0;
  private position: number = 0;
  /** The decimal mark that the numbers have used so far. */
  private mark: number = 0;

  /** `text` is what `plainText` gives. */
  constructor(text: Uint8Array, file: string) {
    this.text = text;
    this.file = file;
  }

  fail(message: string): never {
    throw new InputError(message, { file: this.file, line: Math.max(1, this.line) });
  }

  /** The next line, whatever it holds. */
  nextLine(): string | undefined {
    return this.advance() ? this.current() : undefined;
  }

  /** The next line that holds more than separators and a comment. */
  nextFilled(): string | undefined {
    while (this.advance()) if (!this.isEmpty()) return this.current();
    return undefined;
  }

  /** Puts the last line back. */
  unread(): void {
    this.position = this.start;
    this.line--;
  }

  /** The named columns of so many rows, or of those up to a blank line or the end. */
  rows(layout: Layout, until: number | "blank" | "end" = "end"): (Float64Array | undefined)[] {
    const row = new Float64Array(layout.names.length);
    const most = typeof until === "number" ? until : Number.POSITIVE_INFINITY;
    let capacity = 0;
    let columns = layout.names.map(() => new Float64Array(0));
    let count = 0;
    while (count < most && this.advance()) {
      if (this.isEmpty()) {
        if (until === "blank" && this.current().trim() === "") break;
        continue;
      }
      this.readRow(layout, row);
      if (count === capacity) {
        // The first rows tell how many more there can be, so that the columns seldom grow twice.
        const expected = until === "blank" ? 0 : (1.2 * (this.text.length - this.start)) / (this.position - this.start);
        capacity = Math.min(most, Math.max(16, 2 * count, count + Math.ceil(expected)));
        columns = columns.map((old, i) => {
          const grown = new Float64Array(layout.names[i] === undefined ? 0 : capacity);
          grown.set(old);
          return grown;
        });
      }
      for (let i = 0; i < row.length; i++) if (layout.names[i] !== undefined) columns[i][count] = row[i];
      count++;
    }
    if (typeof until === "number" && count < until)
      this.fail(`the file ends after ${count} of ${until} rows: it is cut short, or its count is wrong`);
    return columns.map((column, i) => (layout.names[i] === undefined ? undefined : column.subarray(0, count)));
  }

  private advance(): boolean {
    if (this.position >= this.text.length) return false;
    const end = this.text.indexOf(NEWLINE, this.position);
    this.start = this.position;
    this.position = (end < 0 ? this.text.length : end) + 1;
    this.line++;
    return true;
  }

  private slice(start: number, end: number): string {
    return UTF8.decode(this.text.subarray(start, end));
  }

  private current(): string {
    return this.slice(this.start, this.position - 1);
  }

  private isEmpty(): boolean {
    let at = this.start;
    while (this.text[at] === BLANK) at++;
    const code = this.text[at];
    return !(code === MINUS || (code >= ZERO && code <= NINE)) && EMPTY.test(this.current());
  }

  private readRow({ separator, names, onSkipped }: Layout, row: Float64Array): void {
    const { text, scanner } = this;
    let end = this.position - 1;
    const parting = separator.charCodeAt(0);
    const padding = parting === TAB ? BLANK : TAB;
    let at = this.start;
    // A spreadsheet that holds each row in one cell may pad it and quote it.
    while (parting === BLANK && (text[end - 1] === COMMA || text[end - 1] === SEMICOLON)) end--;
    if (row.length > 1 && text[at] === QUOTE && text.indexOf(QUOTE, at + 1) === end - 1) [at, end] = [at + 1, end - 1];
    for (let column = 0; column < row.length; column++) {
      let code = text[at];
      while (code === BLANK || code === padding) code = text[++at];
      const name = names[column];
      if (at >= end && (name !== undefined || parting === BLANK))
        this.fail(`expected ${row.length} values in this row, found ${column}`);
      let value = name === undefined ? Number.NaN : scanner.scan(text, at, separator !== ",");
      let { end: stop, mark } = scanner;
      if (Number.isNaN(value) || stop > end || !this.endsCell(stop, end, parting)) {
        stop = code === QUOTE ? this.afterQuotes(at, end) : at;
        while (!this.endsCell(stop, end, parting)) stop++;
        const cell = unquoted(this.slice(at, Math.min(stop, end)));
        if (name === undefined) onSkipped?.(column, cell);
        else {
          value = cellNumber(cell);
          if (Number.isNaN(value)) this.fail(`expected a number for ${name}, found ${cell ? quote(cell) : "nothing"}`);
        }
        mark = name === undefined ? 0 : (/[.,]/.exec(cell)?.[0].charCodeAt(0) ?? 0);
      }
      if (mark !== 0 && mark !== this.mark) this.useMark(mark, this.slice(at, stop));
      row[column] = value;
      at = stop + 1;
    }
    if (at < end && !EMPTY.test(this.slice(at, end)))
      this.fail(`expected ${row.length} values in this row, but ${quote(this.slice(at, end).trim())} follows them`);
  }

  private endsCell(at: number, end: number, parting: number): boolean {
    if (at >= end) return true;
    const code = this.text[at];
    return code === parting || (parting === BLANK && code === TAB);
  }

  private afterQuotes(start: number, end: number): number {
    const quoted = /^"(?:[^"\\]|""|\\.)*"/.exec(this.slice(start, end))?.[0];
    return start + new TextEncoder().encode(quoted ?? "").length;
  }

  /** With both marks in one table, one of them may part thousands. */
  private useMark(mark: number, cell: string): void {
    if (this.mark !== 0) {
      const before = String.fromCharCode(this.mark);
      this.fail(`${quote(cell)} is ambiguous, because earlier numbers have "${before}" as their decimal mark`);
    }
    this.mark = mark;
  }
}
