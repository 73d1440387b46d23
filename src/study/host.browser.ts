/** What host.ts is in a browser, where files are on a disk in memory. */
import { sha256 } from "@noble/hashes/sha2.js";
import * as pathe from "pathe";
import manifest from "../../package.json" with { type: "json" };
import type { Twin } from "../compute/twin.ts";
import { type FileOpener, loadInMemory } from "../formats/hdf5/datasets.ts";
import type { FileSystem, Hash, Paths, ProcessIdentity } from "./files/file-system.ts";
import { memoryDisk } from "./files/memory-disk.ts";

export type Checked = Twin<typeof import("./host.ts"), typeof import("./host.browser.ts")>;

const disk: FileSystem = memoryDisk();
export const { existsSync, statSync, readdirSync, mkdirSync, renameSync, rmSync, truncateSync }: FileSystem = disk;
export const { readFileSync, writeFileSync, copyFileSync, rmdirSync }: FileSystem = disk;
export const { openSync, fstatSync, readSync, writeSync, fsyncSync, closeSync }: FileSystem = disk;
export const { basename, dirname, extname, isAbsolute, join }: Paths = pathe;

/** The working folder is the root. */
export function resolve(...parts: string[]): string {
  return pathe.resolve("/", ...parts);
}

export const DISK_LASTS: boolean = false;

/** The disk's errors carry their own words. */
export function systemError(): undefined {}

export function isSameFile(first: string, second: string): boolean {
  return existsSync(first) && resolve(first) === resolve(second);
}

export function createSha256(): Hash {
  return sha256.create();
}

export async function loadHdf5(): Promise<FileOpener> {
  const open = await loadInMemory();
  return (file, mode, use) => {
    const [result, bytes] = open(readFileSync(file), mode, use);
    if (mode === "a") writeFileSync(file, bytes);
    return result;
  };
}

/** By a message, because timers are slowed when they nest, and nearly stopped in a hidden tab. */
export function yieldToEvents(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resume) => {
    port1.onmessage = () => {
      port1.close();
      resume();
    };
    port2.postMessage(null);
  });
}

export function versions(): Record<string, string> {
  return { beamlet: manifest.version };
}

/** Nothing else sees this disk, so a lock on it is that of a run here. */
export function thisProcess(): ProcessIdentity {
  return { pid: 1, birth: 0, host: "browser" };
}

export function isRunning(): boolean {
  return true;
}

/** There is no other process to wait for, or to give signs of life to. */
export function pause(): void {}

export function repeat(): () => void {
  return () => {};
}
