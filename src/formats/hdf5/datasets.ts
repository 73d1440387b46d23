/** Datasets of numbers in HDF5 files. h5wasm does the work on a file in its memory, and is loaded at first use. */
import type { Dataset, File, Metadata } from "h5wasm";
import { InputError } from "../../errors.ts";
import {
  type ArrayInParts,
  bytesOf,
  hasSignature,
  isReadable,
  type NumberArray,
  shapeText,
  toDoubles,
  unreadable,
  valueCount,
} from "../arrays.ts";

const SCRATCH = "/beamlet.h5";
const MAX_LISTED = 20;

/** By HDF5's number for the class of a type. */
const CLASSES = ["integers", "floats", "times", "text", "bit fields", "opaque data", "complex or compound values"];
const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];

/** The signature may follow a user block of 512 bytes, or twice that, and so on. */
export function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = Math.max(512, 2 * at)) {
    if (hasSignature(bytes, "\x89HDF\r\n\x1a\n", at)) return true;
  }
  return false;
}

/** HDF5 reports its whole stack of calls. The innermost has the cause. */
function causeOf(error: unknown): string {
  const message = String((error as Error)?.message ?? error);
  const causes = [...message.matchAll(/^\s*#\d+: .*? in \w+\(\): (.*)$/gm)].map((match) => match[1]);
  return causes.find((cause) => /filter .* not registered/.test(cause)) ?? causes.at(-1) ?? message;
}

/** Opens `bytes`, which are changed if the mode allows, or a new file. Gives the result and the file afterwards. */
export async function withFile<Result>(
  bytes: Uint8Array | undefined,
  file: string,
  mode: "r" | "a",
  use: (root: File) => Result,
): Promise<[Result, Uint8Array]> {
  const h5wasm = await import("h5wasm");
  const module = await h5wasm.ready;
  module.activate_throwing_error_handler();
  const stream = module.FS.open(SCRATCH, "w");
  // The last argument hands the bytes over without a copy.
  if (bytes) module.FS.write(stream, bytesOf(bytes), 0, bytes.length, 0, true);
  module.FS.close(stream);
  try {
    const root = new h5wasm.File(SCRATCH, bytes ? mode : "w");
    let result: Result;
    try {
      result = use(root);
    } finally {
      root.close();
    }
    return [result, mode === "r" && bytes ? bytes : module.FS.readFile(SCRATCH)];
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot be ${mode === "r" ? "read" : "written"} as HDF5: ${causeOf(error)}`, { file });
  } finally {
    module.FS.unlink(SCRATCH);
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

export function numbersOf(dataset: Dataset, label: string): NumberArray {
  const { metadata } = dataset;
  // HDF5 would put zeros for the files that it cannot reach from memory.
  if (metadata.virtual_sources?.some((source) => source.file_name !== "."))
    throw new InputError("is a virtual dataset, whose values lie in other files: save a plain copy", { file: label });
  const type = typeOf(metadata, label);
  const shape = metadata.shape ?? [0];
  if (shape.includes(0)) return { shape, values: new Float64Array(0) };
  if (shape.length === 0) return { shape, values: Float64Array.of(Number(dataset.value)) };
  valueCount(shape, label);
  // Whatever the byte order of the file, HDF5 delivers that of the machine.
  const data = bytesOf(dataset.slice([]) as ArrayBufferView);
  return { shape, values: toDoubles(data, shape, { type, littleEndian: true, fortranOrder: false }) };
}

/** Without a path, the file's only dataset. */
export async function readDataset(
  bytes: Uint8Array,
  file: string,
  path?: string,
): Promise<NumberArray & { readonly path: string }> {
  const [array] = await withFile(bytes, file, "r", (root) => {
    const dataset = findDataset(root, file, path);
    const label = `${file}:${dataset.path}`;
    const { shape, values } = numbersOf(dataset, label);
    valueCount(shape, label);
    if (shape.length === 0) throw new InputError("is a single number, not an array", { file: label });
    return { shape, values, path: dataset.path };
  });
  return array;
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
export async function checkTarget(
  bytes: Uint8Array,
  file: string,
  { path, shape }: { readonly path: string; readonly shape: readonly number[] },
  inputs: readonly string[],
): Promise<void> {
  await withFile(bytes, file, "r", (root) => {
    const address = (at: string): string => String((root.get(at) as Dataset).create_reference().ref_data);
    if (kindAt(root, path) === "Dataset" && inputs.some((input) => address(input) === address(path)))
      throw new InputError(`${path} is an input, and would be overwritten: choose another path`, { file });
    replaced(root, file, path, shape);
  });
}

function joined(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const values = new Float64Array(parts.length * parts[0].length);
  for (const [i, part] of parts.entries()) values.set(part, i * part.length);
  return values;
}

/** The file `bytes`, or a new one, with these datasets by their absolute paths. All its other content is kept. */
export async function writeDatasets(
  bytes: Uint8Array | undefined,
  file: string,
  datasets: ReadonlyMap<string, ArrayInParts>,
): Promise<Uint8Array> {
  const [, written] = await withFile(bytes, file, "a", (root) => {
    for (const [path, { shape, parts }] of datasets) {
      const old = replaced(root, file, path, shape);
      for (const group of groupsOf(path)) if (!kindAt(root, group)) root.create_group(group.slice(1));
      if (old) old.write_slice([], joined(parts));
      else root.create_dataset({ name: path.slice(1), data: joined(parts), shape: [...shape] });
    }
  });
  return written;
}
