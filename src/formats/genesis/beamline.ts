/** A line of a lattice file, unrolled into placed elements, which `&lattice` may edit. */
import { InputError, type Origin } from "../../errors.ts";
import type { Line, LineElement } from "../../fel/line.ts";
import { suggestion } from "../study/quantity.ts";
import { quote } from "../text/list-reader.ts";
import type { Warn } from "./blocks.ts";
import {
  type Definition,
  ELEMENT_KEYS,
  ELEMENT_TYPES,
  type LatticeFile,
  type Member,
  typeNamed,
} from "./lattice-file.ts";
import { type Sequences, sequenceAt } from "./sequences.ts";
import { NOT_NEGATIVE, type Values, wholeFrom } from "./values.ts";

const MAX_ELEMENTS = 100_000;
/** Lengths that should add up may differ by so much, in metres. */
export const ROUNDING = 1e-7;
const LENGTHS: readonly string[] = ["l", "lambdau", "nwig", "lb", "ld"];

export interface Placed {
  readonly definition: Definition;
  readonly start: number;
  readonly length: number;
  /** By the keys of its type. Flags are 0 or 1. */
  readonly numbers: Readonly<Record<string, number>>;
}

function numbersOf({ type, values }: Definition, sequences: Sequences): Record<string, number> {
  const hint = "Define it in the lattice file, or in the deck before &setup";
  const numberAt = (key: string): number => {
    if (LENGTHS.includes(key)) return values.number(key, 0, NOT_NEGATIVE);
    if (type === "marker" && /^\d+$/.test(values.text(key))) return Math.sign(values.number(key));
    if (key === "helical" || type === "marker") return Number(values.flag(key));
    return sequenceAt(values, key, sequences, hint)();
  };
  const numbers = Object.fromEntries(ELEMENT_KEYS[type].split(" ").map((key) => [key, numberAt(key)]));
  if (type !== "undulator" || values.has("ky")) return numbers;
  return { ...numbers, ...(numbers.helical && !values.has("kx") ? { kx: 0.5, ky: 0.5 } : { ky: 1 }) };
}

export function unroll(lattice: LatticeFile, label: string, origin: Origin, deckSequences: Sequences): Placed[] {
  if (!lattice.lines.has(label.toLowerCase())) {
    const hint = suggestion(label, [...lattice.lines.keys()]);
    throw new InputError(`the lattice has no line ${quote(label)}${hint}`, origin);
  }
  const sequences = new Map([...deckSequences, ...lattice.sequences]);
  const placed: Placed[] = [];
  let visits = 0;
  /** Gives the place at which the next one starts. */
  const place = (member: Member, start: number, within: readonly string[]): number => {
    const key = member.label.toLowerCase();
    const [definition, members] = [lattice.elements.get(key), lattice.lines.get(key)];
    if (++visits > MAX_ELEMENTS || member.count > MAX_ELEMENTS)
      throw new InputError(`a beamline is limited to ${MAX_ELEMENTS} elements`, origin);
    if (definition) {
      const numbers = numbersOf(definition, sequences);
      const length = definition.type === "undulator" ? numbers.lambdau * numbers.nwig : (numbers.l ?? 0);
      placed.push({ definition, start, length, numbers });
      return start + length;
    }
    if (!members) {
      const hint = suggestion(key, [...lattice.elements.keys(), ...lattice.lines.keys()]);
      throw new InputError(`there is no element or line ${quote(member.label)}${hint}`, member.origin);
    }
    if (within.includes(key)) throw new InputError(`the line ${member.label} contains itself`, member.origin);
    if (within.length >= 100) throw new InputError("lines nest at most 100 deep", member.origin);
    let z = start;
    for (const inner of members) {
      if (inner.at !== undefined) z = start + inner.at;
      for (let i = 0; i < inner.count; i++) z = place(inner, z, [...within, key]);
    }
    return z;
  };
  place({ label, count: 1, origin }, 0, []);
  return placed;
}

/** Applies `element`, `field`, `value`, `instance` and `add` of a `&lattice`. */
export function edited(placed: readonly Placed[], values: Values, sequences: Sequences): readonly Placed[] {
  if (values.text("element") === "" && values.text("field") === "") return placed;
  const [word, key] = [values.needed("element"), values.needed("field").toLowerCase()];
  const types = ELEMENT_TYPES.filter((type) => type !== "marker" && type !== "drift");
  const type =
    typeNamed(word, types) ?? values.refuse("element", `cannot edit a ${quote(word)}${suggestion(word, types)}`);
  const keys = ELEMENT_KEYS[type].split(" ").filter((name) => !LENGTHS.includes(name) && name !== "helical");
  if (!keys.includes(key)) values.refuse("field", `expected one of ${keys.join(", ")}, found ${quote(key)}`);
  const next = sequenceAt(values, "value", sequences, "Define it before this block");
  const [instance, add] = [values.number("instance", 0, wholeFrom(0)), values.flag("add", true)];
  let count = 0;
  const result = placed.map((element) => {
    if (element.definition.type !== type || (++count !== instance && instance > 0)) return element;
    return { ...element, numbers: { ...element.numbers, [key]: (add ? element.numbers[key] : 0) + next() } };
  });
  if (count < Math.max(1, instance))
    values.tell(
      "no-effect",
      instance ? "instance" : "element",
      `changes nothing: the line has ${count} of the type ${type}`,
    );
  return result;
}

function elementOf({ definition: { name, type, values }, start, length, numbers: n }: Placed): LineElement | undefined {
  const common = { name, start, length, origin: values.origin };
  if (type === "marker") return { ...common, kind: "marker" };
  if (length === 0 || type === "drift") return undefined;
  if (type === "quadrupole") return { ...common, kind: type, strength: n.k1, offset: [n.dx, n.dy] };
  if (type === "corrector") return { ...common, kind: type, angle: [n.cx, n.cy] };
  if (type === "phaseshifter") return { ...common, kind: "phase-shifter", phase: n.phi };
  if (type === "chicane") {
    if (n.delay < 0) values.refuse("delay", `expected a number from 0 up, found ${n.delay}`);
    if (n.delay > 0 && n.lb === 0) values.refuse("lb", "a chicane with a delay needs dipoles of some length");
    if (4 * n.lb + 2 * n.ld > length + ROUNDING) values.refuse("l", `${length} m is less than 4·lb + 2·ld`);
    return { ...common, kind: type, dipoleLength: n.lb, driftLength: n.ld, delay: n.delay };
  }
  if (n.aw < 0) values.refuse("aw", `expected a number from 0 up, found ${n.aw} at z = ${Number(start.toFixed(6))} m`);
  // An open gap is a drift.
  if (n.aw === 0) return undefined;
  const shape = { focusing: [n.kx, n.ky], gradient: [n.gradx, n.grady], offset: [n.ax, n.ay] } as const;
  return { ...common, kind: type, period: n.lambdau, aw: n.aw, helical: n.helical === 1, ...shape };
}

function checkOverlaps(elements: readonly LineElement[]): void {
  const last = new Map<string, LineElement>();
  for (const element of elements) {
    if (element.kind === "marker") continue;
    const layer = element.kind === "chicane" ? "undulator" : element.kind;
    const before = last.get(layer);
    if (before && before.start + before.length > element.start + ROUNDING) {
      const z = Number(element.start.toFixed(6));
      const hint = "After an element placed with @, the line goes on from its end";
      throw new InputError(`${element.name} overlaps ${before.name} at z = ${z} m. ${hint}`, element.origin);
    }
    last.set(layer, element);
  }
}

const STRENGTHS: readonly string[] = ["aw", "k1", "cx", "cy", "phi", "delay"];

export function lineOf(placed: readonly Placed[], gamma: number, wavelength: number, warn: Warn): Line {
  for (const { definition, length, numbers } of placed) {
    const { name, type, values } = definition;
    const key = type === "undulator" ? "lambdau and nwig" : "l";
    if (length === 0 && STRENGTHS.some((strength) => numbers[strength]))
      warn({
        code: "no-effect",
        ...values.origin,
        message: `${name}: has no length, so it does nothing. Give it ${key}`,
      });
    if (type === "undulator" && numbers.aw === 0 && !values.has("aw"))
      warn({ code: "no-effect", ...values.origin, message: `${name}: has no aw, so it is a drift` });
  }
  const elements = placed.flatMap((element) => elementOf(element) ?? []).sort((a, b) => a.start - b.start);
  checkOverlaps(elements);
  // A drift's ends cut the steps too.
  const cuts = placed
    .filter(({ definition, length }) => definition.type === "drift" && length > 0)
    .flatMap(({ definition: { name }, start, length }) =>
      [start, start + length].map((z): LineElement => ({ kind: "marker", name, start: z, length: 0 })),
    );
  const length = placed.reduce((end, element) => Math.max(end, element.start + element.length), 0);
  return { elements: [...elements, ...cuts].sort((a, b) => a.start - b.start), length, gamma, wavelength };
}
