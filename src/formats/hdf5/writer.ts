/**
 * Writes new HDF5 files in the oldest form of the HDF5 File Format Specification, which every reader knows: superblock 0,
 * groups as symbol tables, and contiguous little-endian datasets. Loading h5wasm would take longer than many a run.
 * Nothing is stamped with a time, so equal content gives equal bytes.
 */
import { bytesOf } from "../arrays.ts";

/** Text is one string of fixed length. */
export type Values = Float64Array | Int32Array | BigInt64Array | string;

export interface Attribute {
  readonly data: Values;
  /** By default an array has one axis, and text none. */
  readonly shape?: readonly number[];
}

export type Attributes = Readonly<Record<string, Attribute>>;

/** Made only when its turn comes, so that a large file is never in memory as a whole. */
interface Deferred {
  readonly data: () => Float64Array;
  readonly shape: readonly number[];
}

/** Comes in parts, one after the other, each of the type of `data`. */
interface Streamed {
  readonly data: Float64Array | Int32Array;
  readonly shape: readonly number[];
  parts(): Iterable<Float64Array | Int32Array>;
}

export type Dataset = (Attribute | Deferred | Streamed) & { readonly attributes?: Attributes };

export interface Group {
  readonly members: Members;
  readonly attributes?: Attributes;
}

export type Members = Readonly<Record<string, Group | Dataset>>;

const MESSAGE = { space: 1, type: 3, fill: 5, layout: 8, attribute: 12, symbolTable: 17 };
const NOWHERE = -1;
/** How many symbols a leaf of a group's tree holds, and how many children any other node. */
const [LEAF, BRANCH] = [8, 32];
const [SYMBOL_BYTES, NODE_BYTES] = [40, 32 + 16 * BRANCH];

const ENCODER = new TextEncoder();
const DOUBLE = [0x11, 0x20, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 0xff, 3, 0, 0];

function contentOf(data: Values): Uint8Array {
  return typeof data === "string" ? ENCODER.encode(data || "\0") : bytesOf(data);
}

function typeOf(data: Dataset["data"]): number[] {
  if (typeof data === "function" || data instanceof Float64Array) return DOUBLE;
  if (typeof data !== "string")
    return [0x10, 8, 0, 0, data.BYTES_PER_ELEMENT, 0, 0, 0, 0, 0, 8 * data.BYTES_PER_ELEMENT, 0];
  const size = contentOf(data).length;
  const utf8 = size > data.length && data !== "";
  return [0x13, utf8 ? 0x10 : 0, 0, 0, ...bytesOf(Uint32Array.of(size))];
}

function shapeOf({ data, shape }: Dataset): readonly number[] {
  return shape ?? (typeof data === "string" ? [] : [data.length]);
}

function runsOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** All of the file that comes before the values of its datasets. Every method writes at `end`. */
class Head {
  bytes: Uint8Array = new Uint8Array(1 << 16);
  end: number = 0;
  /** The values to follow, each with the place that awaits its address. */
  readonly contents: { readonly at: number; readonly size: number; readonly get: () => Iterable<Values> }[] = [];

  skip(count: number): number {
    if (this.end + count > this.bytes.length) {
      const old = this.bytes;
      this.bytes = new Uint8Array(2 * (this.end + count));
      this.bytes.set(old);
    }
    this.end += count;
    return this.end - count;
  }

  put(bytes: ArrayLike<number>): number {
    const at = this.skip(bytes.length);
    this.bytes.set(bytes, at);
    return at;
  }

  /** Up to the next multiple of 8 bytes. */
  padded(bytes: ArrayLike<number>): number {
    const at = this.put(bytes);
    this.skip(-this.end & 7);
    return at;
  }

  patch(at: number, size: number, value: number): void {
    for (let i = 0, rest = value; i < size; i++, rest = Math.floor(rest / 256)) this.bytes[at + i] = rest & 255;
  }

  integers(size: number, ...values: number[]): void {
    for (const value of values) this.patch(this.skip(size), size, value);
  }

  private space(shape: readonly number[]): void {
    this.padded([1, shape.length]);
    this.integers(8, ...shape);
  }

  private header(messages: readonly (readonly [type: number, write: () => void])[], attributes: Attributes): number {
    const all = [
      ...messages,
      ...Object.entries(attributes).map((entry) => [MESSAGE.attribute, () => this.attribute(...entry)] as const),
    ];
    const start = this.end;
    this.integers(2, 1, all.length);
    this.integers(4, 1, 0, 0);
    for (const [type, write] of all) {
      const at = this.padded([type]);
      write();
      if (this.end - at > 0xffff) throw new RangeError("an HDF5 attribute holds less than 64 KiB");
      this.patch(at + 2, 2, this.end - at - 8);
    }
    this.patch(start + 8, 4, this.end - start - 16);
    return start;
  }

  private attribute(name: string, attribute: Attribute): void {
    const [label, type, shape] = [ENCODER.encode(`${name}\0`), typeOf(attribute.data), shapeOf(attribute)];
    this.integers(2, 1, label.length, type.length, 8 + 8 * shape.length);
    this.padded(label);
    this.padded(type);
    this.space(shape);
    this.padded(contentOf(attribute.data));
  }

  private dataset(dataset: Dataset): number {
    const { data, attributes = {} } = dataset;
    const shape = shapeOf(dataset);
    const width = typeof data === "string" ? contentOf(data).length : typeOf(data)[4];
    const size = shape.reduce((product, length) => product * length, width);
    const get = (): Iterable<Values> =>
      "parts" in dataset ? dataset.parts() : [typeof data === "function" ? data() : data];
    const layout = (): void => {
      this.contents.push({ at: this.put([3, 1]) + 2, size, get });
      this.integers(8, NOWHERE, size);
      this.padded([]);
    };
    return this.header(
      [
        [MESSAGE.space, () => this.space(shape)],
        [MESSAGE.type, () => this.padded(typeOf(data))],
        [MESSAGE.fill, () => this.padded([2, 2, 2, 1])],
        [MESSAGE.layout, layout],
      ],
      attributes,
    );
  }

  /** A B-tree over nodes. Each has for its key the place of its last name in the heap. */
  private tree(children: readonly { address: number; key: number }[], level: number): number {
    const runs = children.length === 0 ? [[]] : runsOf(children, BRANCH);
    let key = 0;
    const nodes = runs.map((run, i) => {
      const address = this.put(ENCODER.encode("TREE"));
      this.put([0, level, run.length, 0]);
      this.integers(
        8,
        i > 0 ? address - NODE_BYTES : NOWHERE,
        i < runs.length - 1 ? address + NODE_BYTES : NOWHERE,
        key,
      );
      for (const child of run) this.integers(8, child.address, child.key);
      this.skip(address + NODE_BYTES - this.end);
      key = run.at(-1)?.key ?? 0;
      return { address, key };
    });
    return nodes.length === 1 ? nodes[0].address : this.tree(nodes, level + 1);
  }

  /** Gives the address of its header. Names are ASCII, so that they sort as HDF5 sorts them. */
  group({ members, attributes = {} }: Group): number {
    const names = Object.keys(members).sort();
    const headers = names
      .map((name) => members[name])
      .map((it) => ("members" in it ? this.group(it) : this.dataset(it)));
    const heap = this.padded(ENCODER.encode("HEAP"));
    // Its size, that it has no free block, and where its names begin.
    this.integers(8, 0, 1, heap + 32);
    const empty = this.skip(8);
    const symbols = names.map((name, i) => [this.padded(ENCODER.encode(`${name}\0`)) - empty, headers[i]]);
    this.patch(heap + 8, 8, this.end - empty);
    const leaves = runsOf(symbols, LEAF).map((run) => {
      const address = this.put(ENCODER.encode("SNOD"));
      this.integers(2, 1, run.length);
      for (const symbol of run) this.integers(8, ...symbol, 0, 0, 0);
      this.skip(SYMBOL_BYTES * (LEAF - run.length));
      return { address, key: run[run.length - 1][0] };
    });
    const tree = this.tree(leaves, 0);
    return this.header([[MESSAGE.symbolTable, () => this.integers(8, tree, heap)]], attributes);
  }
}

/** The file in pieces, which view the arrays that were given. */
export function* hdf5File(root: Group): Generator<Uint8Array> {
  const head = new Head();
  head.put([0x89, ...ENCODER.encode("HDF\r\n\x1a\n"), 0, 0, 0, 0, 0, 8, 8, 0]);
  head.integers(2, LEAF / 2, BRANCH / 2, 0, 0);
  head.integers(8, 0, NOWHERE, 0, NOWHERE);
  const rootSymbol = head.skip(SYMBOL_BYTES);
  head.patch(rootSymbol + 8, 8, head.group(root));
  let end = head.end;
  for (const { at, size } of head.contents) {
    if (size > 0) head.patch(at, 8, end);
    end += size;
  }
  head.patch(rootSymbol - 16, 8, end);
  yield head.bytes.subarray(0, head.end);
  for (const { size, get } of head.contents) {
    let length = 0;
    for (const part of get()) {
      const bytes = contentOf(part);
      length += bytes.length;
      yield bytes;
    }
    if (length !== size) throw new RangeError(`a dataset has ${length} bytes, but its shape ${size}`);
  }
}
