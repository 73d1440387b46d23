/** Arrays on disk, as `FILE.npy` or `FILE.h5:/path/to/dataset`, and the rules that keep an output from doing harm. */
import { accessSync, chmodSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { InputError } from "../../errors.ts";
import { type ArrayInParts, hasSignature, type NumberArray } from "../../formats/arrays.ts";
import { checkTarget, groupsOf, isHdf5, readDataset } from "../../formats/hdf5/datasets.ts";
import { isNpy, npyFile, readNpy } from "../../formats/npy/npy.ts";
import { readBytes, reasonOf, writeAtomically, writing } from "./disk.ts";
import { isHdf5File, loadOpener, writeHdf5File } from "./hdf5-files.ts";

export interface Place {
  readonly file: string;
  /** An absolute path within an HDF5 file. */
  readonly dataset?: string;
}

export type StoredArray = NumberArray & Place;

/** One file or dataset that is to be written. */
export interface Target extends Place {
  /** Of an array. */
  readonly shape?: readonly number[];
}

const HDF5_ENDING = /\.(h5|hdf5?|he5)$/i;

export function nameOf({ file, dataset }: Place): string {
  return dataset === undefined ? file : `${file}:${dataset}`;
}

/** One letter before a colon is a drive of Windows. */
export function placeOf(name: string): Place {
  const parts = /^(.+?\.(?:h5|hdf5?|he5)):(.*)$/is.exec(name) ?? /^(.{2,}):(\/.*)$/s.exec(name);
  if (!parts || existsSync(name)) return { file: name };
  return { file: parts[1], dataset: posix.resolve("/", parts[2]).replace(/^\/$/, "") || undefined };
}

function describeContent(bytes: Uint8Array): string {
  if (bytes.length === 0) return "is empty";
  if (hasSignature(bytes, "PK")) return "is a .npz or other zip archive: save the one array with numpy.save";
  if (hasSignature(bytes, "\x1f\x8b")) return "is compressed with gzip: unpack it first";
  return "is neither a .npy nor an HDF5 file";
}

/** The format is known by the content, whatever the name. */
export async function readArray(name: string): Promise<StoredArray> {
  const { file, dataset } = placeOf(name);
  const bytes = readBytes(file);
  if (isNpy(bytes)) {
    if (dataset !== undefined) throw new InputError(`is a .npy file, so it has no dataset ${dataset}`, { file });
    return { ...readNpy(bytes, file), file };
  }
  if (!isHdf5(bytes)) throw new InputError(describeContent(bytes), { file });
  const { shape, values, path } = await readDataset(bytes, file, dataset);
  return { shape, values, file, dataset: path };
}

/** By its ending, or else by what it holds now, which must not be lost. */
function meansHdf5(file: string): boolean {
  if (/\.npy$/i.test(file)) return false;
  return HDF5_ENDING.test(file) || (existsSync(file) && statSync(file).isFile() && isHdf5File(file));
}

/** `usual` is the dataset if `name` is an HDF5 file without one. */
export function arrayTarget(name: string, usual: string, shape: readonly number[]): Target {
  const { file, dataset = meansHdf5(file) ? usual : undefined } = placeOf(name);
  if (dataset !== undefined && /\.npy$/i.test(file))
    throw new InputError(`a .npy file cannot hold the dataset ${dataset}`, { file });
  if (dataset === undefined && /\.(npz|txt|csv|mat|png|svg|gz)$/i.test(file))
    throw new InputError("an array is written as .npy or as HDF5 (.h5): change the ending", { file });
  return { file, dataset, shape };
}

/** Links are followed, so that the file behind one is replaced and not the link. */
function realPath(file: string): string {
  return existsSync(file) ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
}

/** The same for all names of one file. */
function identityOf(file: string): string {
  const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev}:${stats.ino}` : realPath(file);
}

function requireWritable(file: string): void {
  if (file === "") throw new InputError("the name of an output is empty");
  let cause: string | undefined;
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory() || file.endsWith("/")) cause = "it is a folder";
    else if (stats && !stats.isFile()) cause = "it is not a plain file";
    else if (!existsSync(dirname(file))) cause = `there is no folder ${dirname(file)}`;
    else for (const path of [dirname(realPath(file)), ...(stats ? [file] : [])]) accessSync(path, constants.W_OK);
  } catch (error) {
    cause = reasonOf(error);
  }
  if (cause) throw new InputError(`cannot be written: ${cause}`, { file });
}

/** An empty file counts as none, since scripts make those to reserve a name. */
function existsAsHdf5(file: string): boolean {
  if (!statSync(file, { throwIfNoEntry: false })?.size) return false;
  if (isHdf5File(file)) return true;
  throw new InputError("exists and is not an HDF5 file, so no dataset can be added", { file });
}

function collide({ dataset: a }: Place, { dataset: b }: Place): boolean {
  return a === undefined || b === undefined || a === b || groupsOf(a).includes(b) || groupsOf(b).includes(a);
}

/** Refuses, before any work is done, what could not be written or would destroy an input or another output. */
export async function checkTargets(targets: readonly Target[], inputs: readonly Place[]): Promise<void> {
  for (const [i, target] of targets.entries()) {
    const { file, dataset, shape = [] } = target;
    requireWritable(file);
    const inThisFile = (other: Place): boolean => identityOf(other.file) === identityOf(file);
    if (targets.slice(0, i).some((other) => inThisFile(other) && collide(other, target)))
      throw new InputError("is named for two outputs", { file: nameOf(target) });
    const read = inputs.filter(inThisFile);
    if (read.some((input) => input.dataset === undefined || dataset === undefined))
      throw new InputError("is an input, and would be overwritten: choose another name", { file });
    if (dataset === undefined) continue;
    const paths = read.flatMap((input) => input.dataset ?? []);
    if (!existsAsHdf5(file)) continue;
    const open = await loadOpener();
    open(file, (root) => checkTarget(root, file, { path: dataset, shape }, paths));
  }
}

/** Arrays come in parts, which are asked for as they are written. Other files come as their bytes. */
export async function writeTargets(contents: ReadonlyMap<Target, Iterable<Float64Array> | Uint8Array>): Promise<void> {
  const writers = new Map<string, () => void | Promise<void>>();
  const hdf5 = new Map<string, Map<string, ArrayInParts>>();
  for (const [{ file, dataset, shape = [] }, parts] of contents) {
    const path = writing(file, () => realPath(file));
    if (parts instanceof Uint8Array) writers.set(path, () => writeAtomically(path, [parts]));
    else if (dataset === undefined) writers.set(path, () => writeAtomically(path, npyFile({ shape, parts })));
    else hdf5.set(path, (hdf5.get(path) ?? new Map()).set(dataset, { shape, parts }));
  }
  for (const [path, datasets] of hdf5) writers.set(path, () => writeHdf5File(path, datasets, existsAsHdf5(path)));
  for (const [path, write] of writers) {
    const mode = statSync(path, { throwIfNoEntry: false })?.mode;
    await write();
    if (mode !== undefined) writing(path, () => chmodSync(path, mode));
  }
}
