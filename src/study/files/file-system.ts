/** The part of Node.js's `fs` that studies use, and that a disk in memory therefore has to offer. */

export interface FileStatus {
  readonly size: number;
  readonly mtimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

/** Failures are errors with a `code`, such as ENOENT. */
export interface FileSystem {
  existsSync(path: string): boolean;
  statSync(path: string): FileStatus;
  statSync(path: string, options: { throwIfNoEntry: false }): FileStatus | undefined;
  readdirSync(path: string): string[];
  mkdirSync(path: string, options: { recursive: true }): void;
  renameSync(from: string, to: string): void;
  rmSync(path: string, options?: { recursive?: boolean; force?: boolean }): void;
  rmdirSync(path: string): void;
  truncateSync(path: string, length: number): void;
  readFileSync(path: string): Uint8Array<ArrayBuffer>;
  writeFileSync(path: string, content: Uint8Array | string, options?: { flag: "wx" }): void;
  copyFileSync(from: string, to: string): void;
  openSync(path: string, flags: "r" | "r+" | "w"): number;
  fstatSync(descriptor: number): FileStatus;
  /** Without a position, it goes on where the last such read ended. */
  readSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number | null): number;
  writeSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number): number;
  fsyncSync(descriptor: number): void;
  closeSync(descriptor: number): void;
}

export interface ProcessIdentity {
  readonly pid: number;
  /** Tells it from an earlier process with the same id. 0 where the system does not say. */
  readonly birth: number;
  readonly host: string;
}

/** The part of Node.js's `path` that studies use. */
export interface Paths {
  basename(path: string, ending?: string): string;
  dirname(path: string): string;
  extname(path: string): string;
  isAbsolute(path: string): boolean;
  join(...parts: string[]): string;
  resolve(...parts: string[]): string;
}

export interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}
