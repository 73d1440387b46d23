/** What the formats for arrays share: the form of an array in memory, and binary numbers. */
import { InputError } from "../errors.ts";
import { cellCount } from "../poisson/problem.ts";

/** In C order. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly values: Float64Array;
}

/** In C order, as parts that follow each other, so that it is never in memory as a whole. */
export interface ArrayInParts {
  readonly shape: readonly number[];
  readonly parts: Iterable<Float64Array>;
}

export interface Layout {
  /** NumPy's letter and the size in bytes, such as `f8`. */
  readonly type: string;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
}

/** As doubles, 2 GiB. */
const MAX_VALUES: number = 2 ** 28;

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

const GETTERS: Readonly<Record<string, Getter>> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  u4: (view, at, little) => view.getUint32(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => Math.sign(view.getUint8(at)),
};

export function isReadable(type: string): boolean {
  return Object.hasOwn(GETTERS, type);
}

export function unreadable(content: string, file: string): InputError {
  return new InputError(`holds ${content}, and only float32, float64, integers and booleans can be read`, { file });
}

/** As Python prints it. */
export function shapeText(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

export function requireValues(shape: readonly number[], file: string): void {
  if (shape.includes(0)) throw new InputError(`holds no values: its shape is ${shapeText(shape)}`, { file });
}

/** Of an array that is read at once. */
export function valueCount(shape: readonly number[], file: string): number {
  requireValues(shape, file);
  const count = cellCount(shape);
  if (count <= MAX_VALUES) return count;
  throw new InputError(`the shape ${shapeText(shape)} has more than the ${MAX_VALUES} values that can be read`, {
    file,
  });
}

/** A view of `bytes` if they are aligned doubles in C order already. WebAssembly hosts are taken as little-endian. */
export function toDoubles(bytes: Uint8Array, shape: readonly number[], layout: Layout): Float64Array {
  const { type, littleEndian, fortranOrder } = layout;
  const count = cellCount(shape);
  if (type === "f8" && littleEndian && !fortranOrder && bytes.byteOffset % 8 === 0)
    return new Float64Array(bytes.buffer, bytes.byteOffset, count);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const get = GETTERS[type];
  const size = Number(type.slice(1));
  const strides = shape.map((_, axis) => size * cellCount(fortranOrder ? shape.slice(0, axis) : shape.slice(axis + 1)));
  const values = new Float64Array(count);
  const [length, step] = [shape.at(-1) ?? 1, strides.at(-1) ?? 0];
  for (let row = 0; row * length < count; row++) {
    let at = 0;
    for (let axis = shape.length - 2, rest = row; axis >= 0; rest = Math.floor(rest / shape[axis--]))
      at += (rest % shape[axis]) * strides[axis];
    for (let i = 0; i < length; i++) values[row * length + i] = get(view, at + i * step, littleEndian);
  }
  return values;
}

export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** `signature` has one character for each byte. */
export function hasSignature(bytes: Uint8Array, signature: string, at: number = 0): boolean {
  return [...signature].every((character, i) => bytes[at + i] === character.charCodeAt(0));
}
