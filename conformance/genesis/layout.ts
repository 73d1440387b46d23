/** The layout of an HDF5 file: the name, shape, type and unit of all that it holds. */
import { readFileSync } from "node:fs";
import type { Dataset } from "h5wasm";
import { withFile } from "../../src/formats/hdf5/datasets.ts";

const TEXT = 3;

async function layoutOf(file: string): Promise<string[]> {
  const [layout] = await withFile(readFileSync(file), file, "r", (root) =>
    root.paths().map((path) => {
      const { metadata, attrs } = root.get(path) as Dataset;
      if (!metadata) return `${path}/`;
      const { shape, type, size, vlen } = metadata;
      const attributes = Object.entries(attrs).map(([name, { value }]) => `${name} "${value}"`);
      return `${path} [${shape}] ${type === TEXT ? `text${vlen ? " of any length" : ""}` : `${type}:${size}`} ${attributes}`;
    }),
  );
  return layout;
}

/** Gives the number of entries, or throws with those that differ. */
export async function compareLayouts(own: string, expected: string): Promise<number> {
  const [ours, theirs] = [await layoutOf(own), await layoutOf(expected)];
  const differences = [
    ...theirs.filter((entry) => !ours.includes(entry)).map((entry) => `missing ${entry}`),
    ...ours.filter((entry) => !theirs.includes(entry)).map((entry) => `extra ${entry}`),
  ];
  if (differences.length > 0) throw new Error(differences.slice(0, 10).join("; "));
  return theirs.length;
}
