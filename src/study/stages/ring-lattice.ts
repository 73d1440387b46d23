/** The elements and lines of a `ring` stage, laid out as one turn. */

import { InputError } from "../../errors.ts";
import { suggestion } from "../../formats/study/quantity.ts";
import type { Place, Reading } from "../../formats/study/reading.ts";
import type { RingSpec } from "../../formats/study/ring-schema.ts";
import type { Path } from "../../formats/study/source.ts";
import { refuse } from "../../formats/study/validate.ts";
import type { DrawnElement } from "../../report/record.ts";
import { elementFault } from "../../ring/check-lattice.ts";
import { type Lattice, lengthOf, type RingElement } from "../../ring/elements.ts";
import type { Optics } from "../../ring/optics.ts";
import type { Splitting } from "../../ring/schedule.ts";

export interface Ring extends Place {
  readonly start: number;
  readonly spec: RingSpec;
  readonly lattice: Lattice;
  /** The key that answers for the lattice as a whole. */
  readonly linePath: Path;
  /** In x and y, without space charge. */
  readonly optics: Optics;
  readonly splitting: Splitting;
  /** In one turn. */
  readonly work: { readonly kicks: number; readonly maps: number };
}

/** Gives a line of the study to what the optics refuse. */
export function blaming<Result>({ source }: Reading, path: Path, attempt: () => Result): Result {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(source, path, error.message);
  }
}

const MOST_ELEMENTS = 100000;
const DEEPEST_LINE = 100;
const REPEATED = /^(\d+)\s*\*\s*(.+)$/;

/** The names of the elements of one turn. */
function layOut({ elements, lines, line }: RingSpec, { path, reading: { source } }: Place): string[] {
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
      if (length > MOST_ELEMENTS) fail(`a turn may have ${MOST_ELEMENTS} elements at most`);
      return Array.from({ length: Number(times) }, () => names).flat();
    });
  };
  for (const name of Object.keys(lines)) {
    if (Object.hasOwn(elements, name)) refuse(source, [...path, "lines", name], "an element has this name already");
    if (!line) refuse(source, [...path, "lines"], `say which of them make a turn, as in \`line: [${name}]\``);
    expand(lines[name], [...path, "lines", name], [name]);
  }
  return line ? expand(line, [...path, "line"], []) : Object.keys(elements);
}

export function latticeOf(spec: RingSpec, place: Place): Lattice {
  const { path, reading } = place;
  const names = layOut(spec, place);
  if (names.length === 0) refuse(reading.source, [...path, "elements"], "a ring needs at least one element");
  const used = new Set(names);
  const elements = new Map<string, RingElement>();
  for (const [name, given] of Object.entries(spec.elements)) {
    const at = [...path, "elements", name];
    const fault = elementFault(given);
    if (fault) refuse(reading.source, at, fault);
    const message = `${name}: this element is not in \`line\`, and does not act`;
    if (!used.has(name)) reading.warn({ code: "not-reached", ...reading.source.originOf(at), message });
    const kicks = "kicks" in given && given.kicks ? Math.ceil(given.kicks * reading.refine.step) : undefined;
    const slices = given.kind === "multipole" && { slices: Math.ceil(given.slices * reading.refine.step) };
    elements.set(name, { ...given, name, kicks, ...slices });
  }
  return names.map((name) => elements.get(name) as RingElement);
}

/** The shortest part that the lattice repeats. */
export function periodOf(lattice: Lattice): Lattice {
  let size = 1;
  while (lattice.length % size !== 0 || lattice.some((element, i) => element !== lattice[i % size])) size++;
  return lattice.slice(0, size);
}

export function drawingOf(lattice: Lattice, start: number): DrawnElement[] {
  let to = start;
  return lattice.flatMap((element) => {
    const { kind, name = kind } = element;
    const from = to;
    to += lengthOf(element);
    if (kind === "drift") return [];
    if (kind === "marker") return element.aperture ? { name, kind: "collimator", from, to } : [];
    return { name, kind: kind === "quadrupole" || kind === "bend" || kind === "cavity" ? kind : "other", from, to };
  });
}
