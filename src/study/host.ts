/** All that studies need of Node.js. In a browser, package.json puts host.browser.ts in its place. */
import fs from "node:fs";
import { createRequire } from "node:module";
import { constants, hostname } from "node:os";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { getSystemErrorMap } from "node:util";
import type { FileOpener } from "../formats/hdf5/datasets.ts";
import type { FileSystem, Hash, Paths, ProcessIdentity } from "./files/file-system.ts";

export const { existsSync, statSync, readdirSync, renameSync, rmSync, truncateSync }: FileSystem = fs;
export const { readFileSync, writeFileSync, copyFileSync, rmdirSync }: FileSystem = fs;
export const { openSync, fstatSync, readSync, writeSync, fsyncSync, closeSync }: FileSystem = fs;
export const { basename, dirname, extname, isAbsolute, join, resolve }: Paths = path;

/** Node.js's own recursion reports a full or read-only disk as "no such file or directory". */
export function mkdirSync(folder: string, options: { recursive: true }): void {
  try {
    fs.mkdirSync(folder, options);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || dirname(folder) === folder) throw error;
    mkdirSync(dirname(folder), options);
    fs.mkdirSync(folder);
  }
}

/** Whether files outlive the program, so that a checkpoint can save a run from a crash. */
export const DISK_LASTS: boolean = true;

/** Node.js has no words for these, which are common on a cluster's disks. */
const NETWORK_ERRORS: ReadonlyMap<number, [string, string]> = new Map([
  [-constants.errno.EDQUOT, ["EDQUOT", "disk quota exceeded"]],
  [-constants.errno.ESTALE, ["ESTALE", "stale file handle"]],
]);

/** Such as ENOSPC and "no space left on device". */
export function systemError(errno: number): readonly [code: string, message: string] | undefined {
  return NETWORK_ERRORS.get(errno) ?? getSystemErrorMap().get(errno);
}

export function isSameFile(first: string, second: string): boolean {
  if (!existsSync(first) || !existsSync(second)) return false;
  const [a, b] = [first, second].map((file) => fs.statSync(file, { bigint: true }));
  return a.dev === b.dev && a.ino === b.ino;
}

export function createSha256(): Hash {
  // Loaded late, so that the threads start sooner.
  return process.getBuiltinModule("node:crypto").createHash("sha256");
}

/** It opens HDF5 files where they lie, so that none has to fit in memory. */
export async function loadHdf5(): Promise<FileOpener> {
  const h5wasm = await import("h5wasm/node");
  (await h5wasm.ready).activate_throwing_error_handler();
  return (file, mode, use) => {
    const root = new h5wasm.File(resolve(file), mode);
    try {
      return use(root);
    } finally {
      root.close();
    }
  };
}

/** Gives signals, timers and messages their turn. */
export function yieldToEvents(): Promise<void> {
  return setImmediate();
}

export function versions(): Record<string, string> {
  return { beamlet: createRequire(import.meta.url)("../../package.json").version, node: process.versions.node };
}

/** Its state, and the tick at which it started. Only Linux tells. */
function statusOf(pid: number): { readonly state: string; readonly birth: number } | undefined {
  try {
    const fields = fs
      .readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return { state: fields[0], birth: Number(fields[19]) || 0 };
  } catch {
    return undefined;
  }
}

let identity: ProcessIdentity | undefined;

export function thisProcess(): ProcessIdentity {
  identity ??= { pid: process.pid, birth: statusOf(process.pid)?.birth ?? 0, host: hostname() };
  return identity;
}

/** Of a process on this host. */
export function isRunning(pid: number, birth: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
  }
  // A killed process that its parent has not yet collected still answers, and so does another that got its id.
  const status = statusOf(pid);
  return !status || (status.state !== "Z" && (birth === 0 || status.birth === birth));
}

/** Blocks this thread. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Until the function that it returns is called. It does not keep the process alive. */
export function repeat(action: () => void, milliseconds: number): () => void {
  const timer = setInterval(action, milliseconds).unref();
  return () => clearInterval(timer);
}
