/**
 * Keeps a second run or scan out of a folder. Each contender makes an empty file of its own, and then looks for others:
 * of two that start together, at least one sees the other. No name is used twice, so removing a stale lock cannot hit a
 * fresh one. A process on another host cannot be asked whether it lives, so the holder renews its file's time.
 */
import { attempt, InputError, RunError } from "../../errors.ts";
import {
  closeSync,
  existsSync,
  fstatSync,
  join,
  mkdirSync,
  openSync,
  pause,
  readdirSync,
  repeat,
  rmdirSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "../host.ts";
import { codeOf, reasonOf } from "./disk.ts";
import { ownedName, ownerOf } from "./owner.ts";

/** In the folder for the results. It holds the lock, and whatever is not yet a result. */
export const UNFINISHED = "beamlet-unfinished";
const KIND = "lock";

/** In milliseconds: between renewals, without one until a lock is stale, and for a later contender to step back. */
const RENEWAL = 1000;
const LEASE = 30_000;
const COURTESY = 1000;
const POLL = 20;

export function isLock(name: string): boolean {
  return ownerOf(KIND, name) !== undefined;
}

/** By the file server's clock. Opening the file makes a network's client ask the server, rather than its cache. */
function renewedAt(path: string): number | undefined {
  return attempt(() => {
    const descriptor = openSync(path, "r");
    const { mtimeMs } = fstatSync(descriptor);
    closeSync(descriptor);
    return mtimeMs;
  });
}

export class Lock {
  /** The folder that is locked. It is made if need be. */
  readonly folder: string;
  private readonly destination: string;
  private readonly name: string = ownedName(KIND);
  private readonly path: string;
  private readonly stopRenewing: () => void;

  constructor(destination: string, folder: string = UNFINISHED) {
    this.destination = destination;
    this.folder = join(destination, folder);
    this.path = join(this.folder, this.name);
    this.stopRenewing = repeat(() => this.renew(), RENEWAL);
    try {
      this.enter();
      for (const name of readdirSync(this.folder)) if (name !== this.name) this.outlast(name);
    } catch (error) {
      this.release();
      const message = `cannot write results here: ${reasonOf(error)}`;
      if (["ENOSPC", "EDQUOT"].includes(codeOf(error) ?? "")) throw new RunError(`${destination}: ${message}`);
      throw new InputError(message, { file: destination });
    }
  }

  get isHeld(): boolean {
    return existsSync(this.path);
  }

  /** Comes before each change to the folder, since a holder that was suspended for long may have been replaced. */
  confirm(): void {
    if (this.isHeld) return;
    throw new RunError(`${this.folder}: this run's lock is gone. The folder was deleted, or another run took it over`);
  }

  /** The folder goes too, if it is empty. */
  release(): void {
    this.stopRenewing();
    attempt(() => rmSync(this.path));
    attempt(() => rmdirSync(this.folder));
  }

  private renew(): void {
    attempt(() => truncateSync(this.path, 0));
  }

  private enter(triesLeft: number = 5): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(this.path, "");
    } catch (error) {
      // One who was leaving has removed the folder, or one who came has just made it.
      if (!["ENOENT", "EEXIST"].includes(codeOf(error) ?? "") || triesLeft === 0) throw error;
      this.enter(triesLeft - 1);
    }
  }

  /** Returns when the file is no lock that counts. Refuses to go on if its owner stays. */
  private outlast(name: string): void {
    const [owner, path] = [ownerOf(KIND, name), join(this.folder, name)];
    if (!owner) return;
    if (owner.alive === false || (owner.alive === undefined && this.expires(path))) {
      rmSync(path, { force: true });
      return;
    }
    for (let waited = 0; name > this.name && waited < COURTESY && existsSync(path); waited += POLL) pause(POLL);
    if (!existsSync(path)) return;
    const who = `process ${owner.pid}${owner.alive ? "" : ` on ${owner.host}`}`;
    throw new InputError(`another run or scan (${who}) is writing here. Wait for it, or choose another folder`, {
      file: this.destination,
    });
  }

  /** Watches the lock of another host until it is renewed or stale. */
  private expires(path: string): boolean {
    const seen = renewedAt(path);
    if (seen === undefined) return false;
    const age = Math.max(0, (renewedAt(this.path) ?? seen) - seen);
    for (const until = performance.now() + LEASE - age; performance.now() < until; pause(10 * POLL)) {
      if (renewedAt(path) !== seen) return false;
      this.renew();
    }
    return true;
  }
}
