/**
 * A run between two steps. All numbers are little-endian:
 *
 *     8 bytes   "BEAMLETC"
 *     uint32    version of the format
 *     uint32    bytes of the header
 *     header    JSON in UTF-8, padded with blanks to a multiple of 8 bytes
 *     doubles   for each bunch, its ten attributes one after the other; then the arrays that the header lists
 *     uint32    checksum of all before it
 */
import { ATTRIBUTES, particlesFrom, type Species } from "../../beam/particles.ts";
import { sumAcross } from "../../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import { partsInTurn, shareOf } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import type { InitialBunch } from "../../linac/simulation.ts";
import type { TrackerState } from "../../linac/state.ts";
import { promisedDoubles } from "./layout.ts";

export const CHECKPOINT_VERSION = 1;
const MAGIC = "BEAMLETC";
const PREFIX = 16;

/** An unfinished output file: the name under which it is kept, and how much of it is valid. */
export interface StagedFile {
  readonly keptAs: string;
  readonly length: number;
}

export interface Snapshot<State = unknown> {
  /** Plain data with finite numbers only, so that it survives JSON. */
  readonly state: State;
  /** This rank's share. The file has all shares in a row, and a resumed run gets equal ones. */
  readonly bunches: readonly InitialBunch[];
  /** Whatever else is large, such as a field. */
  readonly arrays?: Readonly<Record<string, Float64Array>>;
  /**
   * The arrays that are shared like the particles, each with the length of what may not be cut, such as a slice. The state
   * and the other arrays are taken from the first rank, and go to all.
   */
  readonly spread?: Readonly<Record<string, number>>;
}

export interface Checkpoint<State = TrackerState> extends Snapshot<State> {
  /** Identifies the input files. */
  readonly inputs: string;
  readonly outputs: Readonly<Record<string, StagedFile>>;
}

interface Header<State> extends Omit<Checkpoint<State>, "bunches" | "arrays"> {
  readonly arrays?: readonly (readonly [name: string, length: number])[];
  readonly bunches: readonly { readonly species: Species; readonly count: number }[];
}

/** Each round is one-to-one, so any change to a single word shows. `bytes` is aligned, and holds whole words. */
function checksum(bytes: Uint8Array, seed: number): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let hash = seed;
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function bytesOf({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function headOf(header: Header<unknown>): Uint8Array {
  const encoder = new TextEncoder();
  const json = encoder.encode(JSON.stringify(header));
  const head = new Uint8Array(PREFIX + 8 * Math.ceil(json.length / 8)).fill(32);
  head.set(encoder.encode(MAGIC));
  new Uint32Array(head.buffer, 8, 2).set([CHECKPOINT_VERSION, head.length - PREFIX]);
  head.set(json, PREFIX);
  return head;
}

/** The file in pieces, which view the particles rather than copy them. Only the first rank's pieces make the file. */
export function* checkpointPieces(
  checkpoint: Checkpoint<unknown>,
  communicator: Communicator = SINGLE_PROCESS,
): Generator<Uint8Array> {
  const { bunches, spread = {} } = checkpoint;
  const arrays = Object.entries(checkpoint.arrays ?? {});
  const holders = (name: string): Communicator => (name in spread ? communicator : SINGLE_PROCESS);
  const total = (among: Communicator, { length }: Float64Array): number => sumAcross(among, length);
  const head = headOf({
    ...checkpoint,
    arrays: checkpoint.arrays && arrays.map(([name, values]) => [name, total(holders(name), values)]),
    bunches: bunches.map(({ species, particles }) => ({ species, count: total(communicator, particles.x) })),
  });
  const columns = [
    ...bunches.flatMap(({ particles }) => ATTRIBUTES.map((name) => partsInTurn(communicator, particles[name]))),
    ...arrays.map(([name, values]) => partsInTurn(holders(name), values)),
  ];
  let hash = checksum(head, 1);
  yield head;
  for (const column of columns) {
    for (const part of column) {
      hash = checksum(bytesOf(part), hash);
      yield bytesOf(part);
    }
  }
  yield new Uint8Array(Int32Array.of(hash).buffer);
}

/** A file of which parts can be read, each into an array that is aligned for doubles. */
export interface ByteSource {
  readonly length: number;
  read(from: number, length: number): Uint8Array;
}

const CHUNK: number = 1 << 24;

export class CheckpointReader<Kept extends Checkpoint<unknown>> {
  private readonly source: ByteSource;
  private readonly file: string;

  constructor(source: ByteSource, file: string) {
    this.source = source;
    this.file = file;
  }

  /** Refuses a file that is not a whole checkpoint. The other methods trust it. */
  verify(): void {
    const { source, file } = this;
    const fail = (message: string): never => {
      throw new InputError(message, { file });
    };
    if (!MAGIC.startsWith(this.text(0, Math.min(8, source.length))))
      fail("this is not a Beamlet checkpoint. Those of IMPACT-T cannot be read: run up to the checkpoint again");
    const damaged = "the checkpoint is cut short or damaged";
    if (source.length < PREFIX + 4 || source.length % 8 !== 4) fail(damaged);
    const version = this.word(8);
    if (version > CHECKPOINT_VERSION)
      fail(`the checkpoint has format ${version}, and this Beamlet reads up to ${CHECKPOINT_VERSION}: upgrade it`);
    const end = source.length - 4;
    let hash = 1;
    for (let at = 0; at < end; at += CHUNK) hash = checksum(source.read(at, Math.min(CHUNK, end - at)), hash);
    if (hash >>> 0 !== this.word(end)) fail(damaged);
    const data = end - PREFIX - this.word(12);
    if (data < 0 || 8 * promisedDoubles(this.text(PREFIX, this.word(12)), ATTRIBUTES.length) !== data) fail(damaged);
  }

  header(): Omit<Kept, "bunches" | "arrays"> {
    return JSON.parse(this.text(PREFIX, this.word(12)));
  }

  /** With one rank's share of the particles and of the spread arrays. A rank past the last gets none of either. */
  share(among: Pick<Communicator, "rank" | "size">): Kept {
    const header = this.header() as unknown as Header<unknown>;
    let at = PREFIX + this.word(12);
    const column = (length: number, unit?: number): Float64Array => {
      const whole = among.rank < among.size ? length : 0;
      const { start, end } = unit && whole ? shareOf(length / unit, among) : { start: 0, end: whole };
      const bytes = this.source.read(at + 8 * start * (unit ?? 1), 8 * (end - start) * (unit ?? 1));
      at += 8 * length;
      return new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
    };
    const bunches = header.bunches.map(({ species, count }) => ({
      species,
      particles: particlesFrom(() => column(count, 1)),
    }));
    const arrays = header.arrays?.map(([name, length]) => [name, column(length, header.spread?.[name])]);
    return { ...header, bunches, arrays: arrays && Object.fromEntries(arrays) } as unknown as Kept;
  }

  private text(from: number, length: number): string {
    return new TextDecoder().decode(this.source.read(from, length));
  }

  private word(at: number): number {
    const { buffer, byteOffset } = this.source.read(at, 4);
    return new DataView(buffer, byteOffset).getUint32(0, true);
  }
}

export function decodeCheckpoint<State = TrackerState>(content: Uint8Array, file: string): Checkpoint<State> {
  const bytes = content.byteOffset % 8 ? new Uint8Array(content) : content;
  const source: ByteSource = { length: bytes.length, read: (from, length) => bytes.subarray(from, from + length) };
  const reader = new CheckpointReader<Checkpoint<State>>(source, file);
  reader.verify();
  return reader.share(SINGLE_PROCESS);
}
