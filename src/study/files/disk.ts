/** Reading a folder and writing single files, with the system's errors put in the user's terms. */

import { InputError, RunError } from "../../errors.ts";
import type { InputFolder } from "../../formats/files.ts";
import {
  basename,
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
  systemMessage,
  writeSync,
} from "../host.ts";

/** Such as "no space left on device". Rethrows what is not the system's error. */
export function reasonOf(error: unknown): string {
  const { errno, code, message } = error as Error & { errno?: number; code?: string };
  if (code === undefined) throw error;
  return systemMessage(errno ?? 0) ?? message;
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

/** Of a file that Beamlet wrote. It fails with the system's own error. */
export function readText(path: string): string {
  return new TextDecoder().decode(readFileSync(path));
}

/** Node.js refuses to write 2 GiB in one call. */
const MAX_WRITE: number = 2 ** 30;

export function writeAll(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, MAX_WRITE), position + done);
}

/** The file is either as it was or whole, whenever the process or the machine stops. */
export function writeAtomically(path: string, pieces: Iterable<Uint8Array> | string): void {
  const temporary = join(dirname(path), `.${basename(path)}.partial`);
  writing(path, () => {
    const descriptor = openSync(temporary, "w");
    try {
      let position = 0;
      for (const piece of typeof pieces === "string" ? [new TextEncoder().encode(pieces)] : pieces) {
        writeAll(descriptor, piece, position);
        position += piece.length;
      }
      fsyncSync(descriptor);
      renameSync(temporary, path);
    } finally {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    }
  });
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
