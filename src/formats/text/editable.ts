/** The elements of an input file, as a form shows and changes them. Each format makes them from its text. */
import { InputError } from "../../errors.ts";
import { parseNumber, quote } from "./list-reader.ts";

export interface Numeric {
  /** In the field's unit. Absent if it is not written and has no default. */
  readonly value?: number;
  readonly whole: boolean;
  readonly sign: "any" | "not negative" | "positive";
}

export interface Field {
  /** Unique in its element. */
  readonly key: string;
  readonly description: string;
  /** The one in which the value is written, or will be. */
  readonly unit: string;
  /** Without the unit. That of the default, or empty, unless the value is `given`. */
  readonly text: string;
  readonly given: boolean;
  readonly numeric?: Numeric;
  readonly choices?: readonly string[];
  /** What else a change does. */
  readonly note?: string;
  /** The whole file, with this value alone changed. Throws an `InputError` for what cannot be written. */
  set(entered: string): string;
}

export interface EditableElement {
  /** Unique in its file, and kept when values change. */
  readonly id: string;
  readonly name: string;
  readonly kind: string;
  fields(): Field[];
}

export function spliced(text: string, from: number, to: number, insert: string): string {
  return text.slice(0, from) + insert + text.slice(to);
}

/** A plain decimal number, which all formats read alike. */
export const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/;

export function isNumber(text: string): boolean {
  return NUMBER.exec(text)?.[0] === text && !Number.isNaN(parseNumber(text));
}

export function checkedNumber(entered: string): string {
  if (!isNumber(entered)) throw new InputError(`expected a number, found ${quote(entered)}`);
  return entered;
}
