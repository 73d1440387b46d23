/** The arrays that users pass in, checked. */
import { InputError } from "../errors.ts";
import { cellCount } from "./problem.ts";

/** The indices of a value in an array of the given shape. */
export function indicesOf(flat: number, shape: readonly number[]): number[] {
  return shape.map((points, axis) => Math.floor(flat / cellCount(shape.slice(axis + 1))) % points);
}

function requireLength(name: string, values: ArrayLike<number>, shape: readonly number[]): void {
  if (values?.length === cellCount(shape)) return;
  throw new InputError(`${name} must have ${shape.join("×")} values, found ${values?.length ?? values}`);
}

/** It is finite only if every value is, and far quicker than a test of each. */
function roughSum(values: Float64Array): number {
  let sum = 0;
  let i = 0;
  for (; i + 4 <= values.length; i += 4) sum += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
  for (; i < values.length; i++) sum += values[i];
  return sum;
}

/** As doubles, and not copied if it is that already. `start` is where the array begins in its grid. */
export function checkedInput(
  name: string,
  values: ArrayLike<number>,
  shape: readonly number[],
  start: readonly number[] = [],
): Float64Array {
  requireLength(name, values, shape);
  const isFloat = values instanceof Float64Array || values instanceof Float32Array;
  const numbers = isFloat
    ? values
    : Float64Array.from(values, (value) => (typeof value === "number" ? value : Number.NaN));
  const array = numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
  if (Number.isFinite(roughSum(array))) return array;
  for (let i = 0; i < array.length; i++) {
    if (Number.isFinite(array[i])) continue;
    const cell = indicesOf(i, shape).map((index, axis) => index + (start[axis] ?? 0));
    throw new InputError(`${name} has ${values[i]} at [${cell.join(", ")}]`);
  }
  return array;
}

export function checkedOutput(out: Float64Array | undefined, shape: readonly number[]): Float64Array {
  if (out === undefined) return new Float64Array(cellCount(shape));
  if (!(out instanceof Float64Array)) throw new InputError("out must be a Float64Array");
  requireLength("out", out, shape);
  return out;
}
