/** The parameters and constraints of `scan` and `optimize`, as they are typed. */
import { InputError } from "../errors.ts";
import type { NamedParameter, Settings } from "../formats/study/parameters.ts";
import { readQuantity } from "../formats/study/quantity.ts";
import { parameterOf } from "../study/evaluate.ts";
import type { Constraint, Range } from "../study/trials/optimize.ts";
import { requireResult, unitsOf } from "../study/trials/results.ts";
import { requireTrials } from "../study/trials/scan.ts";

export interface Varied extends NamedParameter {
  readonly name: string;
  /** What followed the name. */
  readonly text: string;
}

export function variedOf(path: string, flags: readonly string[], set: Settings = {}): Varied[] {
  const all: Varied[] = [];
  for (const flag of flags) {
    const [, name, text] = /^\s*(.+?)\s*=(.*)$/.exec(flag) ?? [];
    if (name === undefined) throw new InputError(`--vary takes NAME=VALUES, found "${flag}"`);
    if (all.some((other) => other.name === name)) throw new InputError(`${name} is varied twice`);
    if (Object.hasOwn(set, name)) throw new InputError(`${name} is both set and varied`);
    all.push({ ...parameterOf(path, name, set), name, text });
  }
  return all;
}

export function valuesOf({ name, text, parse }: Varied): number[] {
  if (!text.includes(":")) return text.split(",").map((each) => parse(each));
  const parts = text.split(":");
  const count = Number(parts[2]);
  if (parts.length !== 3 || !(count >= 2))
    throw new InputError(`scan ${name} over A,B,… or FROM:TO:COUNT with a count of 2 or more, found "${text}"`);
  requireTrials(count);
  const [from, to] = [parse(parts[0]), parse(parts[1])];
  return Array.from({ length: count }, (_, i) =>
    Number(((from * (count - 1 - i) + to * i) / (count - 1)).toPrecision(14)),
  );
}

export function rangeOf({ name, text, value, parse }: Varied): Range {
  const parts = text.split(":");
  if (parts.length !== 2) throw new InputError(`the bounds of ${name} are LOW:HIGH, found "${text}"`);
  return { name, low: parse(parts[0]), high: parse(parts[1]), start: value };
}

export function constraintOf(text: string): Constraint {
  const [, name, relation, bound] = /^\s*([^<>]+?)\s*([<>])=?(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InputError(`a constraint is RESULT<=LIMIT or RESULT>=LIMIT, found "${text}"`);
  const result = requireResult(name);
  const limit = (unit: string): number => {
    const value = readQuantity(bound, unit);
    if (typeof value === "string") throw new InputError(`the limit on ${name}: ${value}`);
    return value;
  };
  const unit = unitsOf([]).get(result);
  if (unit !== undefined) limit(unit);
  return { result, sign: relation === "<" ? 1 : -1, limit };
}
