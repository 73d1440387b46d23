/** The tree that the passes of the multipole method work on, whoever builds it. */
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import { LAYOUTS, MULTIPOLE_BOX_BYTES } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Share } from "../../../compute/ranks.ts";
import { RunError } from "../../../errors.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import type { Vectors } from "../charges.ts";

/** Doubles in a row: x, y, z and the charge. */
export const ROW = 4;

/** This rank's share of a set of points. */
export interface Points {
  readonly rows: Float64Array;
  /** The index that each row has in the caller's arrays. */
  readonly places: Int32Array;
  /** Their number on all ranks, and the corners of the box around those. */
  readonly total: number;
  readonly least: Triple;
  readonly most: Triple;
}

/** A cube that holds a run of the sources and a run of the targets. It is the same on every rank. */
export interface Box {
  centre: Triple;
  side: number;
  sources: number;
  targets: number;
  /** Of a leaf whose sources coincide, so that they count as one: how many more there are. */
  merged: number;
  /** But for these: the runs of the rows that this rank has brought. */
  firstSource: number;
  heldSources: number;
  firstTarget: number;
  heldTargets: number;
  /** At most eight, which share out its points. Each is smaller than it, and has another centre. */
  children: Box[];
}

/**
 * Puts rows and places in the order of the boxes, and returns the root. There is at least one source and one target, and
 * they do not all coincide. `targets === sources` if they are the same points.
 */
export type TreeBuilder = (engine: Engine, sources: Points, targets: Points, leafSize: number) => Box;

/** Charges are divided by `unit`. */
export function pointsOf(
  arena: Arena,
  position: Vectors,
  charge?: Float64Array,
  unit: number = 1,
  communicator: Communicator = SINGLE_PROCESS,
): Points {
  const count = position[0].length;
  const rows = arena.doubles(ROW * count);
  const places = arena.integers(count);
  const [x, y, z] = position;
  for (let i = 0; i < count; i++) {
    rows[ROW * i] = x[i];
    rows[ROW * i + 1] = y[i];
    rows[ROW * i + 2] = z[i];
    if (charge) rows[ROW * i + 3] = charge[i] / unit;
    places[i] = i;
  }
  const [a, b, c] = position.map((values) => rangeOf(values, "position"));
  const [total, bounds] = [Float64Array.of(count), Float64Array.of(-a[0], -b[0], -c[0], a[1], b[1], c[1])];
  communicator.sum(total);
  communicator.max(bounds);
  return {
    rows,
    places,
    total: total[0],
    least: triple((axis) => -bounds[axis]),
    most: triple((axis) => bounds[3 + axis]),
  };
}

export function rangeOf(values: Float64Array, what: string): [least: number, most: number] {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) throw new RunError(`the ${what} of particle ${i + 1} is not a finite number`);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** All boxes in a row, generation by generation. */
export interface Skeleton {
  readonly boxes: readonly Box[];
  readonly generations: readonly Share[];
  /** The root counts as its own. */
  readonly parents: Int32Array;
  readonly firstChild: Int32Array;
  /** In the order of their rows. */
  readonly leaves: readonly number[];
  /** As the kernels read them, but for the columns that `setColumn` fills. */
  readonly packed: DataView;
}

export function skeletonOf(arena: Arena, root: Box): Skeleton {
  const boxes = [root];
  const generations: Share[] = [];
  for (let start = 0; start < boxes.length; ) {
    const end = boxes.length;
    generations.push({ start, end });
    for (; start < end; start++) for (const child of boxes[start].children) boxes.push(child);
  }
  const { buffer, byteOffset, length } = arena.bytes(MULTIPOLE_BOX_BYTES * boxes.length);
  const packed = new DataView(buffer, byteOffset, length);
  const [parents, firstChild] = [new Int32Array(boxes.length), new Int32Array(boxes.length)];
  const { fields } = LAYOUTS.MultipoleBox;
  for (let index = 0, next = 1; index < boxes.length; index++) {
    const box = boxes[index];
    const at = MULTIPOLE_BOX_BYTES * index;
    firstChild[index] = next;
    for (const _ of box.children) parents[next++] = index;
    packed.setFloat64(at + fields.x[1], box.centre[0], true);
    packed.setFloat64(at + fields.y[1], box.centre[1], true);
    packed.setFloat64(at + fields.z[1], box.centre[2], true);
    packed.setFloat64(at + fields.side[1], box.side, true);
    packed.setInt32(at + fields.sources[1], box.sources, true);
    packed.setInt32(at + fields.targets[1], box.targets, true);
    packed.setInt32(at + fields.parent[1], parents[index], true);
    packed.setInt32(at + fields.firstChild[1], firstChild[index], true);
    packed.setInt32(at + fields.children[1], box.children.length, true);
  }
  const leaves: number[] = [];
  const visit = (index: number): void => {
    const count = boxes[index].children.length;
    if (count === 0) leaves.push(index);
    for (let k = 0; k < count; k++) visit(firstChild[index] + k);
  };
  visit(0);
  return { boxes, generations, parents, firstChild, leaves, packed };
}

export function setColumn(
  { packed }: Skeleton,
  name: "firstSource" | "firstTarget" | "slot",
  values: Int32Array,
): void {
  const offset = LAYOUTS.MultipoleBox.fields[name][1];
  for (let i = 0; i < values.length; i++) packed.setInt32(MULTIPOLE_BOX_BYTES * i + offset, values[i], true);
}
