/** HDF5 files where they lie on disk, so that none has to fit in memory. */

import type { File } from "h5wasm";
import { attempt, RunError } from "../../errors.ts";
import type { ArrayInParts } from "../../formats/arrays.ts";
import { hasHdf5Signature, putDatasets, refusalOf } from "../../formats/hdf5/datasets.ts";
import { type Dataset, type Group, hdf5File } from "../../formats/hdf5/writer.ts";
import { closeSync, copyFileSync, fsyncSync, loadHdf5, openSync, renameSync, rmSync, statSync } from "../host.ts";
import { temporaryFor, writeAtomically, writing } from "./disk.ts";
import { withPieces } from "./file-pieces.ts";

/** Opens a file for the time of `use`. Errors name `file`. */
export type Opener = <Result>(file: string, use: (root: File) => Result, copy?: string) => Result;

export function isHdf5File(file: string): boolean {
  return withPieces(file, ({ read, size }) => hasHdf5Signature(read, size));
}

/** It opens a file for reading, or the `copy` of one for writing. */
export async function loadOpener(): Promise<Opener> {
  const open = await loadHdf5();
  return (file, use, copy) => {
    const mode = copy === undefined ? "r" : "a";
    try {
      return open(copy ?? file, mode, use);
    } catch (error) {
      throw refusalOf(error, file, mode);
    }
  };
}

function treeOf(datasets: readonly (readonly [path: readonly string[], ArrayInParts])[]): Group {
  const memberOf = (name: string): Group | Dataset => {
    const below = datasets.filter(([path]) => path[0] === name);
    const [[path, { shape, parts }]] = below;
    if (path.length === 1) return { data: new Float64Array(0), shape, parts: () => parts };
    return treeOf(below.map(([whole, array]) => [whole.slice(1), array]));
  };
  const names = new Set(datasets.map(([path]) => path[0]));
  return { members: Object.fromEntries([...names].map((name) => [name, memberOf(name)])) };
}

/** Atomically, with these datasets by their absolute paths. A file that `exists` keeps its other content. */
export async function writeHdf5File(
  file: string,
  datasets: ReadonlyMap<string, ArrayInParts>,
  exists: boolean,
): Promise<void> {
  // Our own writer is quicker, but sorts only ASCII names as HDF5 does.
  const isPlain = [...datasets.keys()].every((path) => /^[ -~]*$/.test(path));
  if (!exists && isPlain) {
    const paths = [...datasets].map(([path, array]) => [path.split("/").slice(1), array] as const);
    writeAtomically(file, hdf5File(treeOf(paths)));
    return;
  }
  const open = await loadOpener();
  const copy = temporaryFor(file);
  const changed = (): number | undefined => attempt(() => statSync(file).mtimeMs);
  const before = changed();
  try {
    if (exists) writing(file, () => copyFileSync(file, copy));
    else writeAtomically(copy, hdf5File({ members: {} }));
    open(file, (root) => putDatasets(root, file, datasets), copy);
    writing(file, () => {
      const descriptor = openSync(copy, "r+");
      fsyncSync(descriptor);
      closeSync(descriptor);
      if (changed() !== before)
        throw new RunError(`cannot write ${file}: another program changed it meanwhile, and that would be lost`);
      renameSync(copy, file);
    });
  } finally {
    attempt(() => rmSync(copy));
  }
}
