/** Reading a folder and writing single files, with the system's errors put in the user's terms. */
import { createHash } from "node:crypto";
import {
  closeSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError, RunError } from "../errors.ts";
import type { InputFolder } from "../formats/files.ts";

/** Such as "no space left on device". Rethrows what is not the system's error. */
export function reasonOf(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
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

/** The file is either as it was or whole, whenever the process or the machine stops. */
export function writeAtomically(path: string, pieces: Iterable<Uint8Array> | string): void {
  const temporary = join(dirname(path), `.${basename(path)}.partial`);
  writing(path, () => {
    const descriptor = openSync(temporary, "w");
    try {
      let position = 0;
      for (const piece of typeof pieces === "string" ? [Buffer.from(pieces)] : pieces) {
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

export function sha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Of a file that may be too large to hold. */
export function sha256OfFile(path: string): string {
  return reading(path, () => {
    const [descriptor, hash, piece] = [openSync(path, "r"), createHash("sha256"), Buffer.allocUnsafe(1 << 20)];
    try {
      for (let length = readSync(descriptor, piece); length > 0; length = readSync(descriptor, piece))
        hash.update(piece.subarray(0, length));
      return hash.digest("hex");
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
