/** Named elements, and lines that list and repeat them. */
import { suggestion } from "../../formats/study/quantity.ts";
import type { Place } from "../../formats/study/reading.ts";
import type { Path } from "../../formats/study/source.ts";
import { refuse } from "../../formats/study/validate.ts";

interface Lines {
  readonly elements: Readonly<Record<string, unknown>>;
  readonly lines: Readonly<Record<string, readonly string[]>>;
  readonly line?: readonly string[];
}

const MOST_ELEMENTS = 100000;
const DEEPEST_LINE = 100;
const REPEATED = /^(\d+)\s*\*\s*(.+)$/;

/** The names of the elements, in order. `whole` is what messages call them together. */
export function layOut(
  { elements, lines, line }: Lines,
  { path, reading: { source } }: Place,
  whole: string,
): string[] {
  const known = [...Object.keys(elements), ...Object.keys(lines)];
  const done = new Map(Object.keys(elements).map((name) => [name, [name]]));
  const expand = (items: readonly string[], at: Path, within: readonly string[]): string[] => {
    let length = 0;
    return items.flatMap((item, i) => {
      const [, times = "1", name = item] = (done.has(item) ? null : REPEATED.exec(item)) ?? [];
      const fail = (message: string): never => refuse(source, [...at, i], message);
      if (!known.includes(name)) fail(`there is no element or line "${name}"${suggestion(name, known)}`);
      if (within.includes(name)) fail(`the line "${name}" holds itself`);
      if (within.length > DEEPEST_LINE) fail(`lines may lie within lines ${DEEPEST_LINE} deep at most`);
      if (Number(times) === 0) fail(`a repeat must be 1 or more, found ${item}`);
      const names = done.get(name) ?? expand(lines[name], [...path, "lines", name], [...within, name]);
      done.set(name, names);
      length += Number(times) * names.length;
      if (length > MOST_ELEMENTS) fail(`a ${whole} may have ${MOST_ELEMENTS} elements at most`);
      return Array.from({ length: Number(times) }, () => names).flat();
    });
  };
  for (const name of Object.keys(lines)) {
    if (Object.hasOwn(elements, name)) refuse(source, [...path, "lines", name], "an element has this name already");
    if (!line) refuse(source, [...path, "lines"], `say which of them make a ${whole}, as in \`line: [${name}]\``);
    expand(lines[name], [...path, "lines", name], [name]);
  }
  return line ? expand(line, [...path, "line"], []) : Object.keys(elements);
}
