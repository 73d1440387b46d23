/** The lattice lines of `ImpactT.in`, as numbers: `Blength Bnseg Bmpstp Btype V1 V2 … /`. */
import { InputError, type Origin } from "../../errors.ts";
import { type ListReader, quote } from "../text/list-reader.ts";
import type { Context } from "./context.ts";
import { lineType } from "./line-types.ts";

const MAX_VALUES = 25;
const MAX_LINES = 100_000;
const INTEGER = 2 ** 31 - 1;

export interface LatticeLine {
  readonly length: number;
  /** Bnseg and Bmpstp, which only controls use. */
  readonly segments: number;
  readonly unit: number;
  readonly type: number;
  /** V1 is `v[1]`. Values that the line leaves out are 0. */
  readonly v: readonly number[];
  /** From a remark such as `!name:Q1`. */
  readonly name?: string;
  readonly origin: Origin;
}

/** Refuses value V`n` of a line. */
export function refuse(line: LatticeLine, n: number, expectation: string): never {
  const { name, values } = lineType(line.type) ?? { name: "", values: [] };
  const meaning = values[n - 1]?.replace(/ \[.*?\]/, "");
  throw new InputError(
    `V${n}${meaning ? ` (${meaning})` : ""} of this ${name} ${expectation}, found ${line.v[n]}`,
    line.origin,
  );
}

/** Values that go on from the line before rarely look like this; a row of zeros is taken to be such values. */
function startsElement({ items, count }: ListReader, previousEdge: number): boolean {
  const [length, segments, unit, type, edge] = items;
  const plausible = count > 4 && Number.isInteger(segments) && Number.isInteger(unit) && lineType(type) !== undefined;
  return plausible && (length > 0 || type < 0 || edge > Math.max(0, previousEdge));
}

function readItems(reader: ListReader, context: Context): { items: number[]; remark: string } {
  const { origin } = reader;
  const items: number[] = [];
  for (;;) {
    reader.refuseDecimalCommas();
    if (reader.word !== undefined) {
      const index = items.length + reader.count;
      reader.fail(
        `expected a number for ${["Blength", "Bnseg", "Bmpstp", "Btype"][index] ?? `V${index - 3}`}, found ${quote(reader.word)}`,
      );
    }
    items.push(...reader.items.subarray(0, reader.count), ...new Array<number>(reader.trailingGaps).fill(0));
    const result = { items: items.map((item) => item || 0), remark: reader.remark };
    if (reader.closed || items.length >= 4 + MAX_VALUES) return result;
    const rewind = reader.mark();
    if (reader.next() && (items.length < 4 || !startsElement(reader, items[4] ?? 0)) && items[3] !== -99) {
      context.warn(
        "missing-slash",
        origin,
        "this line has no closing `/`, so as in IMPACT-T the next line is taken for more of its values",
      );
      continue;
    }
    rewind();
    context.warn(
      "missing-slash",
      origin,
      "this line has no closing `/`. It is read as if it had; IMPACT-T takes the next line for more of its values, or drops it at the end of the file",
    );
    return result;
  }
}

/** Reads to the end of the file, or to the first stop line. */
export function readLattice(reader: ListReader, context: Context): LatticeLine[] {
  const lines: LatticeLine[] = [];
  while (lines.at(-1)?.type !== -99 && reader.next()) {
    if (lines.length === MAX_LINES) reader.fail(`a lattice may have ${MAX_LINES} lines`);
    const { origin } = reader;
    const { items, remark } = readItems(reader, context);
    const fail = (message: string): never => {
      throw new InputError(message, origin);
    };
    if (items.length < 4) fail(`expected Blength Bnseg Bmpstp Btype and their values, found ${items.length} numbers`);
    const [length, segments, unit, type, ...values] = items;
    if (!lineType(type)) fail(`there is no element or control of type ${type}`);
    if (length < 0) fail(`Blength must not be negative, found ${length}`);
    if (values.slice(MAX_VALUES).some((value) => value !== 0))
      fail(`a line may have ${MAX_VALUES} values, found ${values.length}`);
    lines.push({
      length,
      segments: reader.whole(segments, "Bnseg", -INTEGER, INTEGER),
      unit: reader.whole(unit, "Bmpstp", -INTEGER, INTEGER),
      type,
      v: Array.from({ length: MAX_VALUES + 1 }, (_, n) => values[n - 1] ?? 0),
      name: /^name\s*:\s*(\S+)/.exec(remark)?.[1],
      origin,
    });
  }
  if (lines.length === 0) reader.fail("the file ends where the lattice should begin");
  context.noteUnread(reader);
  return lines;
}
