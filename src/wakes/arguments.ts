/** Checks on what users pass to the wakes. Each names the argument and the value found. */
import { InputError } from "../errors.ts";

/** A value as a message shows it: the text "1" must not look like the number. */
export function show(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

export function checkNumber(name: string, value: number, expected: string, holds: (value: number) => boolean): void {
  if (typeof value !== "number" || !holds(value)) {
    throw new InputError(`${name} must be ${expected}, found ${show(value)}`);
  }
}

export function checkPositive(name: string, value: number): void {
  checkNumber(name, value, "a positive finite number", (x) => x > 0 && x < Infinity);
}

export function checkAtLeast(name: string, value: number, least: number): void {
  checkNumber(name, value, `a finite number of at least ${least}`, (x) => x >= least && x < Infinity);
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (!choices.includes(value as string)) {
    throw new InputError(`${name} must be one of ${choices.map(show).join(", ")}, found ${show(value)}`);
  }
}

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== "object" || value === null) {
    throw new InputError(`${name} must be an object, found ${show(value)}`);
  }
}

export function checkValues(name: string, values: ArrayLike<number>, fewest: number, most: number = Infinity): void {
  if (typeof values !== "object" || !Number.isInteger(values?.length)) {
    throw new InputError(`${name} must be an array of numbers, found ${show(values)}`);
  }
  const { length } = values;
  if (length < fewest) throw new InputError(`${name} needs at least ${fewest} values, found ${length}`);
  if (length > most) throw new InputError(`${name} may hold at most ${most} values, found ${length}`);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(values[i])) {
      throw new InputError(`${name}[${i}] must be a finite number, found ${show(values[i])}`);
    }
  }
}

/** Finite arguments can still overflow, when they are many orders of magnitude off. */
export function finiteField(field: Float64Array): Float64Array {
  if (field.every(Number.isFinite)) return field;
  throw new InputError("the field is beyond the range of double precision: check that the arguments are in SI units");
}
