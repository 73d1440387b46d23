/** What Genesis's HDF5 files share: a unit on every array of doubles, single values as arrays of one, and a version. */
import type { File, Dataset as Stored } from "h5wasm";
import { InputError } from "../../errors.ts";
import { type NumberArray, shapeText } from "../arrays.ts";
import { isHdf5, kindAt, numbersOf, withFile } from "../hdf5/datasets.ts";
import type { Dataset, Group } from "../hdf5/writer.ts";

/** The unit of a pure number. */
export const NONE = " ";

export function doubles(values: Float64Array | number, unit: string): Dataset {
  return { data: typeof values === "number" ? Float64Array.of(values) : values, attributes: { unit: { data: unit } } };
}

export function deferred(shape: readonly number[], data: () => Float64Array, unit: string): Dataset {
  return { data, shape, attributes: { unit: { data: unit } } };
}

export function integers(values: number | readonly number[]): Dataset {
  return { data: Int32Array.from([values].flat()) };
}

export function text(data: string): Dataset {
  return { data, shape: [1] };
}

/** Scripts choose how to read a file by these numbers, so they name the version of Genesis whose layout it has. */
export const VERSION: Group = {
  members: {
    Major: doubles(4, NONE),
    Minor: doubles(6, NONE),
    Revision: doubles(14, NONE),
    Beta: doubles(0, NONE),
    Build_Info: text("Beamlet"),
  },
};

/** An open file, whose datasets are checked as they are read. */
export class Contents {
  private readonly root: File;
  private readonly file: string;
  private readonly what: string;

  /** `what` it should be, such as "a field dump". */
  constructor(root: File, file: string, what: string) {
    this.root = root;
    this.file = file;
    this.what = what;
  }

  fail(message: string): never {
    throw new InputError(message, { file: this.file });
  }

  has(path: string): boolean {
    return kindAt(this.root, `/${path}`) !== undefined;
  }

  names(): string[] {
    return this.root.keys();
  }

  /** Unchecked: Genesis writes NaN for the sizes of an empty slice. */
  array(path: string): NumberArray {
    if (kindAt(this.root, `/${path}`) !== "Dataset") this.fail(`has no dataset /${path}, which ${this.what} must have`);
    return numbersOf(this.root.get(path) as Stored, `${this.file}:/${path}`);
  }

  finite(path: string, count?: number): Float64Array {
    const { shape, values } = this.array(path);
    if (count !== undefined && values.length !== count)
      this.fail(
        `/${path} must hold ${count} ${count === 1 ? "value" : "values"}, but its shape is ${shapeText(shape)}`,
      );
    for (let i = 0; i < values.length; i++)
      if (!Number.isFinite(values[i])) this.fail(`/${path} has a value that is not finite, at index ${i}`);
    return values;
  }

  number(path: string): number {
    return this.finite(path, 1)[0];
  }

  positive(path: string): number {
    const value = this.number(path);
    return value > 0 ? value : this.fail(`/${path} must be positive, found ${value}`);
  }

  count(path: string): number {
    const value = this.positive(path);
    return Number.isInteger(value) ? value : this.fail(`/${path} must be a whole number, found ${value}`);
  }
}

export async function readContents<Result>(
  bytes: Uint8Array,
  file: string,
  what: string,
  use: (contents: Contents) => Result,
): Promise<Result> {
  if (!isHdf5(bytes)) throw new InputError(`is ${bytes.length === 0 ? "empty" : "not HDF5"}, so not ${what}`, { file });
  const [result] = await withFile(bytes, file, "r", (root) => use(new Contents(root, file, what)));
  return result;
}
