/** Numbers and text from a binary file, one after the other. Types have the names that SDDS gives them. */
import { InputError } from "../errors.ts";

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

export type NumberType = "double" | "float" | "character" | `${"" | "u"}${"short" | "long" | "long64"}`;

export const NUMBER_TYPES: Readonly<Record<NumberType, readonly [bytes: number, get: Getter]>> = {
  double: [8, (view, at, little) => view.getFloat64(at, little)],
  float: [4, (view, at, little) => view.getFloat32(at, little)],
  character: [1, (view, at) => view.getUint8(at)],
  short: [2, (view, at, little) => view.getInt16(at, little)],
  ushort: [2, (view, at, little) => view.getUint16(at, little)],
  long: [4, (view, at, little) => view.getInt32(at, little)],
  ulong: [4, (view, at, little) => view.getUint32(at, little)],
  long64: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  ulong64: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
};

export class ByteReader {
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly file: string;
  private readonly littleEndian: boolean;
  private position: number = 0;

  constructor(bytes: Uint8Array, file: string, littleEndian: boolean) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.file = file;
    this.littleEndian = littleEndian;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** Refuses a file that has fewer bytes left. */
  need(length: number): void {
    if (length >= 0 && length <= this.remaining) return;
    const found = `${length} more bytes should follow, but ${this.remaining} do`;
    throw new InputError(`is cut short or damaged: ${found}`, { file: this.file });
  }

  number(type: NumberType): number {
    const [size, get] = NUMBER_TYPES[type];
    return get(this.view, this.skip(size), this.littleEndian);
  }

  text(length: number): string {
    return new TextDecoder("latin1").decode(this.bytes.subarray(this.skip(length), this.position));
  }

  /** The next bytes, as a reader of their own. */
  part(length: number): ByteReader {
    return new ByteReader(this.bytes.subarray(this.skip(length), this.position), this.file, this.littleEndian);
  }

  /** All that is left, as numbers. */
  rest(type: NumberType): Float64Array {
    return new Float64Array(Math.ceil(this.remaining / NUMBER_TYPES[type][0])).map(() => this.number(type));
  }

  /** Returns where the bytes began. */
  skip(length: number): number {
    this.need(length);
    this.position += length;
    return this.position - length;
  }
}
