/** The shared WebAssembly memory and its allocator. Kernels never allocate. */
import { RunError } from "../errors.ts";
import { LAYOUTS } from "./generated/kernels.ts";
import { overlay, type Pointer, type Struct, type StructFields, type StructName } from "./struct.ts";

const PAGE = 65536;
const CACHE_LINE = 64;
/** The farthest that processors fetch beyond what a loop has reached: to the end of its page of the system. */
const FETCHED_AHEAD = 4096;
const GROWTH = 32 << 20;

/** All that one process can address, in bytes. */
const MEMORY_LIMIT: number = 65536 * PAGE;
/** What a plan may ask for. The rest is for tables and buffers. */
export const USABLE_MEMORY: number = MEMORY_LIMIT - (256 << 20);

/** For a message. */
export function gibibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;
}

interface Span {
  start: number;
  end: number;
}

/** The system's refusal, in the user's terms. */
function fromSystem<Result>(need: string, ask: () => Result): Result {
  try {
    return ask();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RunError(`out of memory: the system refuses ${need}`);
  }
}

/**
 * The garbage collector does not count shared memory, so it would let that of hundreds of closed engines lie. It does count
 * a plain buffer, which costs nothing while it is untouched. So each memory that is done with gets one of its own size.
 */
const ballasts: WeakMap<WebAssembly.Memory, ArrayBuffer[]> = new WeakMap();
/** It is added when the next heap is made, so that a single run pays for no collection. */
const ballastDue: Map<ArrayBuffer[], number> = new Map();
/** Stands for what an engine holds besides: address space, and the instance of the kernels. */
const LEAST_BALLAST: number = 1 << 20;

function newMemory(): WebAssembly.Memory {
  try {
    for (const [ballast, bytes] of ballastDue) ballast.push(new ArrayBuffer(bytes));
  } catch {
    // A refusal has made the collector run.
  }
  ballastDue.clear();
  return fromSystem(
    "the address space of an engine, about 10 GiB that mostly stay unused. Lift any limit of `ulimit -v`",
    () => new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true }),
  );
}

/** A first-fit heap. Shared memory never moves, so views stay valid when it grows. */
export class Heap {
  /** @internal Left out of the published types, which a project without those of the DOM could not resolve. */
  readonly memory: WebAssembly.Memory = newMemory();
  /** Sorted and disjoint. The first page holds the kernels' constant tables. */
  private readonly gaps: Span[] = [{ start: PAGE, end: MEMORY_LIMIT }];
  /** Memory above this was never handed out: it is zero, and costs nothing until it is touched. */
  private untouched: number = PAGE;
  private buffer: ArrayBufferLike = this.memory.buffer;

  /** Zeroed bytes on a cache line. One more line follows, because kernels read whole tiles past an array's end. */
  allocate(size: number): Uint8Array {
    const taken = footprint(size);
    const gap = this.gaps.find(({ start, end }) => end - start >= taken);
    if (!gap) throw new RunError(`out of memory: ${size} more bytes do not fit in the 4 GiB that one process holds`);
    const start = gap.start;
    if (start + taken > this.buffer.byteLength) {
      // Growing is slow and untouched pages are free, so it is done in large steps.
      const size = Math.min(MEMORY_LIMIT, Math.ceil((start + taken) / GROWTH) * GROWTH);
      fromSystem(gibibytes(size), () => this.memory.grow((size - this.buffer.byteLength) / PAGE));
      this.buffer = this.memory.buffer;
    }
    gap.start += taken;
    // Shared memory is filled element by element, so large ones are quicker.
    if (start < this.untouched)
      new Float64Array(this.buffer, start, Math.min(taken, this.untouched - start) / 8).fill(0);
    this.untouched = Math.max(this.untouched, gap.start);
    return new Uint8Array(this.buffer, start, size);
  }

  release(bytes: Uint8Array): void {
    const freed = { start: bytes.byteOffset, end: bytes.byteOffset + footprint(bytes.length) };
    const next = this.gaps.findIndex(({ start }) => start >= freed.end);
    let first = next;
    let count = 0;
    if (this.gaps[next].start === freed.end) {
      freed.end = this.gaps[next].end;
      count++;
    }
    if (next > 0 && this.gaps[next - 1].end === freed.start) {
      freed.start = this.gaps[--first].start;
      count++;
    }
    this.gaps.splice(first, count, freed);
  }

  /** Has the memory collected soon after its last view has gone. Views stay valid. */
  retire(): void {
    if (ballasts.has(this.memory)) return;
    const ballast: ArrayBuffer[] = [];
    ballasts.set(this.memory, ballast);
    ballastDue.set(ballast, Math.max(LEAST_BALLAST, this.untouched));
  }

  get byteLength(): number {
    return this.buffer.byteLength;
  }
}

function footprint(size: number): number {
  return (Math.ceil(size / CACHE_LINE) + 1) * CACHE_LINE;
}

/**
 * From one thread's work space of this size to the next one's. A processor that fetches ahead would otherwise keep taking the
 * next one's first lines from its owner.
 */
export function threadStride(bytes: number): number {
  return footprint(bytes) + FETCHED_AHEAD;
}

/** Work space with one slice per thread; a kernel finds its own at `base + thread * stride`. */
export type Scratch = Struct<"Scratch">;

/** Is told of memory that will soon be written. */
type Prepare = (start: number, end: number) => void;

/** Owns allocations that end together. Whatever is built on an arena lives until the arena is disposed. */
export class Arena {
  private readonly heap: Heap;
  private readonly threads: number;
  private readonly prepare: Prepare;
  private readonly blocks: Uint8Array[] = [];
  private readonly copies: Map<Float64Array, Float64Array> = new Map();

  constructor(heap: Heap, threads: number, prepare: Prepare = () => {}) {
    this.prepare = prepare;
    this.heap = heap;
    this.threads = threads;
  }

  bytes(size: number): Uint8Array {
    const block = this.heap.allocate(size);
    this.blocks.push(block);
    return block;
  }

  /** Zeros of the given length, or a copy of the given values. */
  doubles(content: number | ArrayLike<number>): Float64Array {
    const length = typeof content === "number" ? content : content.length;
    const { buffer, byteOffset } = this.bytes(8 * length);
    const array = new Float64Array(buffer, byteOffset, length);
    if (typeof content !== "number") array.set(content);
    return array;
  }

  /** Zeros that this thread is about to overwrite. The first write to a page costs more than most loops, so idle threads take it over. */
  doublesToFill(length: number): Float64Array {
    const array = this.doubles(length);
    this.prepare(array.byteOffset, array.byteOffset + array.byteLength);
    return array;
  }

  /** An array of the given length that starts with `values`: they themselves, if they are this arena's and have the room. */
  adopt(values: Float64Array, length: number): Float64Array {
    const { buffer, byteOffset } = values;
    const own = this.blocks.find((block) => block.buffer === buffer && block.byteOffset === byteOffset);
    if (own && footprint(own.length) >= 8 * length) return new Float64Array(buffer, byteOffset, length);
    const array = this.doubles(length);
    array.set(values);
    return array;
  }

  /** A copy of constant values. Asking again for the same array gives the same copy. */
  shared(values: Float64Array): Float64Array {
    if (!this.copies.has(values)) this.copies.set(values, this.doubles(values));
    return this.copies.get(values) as Float64Array;
  }

  integers(content: number | ArrayLike<number>): Int32Array {
    const length = typeof content === "number" ? content : content.length;
    const { buffer, byteOffset } = this.bytes(4 * length);
    const array = new Int32Array(buffer, byteOffset, length);
    if (typeof content !== "number") array.set(content);
    return array;
  }

  pointers(targets: readonly Pointer[]): Int32Array {
    return this.integers(targets.map(({ byteOffset }) => byteOffset));
  }

  /** Fields that are not given are zero. */
  struct<Name extends StructName>(name: Name, fields: Partial<StructFields<Name>> = {}): Struct<Name> {
    return Object.assign(overlay(name, this.bytes(LAYOUTS[name].size)), fields);
  }

  scratch(bytesPerThread: number): Scratch {
    const stride = threadStride(bytesPerThread);
    // What lies before the first may be a table that all threads run through.
    const base = this.bytes(FETCHED_AHEAD + stride * this.threads).subarray(FETCHED_AHEAD);
    return this.struct("Scratch", { base, stride });
  }

  /** Frees one of its arrays early. */
  release({ byteOffset }: Pointer): void {
    const index = this.blocks.findIndex((block) => block.byteOffset === byteOffset);
    if (index >= 0) this.heap.release(this.blocks.splice(index, 1)[0]);
  }

  dispose(): void {
    this.copies.clear();
    for (const block of this.blocks.splice(0)) this.heap.release(block);
  }
}
