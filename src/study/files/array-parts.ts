/** Arrays on disk of which a rank reads only its brick. */
import { statSync } from "node:fs";
import { InputError } from "../../errors.ts";
import { bytesOf, toDoubles, valueCount } from "../../formats/arrays.ts";
import { findArray, readBrick } from "../../formats/hdf5/datasets.ts";
import { isNpy, type NpyHeader, readNpyHeader } from "../../formats/npy/npy.ts";
import { cellCount, type GridBrick } from "../../poisson/problem.ts";
import { nameOf, type Place, placeOf, readArray } from "./array-files.ts";
import { reading } from "./disk.ts";
import { withPieces } from "./file-pieces.ts";
import { isHdf5File, loadOpener } from "./hdf5-files.ts";

export interface OpenArray extends Place {
  readonly shape: readonly number[];
  /** In C order. */
  read(brick: GridBrick): Float64Array;
}

/** Fills the bytes from a place in the array's bytes. */
type Fill = (bytes: Uint8Array, position: number) => void;

/** Reads each unbroken run of the brick with one call. */
function brickOf(fill: Fill, { shape, layout }: Omit<NpyHeader, "offset">, brick: GridBrick): Float64Array {
  const [whole, start, part] = [shape, brick.start, brick.shape].map((list) =>
    layout.fortranOrder ? list.toReversed() : list,
  );
  const size = Number(layout.type.slice(1));
  const bytes = new Uint8Array(size * cellCount(part));
  const lastCut = Math.max(
    0,
    part.findLastIndex((points, axis) => points < whole[axis]),
  );
  const run = size * cellCount(part.slice(lastCut));
  const strides = whole.map((_, axis) => size * cellCount(whole.slice(axis + 1)));
  for (let index = 0; index * run < bytes.length; index++) {
    let position = start[lastCut] * strides[lastCut];
    for (let axis = lastCut - 1, rest = index; axis >= 0; rest = Math.floor(rest / part[axis--]))
      position += (start[axis] + (rest % part[axis])) * strides[axis];
    fill(bytes.subarray(index * run, (index + 1) * run), position);
  }
  return toDoubles(bytes, brick.shape, layout);
}

function openNpy(file: string): OpenArray {
  const header = withPieces(file, ({ read, size }) => readNpyHeader(read, size, file));
  const read = (brick: GridBrick): Float64Array =>
    withPieces(file, (pieces) => {
      const fill: Fill = (bytes, position) => {
        if (pieces.fill(bytes, header.offset + position) < bytes.length)
          throw new InputError("was cut short while it was read", { file });
      };
      return brickOf(fill, header, brick);
    });
  return { file, shape: header.shape, read };
}

async function openHdf5({ file, dataset: asked }: Place): Promise<OpenArray> {
  const open = await loadOpener();
  const { dataset, shape } = open(file, (root) => {
    const found = findArray(root, file, asked);
    return { dataset: found.path, shape: found.shape as number[] };
  });
  const read = (brick: GridBrick): Float64Array =>
    open(file, (root) => readBrick(findArray(root, file, dataset), nameOf({ file, dataset }), brick));
  return { file, dataset, shape, read };
}

/** A pipe can be read only once. Any other file that comes here is refused, with the cause. */
async function openWhole(name: string): Promise<OpenArray> {
  const { values, ...array } = await readArray(name);
  const layout = { type: "f8", littleEndian: true, fortranOrder: false };
  const fill: Fill = (bytes, position) => bytes.set(bytesOf(values).subarray(position, position + bytes.length));
  return { ...array, read: (brick) => brickOf(fill, { shape: array.shape, layout }, brick) };
}

function openByContent(name: string): OpenArray | Promise<OpenArray> {
  const place = placeOf(name);
  const { file } = place;
  if (!reading(file, () => statSync(file)).isFile()) return openWhole(name);
  if (withPieces(file, ({ read }) => isNpy(read(0, 8))))
    return place.dataset === undefined ? openNpy(file) : openWhole(name);
  return isHdf5File(file) ? openHdf5(place) : openWhole(name);
}

export async function openArray(name: string): Promise<OpenArray> {
  const array = await openByContent(name);
  const read = (brick: GridBrick): Float64Array => {
    if (brick.shape.includes(0)) return new Float64Array(0);
    valueCount(brick.shape, nameOf(array));
    return array.read(brick);
  };
  return { ...array, read };
}
