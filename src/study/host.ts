/** All that studies need of Node.js. In a browser, package.json puts host.browser.ts in its place. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { hostname } from "node:os";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { getSystemErrorMap } from "node:util";
import type { FileOpener } from "../formats/hdf5/datasets.ts";
import type { FileSystem, Hash, Paths } from "./files/file-system.ts";

export const { existsSync, statSync, readdirSync, mkdirSync, renameSync, rmSync, truncateSync }: FileSystem = fs;
export const { readFileSync, writeFileSync, copyFileSync }: FileSystem = fs;
export const { openSync, fstatSync, readSync, writeSync, fsyncSync, closeSync }: FileSystem = fs;
export const { basename, dirname, extname, isAbsolute, join, resolve }: Paths = path;

/** Whether files outlive the program, so that a checkpoint can save a run from a crash. */
export const DISK_LASTS: boolean = true;

/** Such as "no space left on device". */
export function systemMessage(errno: number): string | undefined {
  return getSystemErrorMap().get(errno)?.[1];
}

export function isSameFile(first: string, second: string): boolean {
  if (!existsSync(first) || !existsSync(second)) return false;
  const [a, b] = [first, second].map((file) => fs.statSync(file, { bigint: true }));
  return a.dev === b.dev && a.ino === b.ino;
}

export function createSha256(): Hash {
  return createHash("sha256");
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

export function thisProcess(): { readonly pid: number; readonly host: string } {
  return { pid: process.pid, host: hostname() };
}

/** Of a process on this host. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
  // A killed process that its parent has not yet collected still answers.
  const status = `/proc/${pid}/status`;
  return !(existsSync(status) && /^State:\s+Z/m.test(fs.readFileSync(status, "utf8")));
}
