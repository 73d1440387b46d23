/** How the library's users reach the disk. All is asynchronous, so that a browser's disk is free to become so. */
import { InputError } from "../../errors.ts";
import { dirname, join, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "../host.ts";
import { reading, writeAtomically, writing } from "./disk.ts";

function checkPath(path: unknown): void {
  if (typeof path !== "string" || path === "")
    throw new InputError(
      `a path must be a text such as "deck/ImpactT.in", found ${path === "" ? "an empty one" : path}`,
    );
}

/** Text is written as UTF-8. Missing folders are made, and the file appears whole or not at all. */
export async function writeFile(path: string, content: string | Uint8Array): Promise<void> {
  checkPath(path);
  if (typeof content !== "string" && !(content instanceof Uint8Array))
    throw new InputError("the content must be a text or a Uint8Array, such as `await file.bytes()`", { file: path });
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
  writeAtomically(path, typeof content === "string" ? content : [content]);
}

/** The bytes fill a buffer of their own, so they may be changed or transferred. */
export async function readFile(path: string): Promise<Uint8Array<ArrayBuffer>> {
  checkPath(path);
  const bytes = reading(path, () => readFileSync(path));
  return bytes.length === bytes.buffer.byteLength ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
}

function filesBelow(folder: string): string[] {
  return reading(folder, () => readdirSync(folder)).flatMap((name) => {
    const path = join(folder, name);
    const isFolder = reading(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory();
    return isFolder ? filesBelow(path).map((below) => `${name}/${below}`) : [name];
  });
}

/** The files in a folder and in all below it, sorted, as paths from that folder with `/` between the names. */
export async function listFiles(folder: string): Promise<string[]> {
  checkPath(folder);
  return filesBelow(folder).sort();
}

/** Removes a file, or a folder with all that it holds. A path that names nothing is no error. */
export async function removeFiles(path: string): Promise<void> {
  checkPath(path);
  writing(path, () => rmSync(path, { recursive: true, force: true }));
}
