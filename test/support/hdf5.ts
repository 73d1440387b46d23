import { putDatasets, withFile } from "../../src/formats/hdf5/datasets.ts";

/** The file `bytes` with these datasets. */
export async function writeDatasets(bytes, file, datasets) {
  const [, written] = await withFile(bytes, file, "a", (root) => putDatasets(root, file, datasets));
  return written;
}
