/** A curve in two columns of a text or CSV file, such as a field along the axis. */
import { InputError, type Origin } from "../../errors.ts";
import { decodeText } from "./decode.ts";
import { ListReader } from "./list-reader.ts";

export interface Curve {
  readonly x: number[];
  readonly y: number[];
}

const FEWEST_POINTS = 4;
/** A spline divides by the cube of a step, and a fit adds squares. */
const LARGEST = 1e50;

/** Titles above the numbers are skipped. x must rise or fall throughout, and is returned rising. Columns count from 1. */
export function readCurve(bytes: Uint8Array, file: string, column: number = 2): Curve {
  const text = decodeText(bytes, file).replaceAll('"', "");
  const emptyFirstColumn = !/^[^,;\n]/m.test(text);
  const reader = new ListReader(emptyFirstColumn ? text.replace(/^[,;]/gm, "") : text, file);
  const curve: Curve = { x: [], y: [] };
  const { x, y } = curve;
  const row = new Float64Array(column);
  let width = 0;
  let suspect: { cells: number; origin: Origin } | undefined;
  for (let rewind = reader.mark(); reader.next(); rewind = reader.mark()) {
    if (x.length === 0 && reader.count < 2) {
      const cells = `${reader.source} ${reader.remark}`.trim().split(/\s*[,;]\s*|\s+/);
      suspect = cells
        .slice(1)
        .some((cell) => /^[+-]?\d*\.\d/.test(cell) || (/\d/.test(cells[0]) && /^[+-]?\d/.test(cell)))
        ? { cells: cells.length, origin: reader.origin }
        : undefined;
      continue;
    }
    if (x.length === 0 && suspect?.cells === reader.count) {
      throw new InputError("this looks like a damaged first row. If it is a title, start it with #", suspect.origin);
    }
    reader.refuseDecimalCommas(width || 2);
    width ||= reader.count;
    if (reader.count !== width && reader.word === undefined)
      reader.fail(`expected ${width} numbers as in the rows above, found ${reader.count}`);
    if (width < column) reader.fail(`there is no column ${column}: the rows have ${width}`);
    rewind();
    reader.record(column, "a row", row);
    const direction = Math.sign(row[0] - x[x.length - 1]);
    if (direction === 0 || (x.length > 1 && direction !== Math.sign(x[1] - x[0]))) {
      reader.fail(`the first column must rise or fall throughout, found ${row[0]} after ${x.at(-1)}`);
    }
    if (Math.max(Math.abs(row[0]), Math.abs(row[column - 1]), 1 / Math.abs(row[0] - x[x.length - 1]) || 0) > LARGEST)
      reader.fail(`a value above ${LARGEST}, or a step below its inverse, is too extreme to compute with`);
    x.push(row[0]);
    y.push(row[column - 1]);
  }
  if (x.length < FEWEST_POINTS)
    reader.fail(`expected at least ${FEWEST_POINTS} rows of two or more numbers, found ${x.length}`);
  return x[1] > x[0] ? curve : { x: x.reverse(), y: y.reverse() };
}
