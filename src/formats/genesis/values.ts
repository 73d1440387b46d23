/** The values of a block or an element, by their keys. Where Genesis misreads one in silence, we read it and say so. */
import { InputError, type Origin } from "../../errors.ts";
import { suggestion } from "../study/quantity.ts";
import { parseNumber, quote } from "../text/list-reader.ts";
import type { Block, Entry, Warn } from "./blocks.ts";

export interface Range {
  readonly expected: string;
  holds(value: number): boolean;
}

export const ANY: Range = { expected: "a number", holds: Number.isFinite };
export const POSITIVE: Range = { expected: "a number above 0", holds: (value) => value > 0 && value < Infinity };
export const NOT_NEGATIVE: Range = { expected: "a number from 0 up", holds: (value) => value >= 0 && value < Infinity };
export const LORENTZ_FACTOR: Range = {
  expected: "a Lorentz factor above 1",
  holds: (value) => value > 1 && value < Infinity,
};
export const FRACTION: Range = { expected: "a number from 0 to 1", holds: (value) => value >= 0 && value <= 1 };
export const WHOLE: Range = { expected: "a whole number", holds: Number.isSafeInteger };

export function wholeFrom(least: number, most: number = 2 ** 31 - 1): Range {
  return {
    expected: `a whole number from ${least} ${most < 2 ** 31 - 1 ? `to ${most}` : "up"}`,
    holds: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

export class Values {
  readonly origin: Origin;
  /** As a message names it, such as `&beam`. */
  readonly subject: string;
  private readonly entries: Map<string, Entry> = new Map();
  private readonly warn: Warn;

  /** `keys` are separated by blanks. An unknown one is an error, unless the reader is `lenient`. */
  constructor(block: Block, subject: string, keys: string, warn: Warn, lenient: boolean = false) {
    this.origin = block.origin;
    this.subject = subject;
    this.warn = warn;
    const known = keys.split(/\s+/).filter((key) => key !== "");
    for (const entry of block.entries) {
      const key = known.find((candidate) => candidate.toLowerCase() === entry.key.toLowerCase());
      const first = this.entries.get(key ?? "");
      if (key === undefined) {
        const message = `${subject} has no key ${quote(entry.key)}${lenient ? ", so it is ignored" : ""}${suggestion(entry.key, known)}`;
        if (!lenient) throw new InputError(message, entry.origin);
        warn({ code: "unknown-key", ...entry.origin, message });
      } else if (!first) this.entries.set(key, entry);
      else if (first.text !== entry.text) {
        const message = `${subject} has ${key} twice. As in Genesis, the first value counts: ${quote(first.text)}`;
        warn({ code: "repeated-key", ...entry.origin, message });
      }
    }
  }

  has(key: string): boolean {
    return this.entries.has(key);
  }

  originOf(key: string): Origin {
    return this.entries.get(key)?.origin ?? this.origin;
  }

  refuse(key: string, message: string): never {
    throw new InputError(`${this.subject} ${key}: ${message}`, this.originOf(key));
  }

  tell(code: string, key: string, message: string): void {
    this.warn({ code, ...this.originOf(key), message: `${this.subject} ${key}: ${message}` });
  }

  text(key: string, fallback: string = ""): string {
    return this.entries.get(key)?.text || fallback;
  }

  needed(key: string): string {
    return this.text(key) || this.refuse(key, "is missing");
  }

  /** The label, if the value is `@label`. */
  reference(key: string): string | undefined {
    return /^@\s*(.*)$/.exec(this.text(key))?.[1];
  }

  number(key: string, fallback: number = 0, range: Range = ANY): number {
    const value = this.has(key) ? this.parse(key, this.text(key), range) : fallback;
    return range.holds(value) ? value : this.refuse(key, `is missing: expected ${range.expected}`);
  }

  numbers(key: string): number[] {
    const items = this.text(key).replace(/^\[|\]$|,$/g, "");
    return items === "" ? [] : items.split(",").map((item) => this.parse(key, item.trim(), ANY));
  }

  flag(key: string, fallback: boolean = false): boolean {
    const entry = this.entries.get(key);
    if (!entry) return fallback;
    if (/^(0|0\.0*|\.?f(alse)?\.?|no|off),?$/i.test(entry.text)) return false;
    if (!/^(1|1\.0*|\.?t(rue)?\.?|yes|on),?$/i.test(entry.text))
      this.refuse(key, `expected true or false, found ${quote(entry.text)}`);
    if (entry.commented || !/^(1|t|true)$/i.test(entry.text))
      this.tell("misread-by-genesis", key, "is read as true. Genesis takes all but a bare 1, t or true for false");
    return true;
  }

  private parse(key: string, text: string, range: Range): number {
    // A stray full stop or comma changes nothing.
    const bare = text.replace(/(?<=\d)\.?,?$/, "");
    const value = /\d[-+]/.test(bare) ? Number.NaN : parseNumber(bare);
    if (!range.holds(value)) {
      const hint = text.startsWith("@") ? ": this key takes no reference" : "";
      this.refuse(key, `expected ${range.expected}, found ${quote(text)}${hint}`);
    }
    const misread =
      range.holds(value + 0.5) || range === FRACTION ? Number.parseFloat(text) : Number.parseInt(text, 10);
    if (misread !== value)
      this.tell("misread-by-genesis", key, `${quote(text)} is read as ${value}. Genesis takes it for ${misread}`);
    return value;
  }
}
