/**
 * The output of a run while it lasts. Files grow in a folder of their own and move into place when the run has ended,
 * so earlier results stay whole until then. The folder also holds the run's checkpoint and its lock.
 */

import type { Communicator } from "../../compute/communicator.ts";
import { onFirst } from "../../compute/ranks.ts";
import { attempt, InputError, RunError, type Warning } from "../../errors.ts";
import type { StagedFile } from "../../formats/checkpoint/checkpoint.ts";
import type { OutputFolder } from "../../formats/files.ts";
import {
  closeSync,
  dirname,
  existsSync,
  fsyncSync,
  join,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  resolve,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "../host.ts";
import { readBytes, reading, writeAll, writing } from "./disk.ts";
import { isLock, Lock, UNFINISHED } from "./lock.ts";

const CHECKPOINT = "checkpoint";
/** Lists the files to move. Once it exists, the run counts as ended. */
const MANIFEST = "finished.json";
const BUFFER_BYTES = 1 << 16;

interface GrowingFile {
  readonly keptAs: string;
  readonly path: string;
  /** Bytes on disk, and bytes waiting in the buffer. */
  length: number;
  waiting: number;
  buffer?: Uint8Array;
}

type Move = [keptAs: string, name: string];

/** None if the list is damaged. */
function movesIn(manifest: string): Move[] | undefined {
  const text = new TextDecoder().decode(readBytes(manifest));
  const moves: unknown = attempt(() => JSON.parse(text));
  const isMove = (move: unknown): boolean =>
    Array.isArray(move) && move.length === 2 && move.every((name) => typeof name === "string" && name !== "");
  return Array.isArray(moves) && moves.every(isMove) ? moves : undefined;
}

export class Staging implements OutputFolder {
  readonly path: string;
  private readonly destination: string;
  private readonly lock: Lock;
  private readonly files: Map<string, GrowingFile> = new Map();
  private wasSaved: boolean = false;

  /** Takes the lock, and completes a move that was cut short. Runs with different `folder`s may share a destination. */
  constructor(destination: string, folder: string = UNFINISHED) {
    this.destination = destination;
    this.lock = new Lock(destination, folder);
    this.path = this.lock.folder;
    try {
      if (existsSync(this.inside(MANIFEST))) this.completeMove();
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get checkpointPath(): string {
    return this.inside(CHECKPOINT);
  }

  /** Forgets any earlier run. */
  clear(): void {
    this.change(this.path, () => rmSync(this.checkpointPath, { force: true, recursive: true }));
    this.files.clear();
    this.wasSaved = false;
    this.removeAllBut([]);
  }

  /** Goes back to the files as `save` described them. */
  restore(saved: Readonly<Record<string, StagedFile>>): void {
    for (const { keptAs, length } of Object.values(saved)) {
      const path = this.inside(keptAs);
      if ((attempt(() => statSync(path).size) ?? -1) < length) {
        throw new InputError(
          "is missing or shorter than the checkpoint says, so the run cannot be resumed. Start again without --resume",
          {
            file: path,
          },
        );
      }
    }
    for (const [name, { keptAs, length }] of Object.entries(saved)) {
      const path = this.inside(keptAs);
      this.change(path, () => truncateSync(path, length));
      this.files.set(name, { keptAs, path, length, waiting: 0 });
    }
    this.removeAllBut([CHECKPOINT, ...Object.values(saved).map(({ keptAs }) => keptAs)]);
  }

  create(name: string): void {
    const target = resolve(this.destination, name);
    if (attempt(() => statSync(target).isDirectory()))
      throw new InputError("is a folder, so the result cannot go there", { file: target });
    // The last checkpoint may count on the file that this one replaces.
    const earlier = this.files.get(name);
    const flat = name.replace(/[/\\~%]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    const keptAs = earlier ? `${flat}~${Number(earlier.keptAs.split("~")[1] ?? 0) + 1}` : flat;
    const path = this.inside(keptAs);
    this.change(path, () => writeFileSync(path, ""));
    this.files.set(name, { keptAs, path, length: 0, waiting: 0 });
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
    this.lock.confirm();
    this.wasSaved = true;
    for (const file of this.files.values()) this.write(file, undefined, true);
    return Object.fromEntries([...this.files].map(([name, { keptAs, length }]) => [name, { keptAs, length }]));
  }

  /** The files of the destination that match a pattern, and that this run does not replace. */
  others(pattern: RegExp): string[] {
    const names = reading(this.destination, () => readdirSync(this.destination));
    return names.filter((name) => pattern.test(name) && !this.files.has(name));
  }

  /** Moves the files into place. More may follow, under the same lock. */
  commit(): void {
    this.flush();
    const manifest = this.inside(MANIFEST);
    const moves = [...this.files].map(([name, { keptAs }]): Move => [keptAs, name]);
    this.change(manifest, () => {
      writeFileSync(`${manifest}~`, JSON.stringify(moves));
      renameSync(`${manifest}~`, manifest);
    });
    this.moveIntoPlace(moves);
  }

  /** Leaves what there is for the user to look at or resume. If that is nothing, the folder goes. */
  release(): void {
    this.lock.release();
  }

  /** For the message of a failed run: what is left of it, and how to go on. */
  advice(): string | undefined {
    if (!this.lock.isHeld || (this.files.size === 0 && !this.wasSaved)) return undefined;
    if (existsSync(this.inside(MANIFEST)))
      return `The run has ended. The results that are still in ${this.path} move into place when the next run here starts`;
    const resumable = existsSync(this.checkpointPath) ? ". --resume goes on from its last checkpoint" : "";
    return `The output so far is in ${this.path}${resumable}`;
  }

  private inside(name: string): string {
    return join(this.path, name);
  }

  private change(path: string, write: () => void): void {
    this.lock.confirm();
    writing(path, write);
  }

  private removeAllBut(kept: readonly string[]): void {
    this.change(this.path, () => {
      for (const name of readdirSync(this.path))
        if (!isLock(name) && !kept.includes(name)) rmSync(this.inside(name), { recursive: true });
    });
  }

  private write(file: GrowingFile, more?: Uint8Array, durable: boolean = false): void {
    const { path } = file;
    this.change(path, () => {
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

  private completeMove(): void {
    const file = this.inside(MANIFEST);
    const moves = movesIn(file);
    if (moves) this.moveIntoPlace(moves);
    // The checkpoint goes before the first file does, so all that it counts on is still here.
    else if (existsSync(this.checkpointPath)) this.change(file, () => rmSync(file));
    else {
      const advice = `Take what you need from ${this.path}, and delete that folder`;
      throw new InputError(`is damaged, so the last run's results cannot be moved into place. ${advice}`, { file });
    }
  }

  private moveIntoPlace(moves: readonly Move[]): void {
    this.change(this.checkpointPath, () => rmSync(this.checkpointPath, { force: true }));
    for (const [keptAs, name] of moves) {
      const target = resolve(this.destination, name);
      if (!existsSync(this.inside(keptAs))) continue;
      writing(target, () => {
        mkdirSync(dirname(target), { recursive: true });
        renameSync(this.inside(keptAs), target);
      });
    }
    this.change(this.path, () => rmSync(this.inside(MANIFEST)));
    this.clear();
  }
}

/** What a run does with its output. */
export type Output = Pick<Staging, keyof Staging>;

/** The first rank keeps the files. What the others would write is the same or empty, and goes nowhere. */
export function openOutput(communicator: Communicator, destination: string, folder: string = UNFINISHED): Output {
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
      advice: () => undefined,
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
  attempt(() => staging.flush());
  const advice = staging.advice();
  if (advice && (error instanceof InputError || error instanceof RunError)) error.message += `\n${advice}`;
  return error;
}
