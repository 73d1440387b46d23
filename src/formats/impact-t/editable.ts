/** The lattice lines of a deck, for a form. */
import { InputError } from "../../errors.ts";
import type { InputFolder } from "../files.ts";
import { checkedNumber, type EditableElement, type Field } from "../text/editable.ts";
import { ListReader, parseNumber } from "../text/list-reader.ts";
import { Context } from "./context.ts";
import { readHeader } from "./header.ts";
import { type LatticeLine, readLattice } from "./lattice.ts";
import { lineType } from "./line-types.ts";
import { withValues } from "./rewrite.ts";

/** Blength stands where V−3 would. */
const LENGTH = -3;
/** Numbers that name something, and have no values in between. */
const CODE = /^(file|order|model)$| if /;
const NO_FILES: InputFolder = { names: () => [], read: () => new Uint8Array(), label: (name) => name };

function fieldsOf(text: string, line: LatticeLine): Field[] {
  const words = text
    .split("\n")
    [(line.origin.line as number) - 1].trim()
    .split(/[\s,;/]+/);
  const field = (n: number, meaning: string): Field => {
    const value = n === LENGTH ? line.length : line.v[n];
    const key = meaning.replace(/ \[.*?\]/, "");
    const sign = n === LENGTH || /radius$|gap|frequency|step|period|modes/.test(key) ? "not negative" : "any";
    return {
      key,
      description: `${n === LENGTH ? "Blength" : `V${n}`} of line ${line.origin.line}.`,
      unit: /\[(.*?)\]/.exec(meaning)?.[1] ?? "",
      text: parseNumber(words[3 + n] ?? "") === value ? words[3 + n] : String(value),
      given: value !== 0 || n <= 2,
      numeric: CODE.test(key) ? undefined : { value, whole: key.endsWith("modes"), sign },
      set(entered: string): string {
        // The deck could not be read again, and so the form could not mend it.
        if (n === LENGTH && parseNumber(entered) < 0) throw new InputError(`must not be negative, found ${entered}`);
        return withValues(text, n, new Map([[line, checkedNumber(entered)]]));
      },
    };
  };
  const values = lineType(line.type)?.values.flatMap((meaning, i) => (meaning ? field(i + 1, meaning) : [])) ?? [];
  return line.type < 0 ? values : [field(LENGTH, "length [m]"), ...values];
}

export function deckElements(text: string, file: string): (EditableElement & { readonly line: LatticeLine })[] {
  const [reader, context] = [new ListReader(text, file), new Context(NO_FILES)];
  readHeader(reader, context);
  return readLattice(reader, context).map((line, i) => ({
    id: String(i),
    name: line.name ?? `Line ${line.origin.line}`,
    kind: lineType(line.type)?.name ?? "",
    line,
    fields: () => fieldsOf(text, line),
  }));
}
