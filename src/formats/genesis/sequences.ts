/** Sequences give their next number each time that an element asks, in the order of the beamline. */
import { Random } from "../../numerics/random.ts";
import { suggestion } from "../study/quantity.ts";
import { quote } from "../text/list-reader.ts";
import { type Values, WHOLE } from "./values.ts";

export type Sequence = () => number;
/** By their labels, in lower case. */
export type Sequences = Map<string, Sequence>;

export const SEQUENCE_KEYS: Readonly<Record<string, string>> = {
  const: "c0",
  polynom: "c0 c1 c2 c3 c4",
  power: "c0 dc alpha n0",
  random: "c0 dc seed normal",
  list: "val default",
};

export function polynomialOf(values: Values): (x: number) => number {
  const coefficients = [0, 1, 2, 3, 4].map((power) => values.number(`c${power}`));
  return (x) => coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/** Of n = 1, 2, … */
function termsOf(type: string, values: Values): (n: number) => number {
  const [c0, dc] = [values.number("c0"), values.number("dc")];
  if (type === "power") {
    const [alpha, n0] = [values.number("alpha"), values.number("n0", 1, WHOLE)];
    return (n) => (n < n0 ? c0 : c0 + dc * (n - n0) ** alpha);
  }
  if (type === "list") {
    const [list, after] = [values.numbers("val"), values.number("default")];
    return (n) => list[n - 1] ?? after;
  }
  if (type === "random") {
    const [random, normal] = [new Random(values.number("seed", 100, WHOLE)), values.flag("normal", true)];
    if (normal && dc !== 0)
      values.tell("random-rms", "dc", "is the rms here. Genesis draws other numbers, with 0.71 times this rms");
    return () => c0 + dc * (normal ? random.normal() : 2 * random.uniform() - 1);
  }
  const polynomial = polynomialOf(values);
  return (n) => polynomial(n - 1);
}

export function sequenceOf(type: string, values: Values): Sequence {
  const term = termsOf(type, values);
  let n = 0;
  return () => term(++n);
}

/** The sequence that a key refers to, or else its number for ever. */
export function sequenceAt(values: Values, key: string, sequences: Sequences, hint: string): Sequence {
  const label = values.reference(key);
  if (label === undefined) {
    const value = values.number(key);
    return () => value;
  }
  const unknown = `there is no sequence ${quote(label)}${suggestion(label, [...sequences.keys()])}. ${hint}`;
  const sequence = sequences.get(label.toLowerCase()) ?? values.refuse(key, unknown);
  return () => {
    const value = sequence();
    return Number.isFinite(value) ? value : values.refuse(key, `the sequence ${quote(label)} gives no finite number`);
  };
}
