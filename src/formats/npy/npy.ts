/** NumPy's .npy, versions 1 to 3: a signature, a Python dictionary that describes the array, and the values. */
import { InputError } from "../../errors.ts";
import { cellCount } from "../../poisson/problem.ts";
import {
  type ArrayInParts,
  bytesOf,
  hasSignature,
  isReadable,
  type Layout,
  type NumberArray,
  requireValues,
  shapeText,
  toDoubles,
  unreadable,
  valueCount,
} from "../arrays.ts";

const SIGNATURE = "\x93NUMPY";
/** All that version 1 can hold. Only structured types need more. */
const MAX_HEADER = 0xffff;
const MAX_AXES = 64;

const OTHER_KINDS: Readonly<Record<string, string>> = {
  c: "complex numbers",
  O: "Python objects",
  V: "structured records",
  S: "text",
  U: "text",
  M: "dates",
  m: "time spans",
};

/** One entry of the dictionary. Python 2 may put `u` before a string, and `L` after a number. */
const ENTRY = /\s*u?(['"])(\w+)\1\s*:\s*(?:u?['"]([^'"]*)['"]|(True|False)|\(([^()]*)\))\s*(?:,|$)/gy;

export function isNpy(bytes: Uint8Array): boolean {
  return hasSignature(bytes, SIGNATURE);
}

function typeOf(descr: string, file: string): Omit<Layout, "fortranOrder"> {
  const type = descr.replace(/^[<>=|]/, "");
  if (isReadable(type)) return { type, littleEndian: descr[0] !== ">" };
  const floats = /^f\d+$/.test(type) ? `float${8 * Number(type.slice(1))}` : "an unknown type";
  throw unreadable(`${OTHER_KINDS[type[0]] ?? floats} ('${descr.slice(0, 20)}')`, file);
}

function parseHeader(header: string, file: string): { shape: number[]; layout: Layout } {
  if (/['"]descr['"]\s*:\s*\[/.test(header)) throw unreadable(OTHER_KINDS.V, file);
  const body = /^\{(.*)\}$/s.exec(header.trim())?.[1].trim() ?? "";
  const entries = [...body.matchAll(ENTRY)];
  const entry = (key: string): readonly (string | undefined)[] => entries.find((match) => match[2] === key) ?? [];
  const [descr, order, tuple] = [entry("descr")[3], entry("fortran_order")[4], entry("shape")[5]];
  const sizes = tuple?.trim() ? tuple.trim().replace(/,$/, "").split(",") : [];
  const whole = entries.length === 3 && entries.map((match) => match[0]).join("") === body;
  const counts = sizes.length <= MAX_AXES && sizes.every((size) => /^\d+L?$/.test(size.trim()));
  if (descr === undefined || order === undefined || tuple === undefined || !whole || !counts) {
    const found = header.trim().slice(0, 120);
    throw new InputError(`the header is damaged: expected descr, fortran_order and shape, found ${found}`, { file });
  }
  return {
    shape: sizes.map((size) => Number.parseInt(size, 10)),
    layout: { ...typeOf(descr, file), fortranOrder: order === "True" },
  };
}

export interface NpyHeader {
  readonly shape: readonly number[];
  readonly layout: Layout;
  /** Of the first value in the file. */
  readonly offset: number;
}

/** Of a file of `size` bytes. `read` may give fewer than it is asked for at the end of the file. */
export function readNpyHeader(
  read: (at: number, length: number) => Uint8Array,
  size: number,
  file: string,
  checkShape: (shape: readonly number[], file: string) => void = requireValues,
): NpyHeader {
  const bytes = read(0, 12);
  const refusal = (cause: string): InputError => new InputError(cause, { file });
  if (!isNpy(bytes)) throw refusal("is not a .npy file");
  if (bytes.length < 12) throw refusal("is cut short within its header");
  const [major, minor] = bytes.subarray(6, 8);
  if (major < 1 || major > 3 || minor !== 0)
    throw refusal(`has version ${major}.${minor} of the .npy format, and 1.0, 2.0 and 3.0 can be read`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [start, length] = major === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (start + length > size) throw refusal("is cut short within its header");
  if (length > MAX_HEADER) throw refusal(`has a header of ${length} bytes, too long for an array of plain numbers`);
  const { shape, layout } = parseHeader(new TextDecoder().decode(read(start, length)), file);
  checkShape(shape, file);
  const offset = start + length;
  const found = size - offset;
  const needed = cellCount(shape) * Number(layout.type.slice(1));
  if (found < needed)
    throw refusal(`is cut short: the shape ${shapeText(shape)} needs ${needed} bytes, found ${found}`);
  if (found > needed) {
    const cause = isNpy(read(offset + needed, SIGNATURE.length)) ? ": a second array was saved to the same file" : "";
    throw refusal(`has ${found - needed} bytes after its array of shape ${shapeText(shape)}${cause}`);
  }
  return { shape, layout, offset };
}

/** The values may be a view of `bytes`. */
export function readNpy(bytes: Uint8Array, file: string): NumberArray {
  const { shape, layout, offset } = readNpyHeader(
    (at, length) => bytes.subarray(at, at + length),
    bytes.length,
    file,
    valueCount,
  );
  return { shape, values: toDoubles(bytes.subarray(offset), shape, layout) };
}

/** The pieces of a file of version 1, with little-endian doubles in C order. The values are not copied. */
export function* npyFile({ shape, parts }: ArrayInParts): Generator<Uint8Array> {
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': ${shapeText(shape)}, }`;
  // The format asks that the values start at a multiple of 64 bytes.
  const length = 64 * Math.ceil((dictionary.length + 11) / 64) - 10;
  const header = `${SIGNATURE}\x01\x00${String.fromCharCode(length & 255, length >> 8)}${dictionary.padEnd(length - 1)}\n`;
  yield Uint8Array.from(header, (character) => character.charCodeAt(0));
  for (const part of parts) yield bytesOf(part);
}
