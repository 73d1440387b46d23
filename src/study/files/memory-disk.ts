/** A disk in memory, which acts and fails as a POSIX one does. It has no links, and its working folder is the root. */
import { resolve } from "pathe";
import type { FileStatus, FileSystem } from "./file-system.ts";

const REASONS = {
  EBADF: "bad file descriptor",
  EEXIST: "file already exists",
  EINVAL: "invalid argument",
  EISDIR: "illegal operation on a directory",
  ENOENT: "no such file or directory",
  ENOSPC: "no space left in the browser's memory",
  ENOTDIR: "not a directory",
  ENOTEMPTY: "directory not empty",
} as const;

function fail(code: keyof typeof REASONS): never {
  throw Object.assign(new Error(REASONS[code]), { code });
}

class MemoryFile {
  size: number = 0;
  modified: number = Date.now();
  /** Zero beyond `size`. */
  private room: Uint8Array<ArrayBuffer> = new Uint8Array(0);

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.room.subarray(0, this.size);
  }

  resize(size: number): void {
    if (size > this.room.length) {
      const { bytes } = this;
      try {
        this.room = new Uint8Array(Math.max(size, Math.ceil(1.5 * this.room.length)));
      } catch {
        fail("ENOSPC");
      }
      this.room.set(bytes);
    }
    this.room.fill(0, size, this.size);
    this.size = size;
    this.modified = Date.now();
  }

  write(bytes: Uint8Array, position: number): void {
    if (bytes.length === 0) return;
    this.resize(Math.max(this.size, position + bytes.length));
    this.room.set(bytes, position);
  }
}

type Folder = Map<string, Entry>;
type Entry = MemoryFile | Folder;

function asFile(entry: Entry = fail("ENOENT")): MemoryFile {
  return entry instanceof Map ? fail("EISDIR") : entry;
}

function asFolder(entry: Entry = fail("ENOENT")): Folder {
  return entry instanceof Map ? entry : fail("ENOTDIR");
}

function statusOf(entry: Entry): FileStatus {
  const file = entry instanceof Map ? undefined : entry;
  return { size: file?.size ?? 0, mtimeMs: file?.modified ?? 0, isFile: () => !!file, isDirectory: () => !file };
}

/** The first is empty, and names the root. */
function namesOf(path: string): string[] {
  if (path === "") fail("ENOENT");
  return ["", ...resolve("/", path).split("/").filter(Boolean)];
}

export function memoryDisk(): FileSystem {
  const top: Folder = new Map([["", new Map()]]);
  const opened = new Map<number, { readonly file: MemoryFile; position: number }>();
  let descriptors = 0;

  const placeOf = (path: string): [parent: Folder, name: string] => {
    const names = namesOf(path);
    return [names.slice(0, -1).reduce((folder, name) => asFolder(folder.get(name)), top), names[names.length - 1]];
  };
  const find = (path: string): Entry | undefined =>
    path === ""
      ? undefined
      : namesOf(path).reduce<Entry | undefined>((at, name) => (at instanceof Map ? at.get(name) : undefined), top);
  const entryAt = (path: string): Entry => {
    const [parent, name] = placeOf(path);
    return parent.get(name) ?? fail("ENOENT");
  };
  const create = (path: string): MemoryFile => {
    const [parent, name] = placeOf(path);
    const file = asFile(parent.get(name) ?? new MemoryFile());
    file.resize(0);
    parent.set(name, file);
    return file;
  };
  const openedAs = (descriptor: number): { readonly file: MemoryFile; position: number } =>
    opened.get(descriptor) ?? fail("EBADF");

  function statSync(path: string): FileStatus;
  function statSync(path: string, options: { throwIfNoEntry: false }): FileStatus | undefined;
  function statSync(path: string, options?: { throwIfNoEntry: false }): FileStatus | undefined {
    return options && !find(path) ? undefined : statusOf(entryAt(path));
  }

  return {
    statSync,
    existsSync: (path) => find(path) !== undefined,
    readdirSync: (path) => [...asFolder(entryAt(path)).keys()].sort(),
    mkdirSync(path: string): void {
      if (find(path) instanceof MemoryFile) fail("EEXIST");
      let folder = top;
      for (const name of namesOf(path)) {
        if (!folder.has(name)) folder.set(name, new Map());
        folder = asFolder(folder.get(name));
      }
    },
    renameSync(from: string, to: string): void {
      const [[source, oldName], [target, newName]] = [placeOf(from), placeOf(to)];
      const [entry, replaced] = [entryAt(from), target.get(newName)];
      if (entry === replaced) return;
      if (entry instanceof Map) {
        if (
          namesOf(to)
            .join("/")
            .startsWith(`${namesOf(from).join("/")}/`)
        )
          fail("EINVAL");
        if (replaced && asFolder(replaced).size > 0) fail("ENOTEMPTY");
      } else if (replaced instanceof Map) fail("EISDIR");
      source.delete(oldName);
      target.set(newName, entry);
    },
    rmSync(path: string, { recursive, force }: { recursive?: boolean; force?: boolean } = {}): void {
      if (force && !find(path)) return;
      if (entryAt(path) instanceof Map && !recursive) fail("EISDIR");
      const [parent, name] = placeOf(path);
      if (parent === top) top.set(name, new Map());
      else parent.delete(name);
    },
    rmdirSync(path: string): void {
      if (asFolder(entryAt(path)).size > 0) fail("ENOTEMPTY");
      const [parent, name] = placeOf(path);
      if (parent !== top) parent.delete(name);
    },
    truncateSync: (path, length) => asFile(entryAt(path)).resize(length),
    readFileSync: (path) => asFile(entryAt(path)).bytes.slice(),
    writeFileSync(path: string, content: Uint8Array | string, options?: { flag: "wx" }): void {
      if (options && find(path)) fail("EEXIST");
      create(path).write(typeof content === "string" ? new TextEncoder().encode(content) : content, 0);
    },
    copyFileSync(from: string, to: string): void {
      const file = asFile(entryAt(from));
      if (file !== find(to)) create(to).write(file.bytes, 0);
    },
    openSync(path: string, flags: "r" | "r+" | "w"): number {
      const file = flags === "w" ? create(path) : asFile(entryAt(path));
      opened.set(++descriptors, { file, position: 0 });
      return descriptors;
    },
    fstatSync: (descriptor) => statusOf(openedAs(descriptor).file),
    readSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number | null): number {
      const open = openedAs(descriptor);
      const from = position ?? open.position;
      const piece = open.file.bytes.subarray(from, from + length);
      bytes.set(piece, offset);
      if (position === null) open.position += piece.length;
      return piece.length;
    },
    writeSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number): number {
      openedAs(descriptor).file.write(bytes.subarray(offset, offset + length), position);
      return length;
    },
    fsyncSync: (descriptor) => void openedAs(descriptor),
    closeSync: (descriptor) => void (opened.delete(descriptor) || fail("EBADF")),
  };
}
