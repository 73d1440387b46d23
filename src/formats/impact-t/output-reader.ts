/** Reads back the `fort.*` files of Beamlet or of IMPACT-T, whose run may have been cut short or have gone to NaN. */
import type { Warning } from "../../errors.ts";
import type { InputFolder } from "../files.ts";
import { decodeText } from "../text/decode.ts";
import { ListReader, quote } from "../text/list-reader.ts";
import { unitName } from "./output.ts";

/** How Fortran prints what is no number, or too wide for its field. */
const NOT_A_NUMBER = /^([+-]?(nan|inf(inity)?)|\*+)$/i;

/** A writer that was stopped leaves a last line without its end, and shorter than the one before. */
function wholeLines(text: string): string {
  const [last, before] = [text.lastIndexOf("\n"), text.lastIndexOf("\n", text.lastIndexOf("\n") - 1)];
  return text.slice(last).trim() !== "" && text.length - last < last - before ? text.slice(0, last + 1) : text;
}

/** The rows of a file, of at least `width` numbers, or none if it is not there. A row is NaN from its first NaN on. */
export function readUnit(folder: InputFolder, unit: number, width: number, warnings: Warning[]): number[][] {
  const name = unitName(unit);
  if (!folder.names().includes(name)) return [];
  const file = folder.label(name);
  const text = decodeText(folder.read(name), file);
  const whole = wholeLines(text);
  if (whole.length < text.length)
    warnings.push({ code: "cut-short", file, message: "the last line is not complete, and is left out" });

  const reader = new ListReader(whole, file);
  const rows: number[][] = [];
  let firstNaN: number | undefined;
  while (reader.next()) {
    const { items, count, word } = reader;
    reader.refuseDecimalCommas();
    if (word !== undefined && !NOT_A_NUMBER.test(word)) reader.fail(`expected a number, found ${quote(word)}`);
    const needed = Math.max(width, rows[0]?.length ?? 0);
    if (word === undefined && count < needed) reader.fail(`expected ${needed} numbers, found ${count}`);
    if (word !== undefined) firstNaN ??= reader.line;
    const row: number[] = [];
    for (let i = 0; i < Math.max(count, needed); i++) row.push(i < count ? items[i] : Number.NaN);
    rows.push(row);
  }
  if (firstNaN !== undefined) {
    const message = "this is the first line with a value that is no number. Such values are not shown";
    warnings.push({ code: "not-a-number", file, line: firstNaN, message });
  }
  return rows;
}
