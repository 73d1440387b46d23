/** The elements and lines of a `ring` stage, laid out as one turn. */

import { InputError } from "../../../errors.ts";
import type { Place, Reading } from "../../../formats/study/reading.ts";
import type { RingSpec } from "../../../formats/study/schema/ring.ts";
import type { Path } from "../../../formats/study/source.ts";
import { refuse } from "../../../formats/study/validate.ts";
import type { DrawnElement } from "../../../report/record.ts";
import { elementFault } from "../../../ring/check-lattice.ts";
import { type Lattice, lengthOf, type RingElement } from "../../../ring/elements.ts";
import type { Optics } from "../../../ring/optics.ts";
import type { Splitting } from "../../../ring/schedule.ts";
import { layOut } from "../lines.ts";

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

export function latticeOf(spec: RingSpec, place: Place): Lattice {
  const { path, reading } = place;
  const names = layOut(spec, place, "turn");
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
