/** The elements of a Genesis lattice, for a form. */
import { checkedNumber, type EditableElement, type Field, spliced } from "../text/editable.ts";
import { parseNumber } from "../text/list-reader.ts";
import { readBlocks } from "./blocks.ts";
import { type Definition, ELEMENT_KEYS, readLatticeFile, readStatements, type Statement } from "./lattice-file.ts";

/** Each with its unit, or with none if it is a flag. */
const MEANINGS: Readonly<Record<string, readonly [description: string, unit?: string]>> = {
  lambdau: ["The period.", "m"],
  nwig: ["How many periods it has.", ""],
  aw: ["The rms undulator parameter.", ""],
  kx: ["Natural focusing in x, in ku².", ""],
  ky: ["Natural focusing in y, in ku².", ""],
  ax: ["Offset of the axis in x.", "m"],
  ay: ["Offset of the axis in y.", "m"],
  gradx: ["Relative gradient of aw in x.", "1/m"],
  grady: ["Relative gradient of aw in y.", "1/m"],
  helical: ["In place of planar."],
  l: ["The length.", "m"],
  k1: ["The gradient over the rigidity. Positive focuses in x.", "1/m²"],
  dx: ["Offset of the axis in x.", "m"],
  dy: ["Offset of the axis in y.", "m"],
  cx: ["The angle of the kick in x.", "rad"],
  cy: ["The angle of the kick in y.", "rad"],
  phi: ["The shift of the phase.", "rad"],
  lb: ["The length of each dipole.", "m"],
  ld: ["From an outer dipole to an inner one.", "m"],
  delay: ["Of the beam behind the light.", "m"],
  dumpfield: ["Write the light here."],
  dumpbeam: ["Write the particles here."],
  sort: ["Sort the particles into slices here."],
  stop: ["End the tracking here."],
};
const UNSIGNED: readonly string[] = ["l", "lambdau", "nwig", "aw", "lb", "ld", "delay"];

function ignore(): void {}

/** A key that the element lacks, or has only through `ref`, is added to it. */
function withKey(text: string, { items, inside }: Statement, key: string, value: string): string {
  for (const item of items) {
    const head = new RegExp(`^${key}\\s*=\\s*`, "i").exec(item.text);
    if (head) return spliced(text, item.offset + head[0].length, item.offset + item.text.length, value);
  }
  const last = items.at(-1);
  const end = last ? last.offset + last.text.length : inside;
  return spliced(text, end, end, `${last ? ", " : ""}${key} = ${value}`);
}

function fieldOf(text: string, statement: Statement, { values }: Definition, key: string): Field {
  const [description, unit] = MEANINGS[key];
  const [written, sequence] = [values.text(key), values.reference(key)];
  const common = { key, description, unit: unit ?? "", text: written, given: values.has(key) };
  if (unit === undefined) {
    const choices = [...new Set(["false", "true", written || "false"])];
    return { ...common, text: written || "false", choices, set: (entered) => withKey(text, statement, key, entered) };
  }
  const set = (entered: string): string =>
    withKey(text, statement, key, /^@\w+$/.test(entered) ? entered : checkedNumber(entered));
  if (sequence !== undefined)
    return { ...common, set, note: `From the sequence ${sequence}. A number takes its place.` };
  const value = parseNumber(written);
  const sign = UNSIGNED.includes(key) ? "not negative" : "any";
  return { ...common, set, numeric: { value: Number.isNaN(value) ? undefined : value, whole: key === "nwig", sign } };
}

export function latticeElements(text: string, file: string): EditableElement[] {
  const statements = readStatements(text, file);
  return [...readLatticeFile(text, file, ignore).elements].map(([label, definition]) => ({
    id: definition.name,
    name: definition.name,
    kind: definition.type,
    fields: () =>
      ELEMENT_KEYS[definition.type]
        .split(" ")
        .map((key) => fieldOf(text, statements.get(label) as Statement, definition, key)),
  }));
}

/** As the deck's `&setup` writes it. */
export function latticeNameOf(deck: string, file: string): string | undefined {
  const setup = readBlocks(deck, file, ignore).find(({ name }) => name === "setup");
  return setup?.entries.find(({ key }) => key.toLowerCase() === "lattice")?.text;
}
