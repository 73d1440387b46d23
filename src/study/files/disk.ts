/** Reading a folder and writing single files, with the system's errors put in the user's terms. */

import { attempt, InputError, RunError } from "../../errors.ts";
import type { InputFolder } from "../../formats/files.ts";
import {
  closeSync,
  createSha256,
  dirname,
  fsyncSync,
  join,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  systemError,
  writeSync,
} from "../host.ts";
import { ownedName, ownerOf } from "./owner.ts";

/** Such as ENOSPC. None for an error that is not the system's. */
export function codeOf(error: unknown): string | undefined {
  const { errno, code } = error as { errno?: number; code?: string };
  return systemError(errno ?? 0)?.[0] ?? code;
}

/** Such as "no space left on device". Rethrows what is not the system's error. */
export function reasonOf(error: unknown): string {
  const { errno, code, message } = error as Error & { errno?: number; code?: string };
  if (code === undefined) throw error;
  return systemError(errno ?? 0)?.[1] ?? message;
}

export function reading<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new InputError(`cannot be read: ${reasonOf(error)}`, { file: path });
  }
}

export function writing<Result>(path: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw new RunError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}

export function readBytes(path: string): Uint8Array {
  return reading(path, () => readFileSync(path));
}

/** Node.js refuses to write 2 GiB in one call. */
const MAX_WRITE: number = 2 ** 30;

export function writeAll(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, MAX_WRITE), position + done);
}

const PARTIAL = ".beamlet-partial";
/** Listing a large folder for each of many files would be slow. */
let lastTidied: string | undefined;

/** A hidden name beside `path` that no other writer has. What killed processes have left there is removed. */
export function temporaryFor(path: string): string {
  const folder = dirname(path);
  if (folder !== lastTidied) {
    for (const name of attempt(() => readdirSync(folder)) ?? [])
      if (ownerOf(PARTIAL, name)?.alive === false) attempt(() => rmSync(join(folder, name)));
  }
  lastTidied = folder;
  return join(folder, ownedName(PARTIAL));
}

type Content = Iterable<Uint8Array> | string;

function writeDurably(path: string, pieces: Content): void {
  const descriptor = openSync(path, "w");
  try {
    let position = 0;
    for (const piece of typeof pieces === "string" ? [new TextEncoder().encode(pieces)] : pieces) {
      writeAll(descriptor, piece, position);
      position += piece.length;
    }
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Like `writeAtomically`, for files that belong together: none is replaced until all are on the disk. */
export function writeTogether(files: readonly (readonly [path: string, Content])[]): void {
  const temporaries = files.map(([path]) => temporaryFor(path));
  try {
    for (const [i, [path, pieces]] of files.entries()) writing(path, () => writeDurably(temporaries[i], pieces));
    for (const [i, [path]] of files.entries()) writing(path, () => renameSync(temporaries[i], path));
  } catch (error) {
    for (const temporary of temporaries) attempt(() => rmSync(temporary));
    throw error;
  }
}

/** The file is either as it was or whole, whenever the process or the machine stops. */
export function writeAtomically(path: string, pieces: Content): void {
  writeTogether([[path, pieces]]);
}

export interface InputFile {
  /** As the deck or the study names it. */
  readonly file: string;
  readonly sha256: string;
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function sha256(content: Uint8Array | string): string {
  const hash = createSha256();
  hash.update(typeof content === "string" ? new TextEncoder().encode(content) : content);
  return hexOf(hash.digest());
}

/** Of a file that may be too large to hold. */
export function sha256OfFile(path: string): string {
  return reading(path, () => {
    const [descriptor, hash, piece] = [openSync(path, "r"), createSha256(), new Uint8Array(1 << 20)];
    const next = (): number => readSync(descriptor, piece, 0, piece.length, null);
    try {
      for (let length = next(); length > 0; length = next()) hash.update(piece.subarray(0, length));
      return hexOf(hash.digest());
    } finally {
      closeSync(descriptor);
    }
  });
}

/** A folder on disk that remembers what was read from it. */
export class DiskFolder implements InputFolder {
  readonly path: string;
  /** What was read, in order. */
  readonly inputs: InputFile[] = [];
  private readonly listing: string[];

  constructor(path: string) {
    this.path = path;
    this.listing = reading(path, () => readdirSync(path));
  }

  get used(): string[] {
    return this.inputs.map(({ file }) => file);
  }

  names(): readonly string[] {
    return this.listing;
  }

  read(name: string): Uint8Array {
    const bytes = readBytes(this.label(name));
    this.inputs.push({ file: name, sha256: sha256(bytes) });
    return bytes;
  }

  label(name: string): string {
    return join(this.path, name);
  }

  /** Differs if any file that was read differs. */
  fingerprint(): string {
    return sha256(this.inputs.map((input) => input.sha256).join());
  }
}
