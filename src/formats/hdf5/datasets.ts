/** Datasets of numbers in HDF5 files. h5wasm does the work on a file in its memory, and is loaded at first use. */
import type { Dataset, File, Metadata } from "h5wasm";
import { InputError, RunError } from "../../errors.ts";
import { cellCount, type GridBrick } from "../../poisson/problem.ts";
import {
  type ArrayInParts,
  bytesOf,
  hasSignature,
  isReadable,
  type NumberArray,
  requireValues,
  shapeText,
  toDoubles,
  unreadable,
  valueCount,
} from "../arrays.ts";

const SCRATCH = "/beamlet.h5";
const MAX_LISTED = 20;
/** The values that go through h5wasm's memory at once, and those in a chunk of a new dataset. */
const [BLOCK, CHUNK] = [1 << 23, 1 << 16];

/** By HDF5's number for the class of a type. */
const CLASSES = ["integers", "floats", "times", "text", "bit fields", "opaque data", "complex or compound values"];
const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];

/** The signature may follow a user block of 512 bytes, or twice that, and so on. */
export function hasHdf5Signature(read: (at: number, length: number) => Uint8Array, size: number): boolean {
  for (let at = 0; at < size; at = Math.max(512, 2 * at)) {
    if (hasSignature(read(at, 8), "\x89HDF\r\n\x1a\n")) return true;
  }
  return false;
}

export function isHdf5(bytes: Uint8Array): boolean {
  return hasHdf5Signature((at, length) => bytes.subarray(at, at + length), bytes.length);
}

/** HDF5 reports its whole stack of calls. The innermost has the cause. */
function causeOf(error: unknown): string {
  const message = String((error as Error)?.message ?? error);
  const causes = [...message.matchAll(/^\s*#\d+: .*? in \w+\(\): (.*)$/gm)].map((match) => match[1]);
  return causes.find((cause) => /filter .* not registered/.test(cause)) ?? causes.at(-1) ?? message;
}

export function refusalOf(error: unknown, file: string, mode: "r" | "a"): InputError | RunError {
  if (error instanceof InputError) return error;
  const refused = /write failed: [\s\S]*?error message = '([^']+)'/.exec(String((error as Error)?.message));
  if (refused) return new RunError(`cannot write ${file}: ${refused[1].toLowerCase()}`);
  return new InputError(`cannot be ${mode === "r" ? "read" : "written"} as HDF5: ${causeOf(error)}`, { file });
}

/** Opens a file on disk for the time of `use`. */
export type FileOpener = <Result>(path: string, mode: "r" | "a", use: (root: File) => Result) => Result;

/** Opens `bytes`, which are changed if the mode allows, or a new file. Gives the result and the file afterwards. */
type BytesOpener = <Result>(
  bytes: Uint8Array | undefined,
  mode: "r" | "a",
  use: (root: File) => Result,
) => [Result, Uint8Array];

export async function loadInMemory(): Promise<BytesOpener> {
  const h5wasm = await import("h5wasm");
  const module = await h5wasm.ready;
  module.activate_throwing_error_handler();
  return (bytes, mode, use) => {
    const stream = module.FS.open(SCRATCH, "w");
    // The last argument hands the bytes over without a copy.
    if (bytes) module.FS.write(stream, bytesOf(bytes), 0, bytes.length, 0, true);
    module.FS.close(stream);
    try {
      const root = new h5wasm.File(SCRATCH, bytes ? mode : "w");
      let result: ReturnType<typeof use>;
      try {
        result = use(root);
      } finally {
        root.close();
      }
      return [result, mode === "r" && bytes ? bytes : module.FS.readFile(SCRATCH)];
    } finally {
      module.FS.unlink(SCRATCH);
    }
  };
}

/** Opens `bytes` as a `BytesOpener` does. Errors name `file`. */
export async function withFile<Result>(
  bytes: Uint8Array | undefined,
  file: string,
  mode: "r" | "a",
  use: (root: File) => Result,
): Promise<[Result, Uint8Array]> {
  const open = await loadInMemory();
  try {
    return open(bytes, mode, use);
  } catch (error) {
    throw refusalOf(error, file, mode);
  }
}

export function kindAt(root: File, path: string): string | undefined {
  const kindOf = (at: string): string | undefined => (root.get(at) as { type: string } | null)?.type;
  return groupsOf(path).every((group) => kindOf(group) === "Group") ? kindOf(path) : undefined;
}

function datasetsOf(root: File): string[] {
  return root
    .paths()
    .map((path) => `/${path}`)
    .filter((path) => kindAt(root, path) === "Dataset");
}

function findDataset(root: File, file: string, path: string | undefined): Dataset {
  const kind = path === undefined ? undefined : kindAt(root, path);
  if (path !== undefined && kind === "Dataset") return root.get(path) as Dataset;
  if (kind === "ExternalLink") throw new InputError(`${path} is a link to another file: name that file`, { file });
  const paths = datasetsOf(root);
  if (paths.length === 0) throw new InputError("holds no dataset", { file });
  if (path === undefined && paths.length === 1) return root.get(paths[0]) as Dataset;
  const rows = paths.slice(0, MAX_LISTED).map((at) => `  ${at} ${shapeText((root.get(at) as Dataset).shape ?? [])}`);
  if (paths.length > MAX_LISTED) rows.push(`  and ${paths.length - MAX_LISTED} more`);
  const cause = path === undefined ? `holds ${paths.length} datasets` : `has no dataset ${path}`;
  throw new InputError(`${cause}. Name one of these, as in ${file}:${paths[0]}\n${rows.join("\n")}`, { file });
}

function typeOf({ type, size, signed, enum_type }: Metadata, label: string): string {
  // h5py stores booleans as an enumeration.
  if (type === ENUMERATION && size === 1 && enum_type?.members.TRUE === 1) return "b1";
  if (type !== INTEGER && type !== FLOAT) throw unreadable(CLASSES[type] ?? "values that are not plain numbers", label);
  const name = `${type === FLOAT ? "f" : signed ? "i" : "u"}${size}`;
  if (!isReadable(name)) throw unreadable(`${CLASSES[type]} of ${8 * size} bits`, label);
  return name;
}

function readableType({ metadata }: Dataset, label: string): string {
  // HDF5 would put zeros for the files that it cannot reach from memory.
  if (metadata.virtual_sources?.some((source) => source.file_name !== "."))
    throw new InputError("is a virtual dataset, whose values lie in other files: save a plain copy", { file: label });
  return typeOf(metadata, label);
}

export function numbersOf(dataset: Dataset, label: string): NumberArray {
  const type = readableType(dataset, label);
  const shape = dataset.metadata.shape ?? [0];
  if (shape.includes(0)) return { shape, values: new Float64Array(0) };
  if (shape.length === 0) return { shape, values: Float64Array.of(Number(dataset.value)) };
  valueCount(shape, label);
  // Whatever the byte order of the file, HDF5 delivers that of the machine.
  const data = bytesOf(dataset.slice([]) as ArrayBufferView);
  return { shape, values: toDoubles(data, shape, { type, littleEndian: true, fortranOrder: false }) };
}

/** A dataset that holds an array of numbers. Without a path, the file's only one. */
export function findArray(root: File, file: string, path?: string): Dataset {
  const dataset = findDataset(root, file, path);
  const label = `${file}:${dataset.path}`;
  readableType(dataset, label);
  requireValues(dataset.shape ?? [0], label);
  if (dataset.shape?.length === 0) throw new InputError("is a single number, not an array", { file: label });
  return dataset;
}

export async function readDataset(
  bytes: Uint8Array,
  file: string,
  path?: string,
): Promise<NumberArray & { readonly path: string }> {
  const [array] = await withFile(bytes, file, "r", (root) => {
    const dataset = findArray(root, file, path);
    return { ...numbersOf(dataset, `${file}:${dataset.path}`), path: dataset.path };
  });
  return array;
}

/** Cuts the values from `first` up to `end` of an array into boxes. Gives each with the place of its first value. */
function* blocksOf(shape: readonly number[], first: number, end: number): Generator<[number, GridBrick]> {
  const strides = shape.map((_, axis) => cellCount(shape.slice(axis + 1)));
  for (let at = first; at < end; ) {
    const most = Math.min(BLOCK, end - at);
    const start = strides.map((stride, axis) => Math.floor(at / stride) % shape[axis]);
    const along = strides.findIndex((stride) => at % stride === 0 && stride <= most);
    const count = Math.min(shape[along] - start[along], Math.floor(most / strides[along]));
    yield [at, { start, shape: shape.map((points, axis) => (axis < along ? 1 : axis > along ? points : count)) }];
    at += count * strides[along];
  }
}

function rangesOf({ start, shape }: GridBrick, origin: readonly number[] = []): [number, number][] {
  return start.map((index, axis) => [index + (origin[axis] ?? 0), index + (origin[axis] ?? 0) + shape[axis]]);
}

export function readBrick(dataset: Dataset, label: string, { start, shape }: GridBrick): Float64Array {
  const layout = { type: readableType(dataset, label), littleEndian: true, fortranOrder: false };
  const values = new Float64Array(cellCount(shape));
  for (const [at, block] of blocksOf(shape, 0, values.length))
    values.set(toDoubles(bytesOf(dataset.slice(rangesOf(block, start)) as ArrayBufferView), block.shape, layout), at);
  return values;
}

/** The groups that lead to a path, from the top. */
export function groupsOf(path: string): string[] {
  const names = path.split("/").slice(1, -1);
  return names.map((_, depth) => `/${names.slice(0, depth + 1).join("/")}`);
}

/** h5wasm cannot delete, so a dataset is replaced only by values that fit it. */
function replaced(root: File, file: string, path: string, shape: readonly number[]): Dataset | undefined {
  const blocked = groupsOf(path).find((group) => (kindAt(root, group) ?? "Group") !== "Group");
  if (blocked) throw new InputError(`${path} cannot be made, because ${blocked} is not a group`, { file });
  const kind = kindAt(root, path);
  if (kind === undefined) return undefined;
  if (kind !== "Dataset") throw new InputError(`${path} exists and is not a dataset: choose another path`, { file });
  const dataset = root.get(path) as Dataset;
  const { type, size, littleEndian, virtual_sources } = dataset.metadata;
  const fits = type === FLOAT && size === 8 && littleEndian && !virtual_sources?.length;
  if (fits && String(dataset.shape) === String(shape)) return dataset;
  throw new InputError(
    `${path} exists, and only float64 of shape ${shapeText(shape)} can be replaced: choose another path`,
    { file },
  );
}

/** Refuses a dataset that cannot be written, or that is one of `inputs` under any name. */
export function checkTarget(
  root: File,
  file: string,
  { path, shape }: { readonly path: string; readonly shape: readonly number[] },
  inputs: readonly string[],
): void {
  const address = (at: string): string => String((root.get(at) as Dataset).create_reference().ref_data);
  if (kindAt(root, path) === "Dataset" && inputs.some((input) => address(input) === address(path)))
    throw new InputError(`${path} is an input, and would be overwritten: choose another path`, { file });
  replaced(root, file, path, shape);
}

/** h5wasm makes a dataset only from all its values, or else empty and in chunks, to grow afterwards. */
function created(root: File, path: string, shape: readonly number[]): Dataset {
  for (const group of groupsOf(path)) if (!kindAt(root, group)) root.create_group(group.slice(1));
  const chunks = shape.map((points, axis) => {
    const most = Math.max(1, Math.floor(CHUNK / cellCount(shape.slice(axis + 1))));
    return Math.ceil(points / Math.ceil(points / most));
  });
  const empty = { data: new Float64Array(0), shape: shape.with(0, 0) };
  const dataset = root.create_dataset({ name: path.slice(1), ...empty, maxshape: [...shape], chunks });
  dataset.resize([...shape]);
  return dataset;
}

/** Adds or replaces datasets, by their absolute paths. All other content is kept. */
export function putDatasets(root: File, file: string, datasets: ReadonlyMap<string, ArrayInParts>): void {
  for (const [path, { shape, parts }] of datasets) {
    const dataset = replaced(root, file, path, shape) ?? created(root, path, shape);
    let first = 0;
    for (const part of parts) {
      for (const [at, block] of blocksOf(shape, first, first + part.length))
        dataset.write_slice(rangesOf(block), part.subarray(at - first, at - first + cellCount(block.shape)));
      first += part.length;
    }
  }
}
