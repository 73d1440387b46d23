/**
 * The output of a run while it lasts. Files grow in a folder of their own and move into place when the run has ended,
 * so earlier results stay whole until then. The folder also holds the run's checkpoint and its lock.
 */

import type { Communicator } from "../../compute/communicator.ts";
import { onFirst } from "../../compute/ranks.ts";
import { InputError, RunError, type Warning } from "../../errors.ts";
import type { StagedFile } from "../../formats/checkpoint/checkpoint.ts";
import type { OutputFolder } from "../../formats/files.ts";
import {
  closeSync,
  dirname,
  existsSync,
  fsyncSync,
  isRunning,
  join,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  resolve,
  rmSync,
  statSync,
  thisProcess,
  truncateSync,
  writeFileSync,
} from "../host.ts";
import { readText, reasonOf, writeAll, writing } from "./disk.ts";

const FOLDER = "beamlet-unfinished";
const LOCK = "lock";
/** Lists the files to move. Once it exists, the run counts as ended. */
const MANIFEST = "finished.json";
const BUFFER_BYTES = 1 << 16;

interface GrowingFile {
  readonly keptAs: string;
  /** Bytes on disk, and bytes waiting in the buffer. */
  length: number;
  waiting: number;
  buffer?: Uint8Array;
}

export class Staging implements OutputFolder {
  readonly path: string;
  private readonly destination: string;
  private readonly files: Map<string, GrowingFile> = new Map();

  /** Takes the lock, and completes a move that was cut short. Runs with different `folder`s may share a destination. */
  constructor(destination: string, folder: string = FOLDER) {
    this.destination = destination;
    this.path = join(destination, folder);
    try {
      mkdirSync(this.path, { recursive: true });
      this.lock();
    } catch (error) {
      throw new InputError(`cannot write results here: ${reasonOf(error)}`, { file: destination });
    }
    if (existsSync(this.inside(MANIFEST))) this.moveIntoPlace();
  }

  get checkpointPath(): string {
    return this.inside("checkpoint");
  }

  /** Forgets any earlier run. */
  clear(): void {
    writing(this.path, () => {
      rmSync(this.checkpointPath, { force: true });
      for (const name of readdirSync(this.path)) if (name !== LOCK) rmSync(this.inside(name), { recursive: true });
    });
  }

  /** Goes back to the files as `save` described them. */
  restore(saved: Readonly<Record<string, StagedFile>>): void {
    for (const [name, { keptAs, length }] of Object.entries(saved)) {
      const path = this.inside(keptAs);
      if ((statSync(path, { throwIfNoEntry: false })?.size ?? -1) < length) {
        throw new InputError("is missing or shorter than the checkpoint says, so the run cannot be resumed", {
          file: path,
        });
      }
      writing(path, () => truncateSync(path, length));
      this.files.set(name, { keptAs, length, waiting: 0 });
    }
  }

  create(name: string): void {
    const target = resolve(this.destination, name);
    if (statSync(target, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError("is a folder, so the result cannot go there", { file: target });
    // The last checkpoint may count on the file that this one replaces.
    const earlier = this.files.get(name);
    const flat = name.replace(/[/\\~%]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    const keptAs = earlier ? `${flat}~${Number(earlier.keptAs.split("~")[1] ?? 0) + 1}` : flat;
    writing(this.inside(keptAs), () => writeFileSync(this.inside(keptAs), ""));
    this.files.set(name, { keptAs, length: 0, waiting: 0 });
  }

  append(name: string, bytes: Uint8Array): void {
    if (!this.files.has(name)) this.create(name);
    const file = this.files.get(name) as GrowingFile;
    if (file.waiting + bytes.length > BUFFER_BYTES || bytes.length > BUFFER_BYTES / 4) {
      this.write(file, bytes);
      return;
    }
    file.buffer ??= new Uint8Array(BUFFER_BYTES);
    file.buffer.set(bytes, file.waiting);
    file.waiting += bytes.length;
  }

  /** Where a file of this run lies for now, with all that was appended to it. */
  pathOf(name: string): string {
    this.flush();
    return this.inside(this.files.get(name)?.keptAs ?? name);
  }

  flush(): void {
    for (const file of this.files.values()) if (file.waiting > 0) this.write(file);
  }

  /** Puts all that was written safely on disk, and describes it. */
  save(): Record<string, StagedFile> {
    for (const file of this.files.values()) this.write(file, undefined, true);
    return Object.fromEntries([...this.files].map(([name, { keptAs, length }]) => [name, { keptAs, length }]));
  }

  /** The files of the destination that match a pattern, and that this run does not replace. */
  others(pattern: RegExp): string[] {
    return readdirSync(this.destination).filter((name) => pattern.test(name) && !this.files.has(name));
  }

  /** Moves the files into place, and removes the folder. */
  commit(): void {
    this.flush();
    const manifest = this.inside(MANIFEST);
    writing(manifest, () => {
      writeFileSync(`${manifest}~`, JSON.stringify([...this.files].map(([name, { keptAs }]) => [keptAs, name])));
      renameSync(`${manifest}~`, manifest);
    });
    this.moveIntoPlace();
    writing(this.path, () => rmSync(this.path, { recursive: true }));
  }

  /** Leaves what there is for the user to look at or resume. */
  release(): void {
    rmSync(this.inside(LOCK), { force: true });
  }

  private inside(name: string): string {
    return join(this.path, name);
  }

  private lock(): void {
    const [path, own] = [this.inside(LOCK), thisProcess()];
    if (existsSync(path)) {
      const [pid, host] = readText(path).split(" ");
      // A process on another host cannot be asked. After a batch job was killed there, its lock is stale.
      if (host === own.host && isRunning(Number(pid))) {
        throw new InputError(`another run (process ${pid}) is writing here. If it is not, delete ${path}`, {
          file: this.destination,
        });
      }
      rmSync(path);
    }
    writeFileSync(path, `${own.pid} ${own.host}`, { flag: "wx" });
  }

  private write(file: GrowingFile, more?: Uint8Array, durable: boolean = false): void {
    const path = this.inside(file.keptAs);
    writing(path, () => {
      const descriptor = openSync(path, "r+");
      try {
        for (const bytes of [file.buffer?.subarray(0, file.waiting), more]) {
          if (!bytes) continue;
          writeAll(descriptor, bytes, file.length);
          file.length += bytes.length;
          file.waiting = 0;
        }
        if (durable) fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    });
  }

  private moveIntoPlace(): void {
    const moves: [keptAs: string, name: string][] = JSON.parse(readText(this.inside(MANIFEST)));
    rmSync(this.checkpointPath, { force: true });
    for (const [keptAs, name] of moves) {
      const target = resolve(this.destination, name);
      if (!existsSync(this.inside(keptAs))) continue;
      writing(target, () => {
        mkdirSync(dirname(target), { recursive: true });
        renameSync(this.inside(keptAs), target);
      });
    }
    rmSync(this.inside(MANIFEST));
  }
}

/** What a run does with its output. */
export type Output = Pick<Staging, keyof Staging>;

/** The first rank keeps the files. What the others would write is the same or empty, and goes nowhere. */
export function openOutput(communicator: Communicator, destination: string, folder: string = FOLDER): Output {
  let staging: Staging | undefined;
  const { path, checkpointPath } = onFirst(communicator, () => {
    staging = new Staging(destination, folder);
    return { path: staging.path, checkpointPath: staging.checkpointPath };
  });
  const nothing = (): void => {};
  return (
    staging ?? {
      path,
      checkpointPath,
      clear: nothing,
      restore: nothing,
      create: nothing,
      append: nothing,
      flush: nothing,
      commit: nothing,
      release: nothing,
      pathOf: (name) => join(path, name),
      save: () => ({}),
      others: () => [],
    }
  );
}

/** Whether there is a checkpoint to go on from, as the first rank sees it. */
export function canResume(communicator: Communicator, { checkpointPath }: Output): boolean {
  return onFirst(communicator, () => existsSync(checkpointPath));
}

/** Forgets any earlier run, and says so if the user may have meant otherwise. */
export function startAfresh(staging: Output, resume: boolean, warn: (warning: Warning) => void): void {
  const file = staging.checkpointPath;
  if (resume)
    warn({
      code: "nothing-to-resume",
      message: "there is no unfinished run with a checkpoint, so this one starts from the beginning",
    });
  if (existsSync(file))
    warn({
      code: "checkpoint-replaced",
      file,
      message: "this unfinished run is replaced. --resume would have continued it",
    });
  staging.clear();
}

/** Keeps the files of a failed run for the user to look at, and says so. */
export function abandon(staging: Output, error: unknown): unknown {
  try {
    staging.flush();
  } catch {
    // The first failure is the one to report.
  }
  if (error instanceof InputError || error instanceof RunError)
    error.message += `\nThe output so far is in ${staging.path}`;
  return error;
}
