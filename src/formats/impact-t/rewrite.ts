/** Changes values of lattice lines in the text of a deck, and leaves all else as it was written. */
import { InputError } from "../../errors.ts";
import { ListReader } from "../text/list-reader.ts";
import type { LatticeLine } from "./lattice.ts";

/** Sets V`n` of each line. A number that is given as text is written as it is. */
export function withValues(text: string, n: number, values: ReadonlyMap<LatticeLine, number | string>): string {
  const rows = text.split("\n");
  for (const [line, value] of values) {
    const at = (line.origin.line as number) - 1;
    const reader = new ListReader(rows[at], line.origin.file);
    reader.next();
    const { source, count } = reader;
    if (count < 4 + n && !reader.closed)
      throw new InputError(`V${n} is not on this line. Join the element's lines into one`, line.origin);
    const words = source.split(/([\s,;]+)/);
    // Repeats and values that are left out have no word of their own, so a line with one before V`n` is written anew.
    const before = words.slice(0, 2 * (3 + n) + 1);
    const plain = count >= 4 + n && before.every((word) => word !== "" && !/\*|[,;].*[,;]/.test(word));
    const items = [line.length, line.segments, line.unit, line.type, ...line.v.slice(1)].slice(
      0,
      Math.max(count, 4 + n),
    );
    const changed = plain
      ? words.with(2 * (3 + n), String(value)).join("")
      : items
          .map(String)
          .with(3 + n, String(value))
          .join(" ");
    rows[at] = rows[at].replace(source, () => changed);
  }
  return rows.join("\n");
}
