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
import { InputError } from "../../errors.ts";
import type { InitialBunch } from "../../linac/simulation.ts";
import type { TrackerState } from "../../linac/state.ts";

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
  readonly bunches: readonly InitialBunch[];
  /** Whatever else is large, such as a field. */
  readonly arrays?: Readonly<Record<string, Float64Array>>;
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

/** The file in pieces, which view the particles rather than copy them. */
export function encodeCheckpoint(checkpoint: Checkpoint<unknown>): Uint8Array[] {
  const { bunches } = checkpoint;
  const arrays = Object.entries(checkpoint.arrays ?? {});
  const header: Header<unknown> = {
    ...checkpoint,
    arrays: checkpoint.arrays && arrays.map(([name, { length }]) => [name, length]),
    bunches: bunches.map(({ species, particles }) => ({ species, count: particles.x.length })),
  };
  const encoder = new TextEncoder();
  const json = encoder.encode(JSON.stringify(header));
  const head = new Uint8Array(PREFIX + 8 * Math.ceil(json.length / 8)).fill(32);
  head.set(encoder.encode(MAGIC));
  new Uint32Array(head.buffer, 8, 2).set([CHECKPOINT_VERSION, head.length - PREFIX]);
  head.set(json, PREFIX);
  const columns = bunches.flatMap(({ particles }) => ATTRIBUTES.map((attribute) => particles[attribute]));
  columns.push(...arrays.map(([, values]) => values));
  const pieces = [
    head,
    ...columns.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength)),
  ];
  const hash = pieces.reduce((seed, piece) => checksum(piece, seed), 1);
  return [...pieces, new Uint8Array(Int32Array.of(hash).buffer)];
}

export function decodeCheckpoint<State = TrackerState>(content: Uint8Array, file: string): Checkpoint<State> {
  const bytes = content.byteOffset % 8 ? new Uint8Array(content) : content;
  const text = (from: number, to: number): string => new TextDecoder().decode(bytes.subarray(from, to));
  const fail = (message: string): never => {
    throw new InputError(message, { file });
  };
  if (text(0, 8) !== MAGIC)
    fail("this is not a Beamlet checkpoint. Those of IMPACT-T cannot be read: run up to the checkpoint again");
  const damaged = "the checkpoint is cut short or damaged";
  if (bytes.length < PREFIX + 4 || bytes.length % 8 !== 4) fail(damaged);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(8, true);
  if (version > CHECKPOINT_VERSION)
    fail(`the checkpoint has format ${version}, and this Beamlet reads up to ${CHECKPOINT_VERSION}: upgrade it`);
  if (checksum(bytes.subarray(0, -4), 1) !== view.getInt32(bytes.length - 4, true)) fail(damaged);

  let at = PREFIX + view.getUint32(12, true);
  const header: Header<State> = JSON.parse(text(PREFIX, at));
  const column = (count: number): Float64Array => {
    at += 8 * count;
    return new Float64Array(bytes.buffer, bytes.byteOffset + at - 8 * count, count);
  };
  return {
    ...header,
    bunches: header.bunches.map(({ species, count }) => ({ species, particles: particlesFrom(() => column(count)) })),
    arrays: header.arrays && Object.fromEntries(header.arrays.map(([name, length]) => [name, column(length)])),
  };
}
