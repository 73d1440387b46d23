/** The tree that the passes of the multipole method work on, whoever builds it. */
import type { Engine } from "../../../compute/engine.ts";
import { LAYOUTS, MULTIPOLE_BOX_BYTES } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import { RunError } from "../../../errors.ts";
import type { Triple } from "../../../numerics/vector.ts";
import type { Vectors } from "../charges.ts";

/** Doubles in a row: x, y, z and the charge. */
export const ROW = 4;

export interface Points {
  readonly rows: Float64Array;
  /** The index that each row has in the caller's arrays. */
  readonly places: Int32Array;
  /** The corners of the box around them. */
  readonly least: Triple;
  readonly most: Triple;
}

/** A cube that holds a run of the sources and a run of the targets. */
export interface Box {
  centre: Triple;
  side: number;
  firstSource: number;
  sources: number;
  firstTarget: number;
  targets: number;
  /** At most eight, which share out its points. Each is smaller than it, and has another centre. */
  children: Box[];
}

/**
 * Puts rows and places in the order of the boxes, and returns the root. There is at least one source and one target, and
 * they do not all coincide. `targets === sources` if they are the same points.
 */
export type TreeBuilder = (engine: Engine, sources: Points, targets: Points, leafSize: number) => Box;

/** Charges are divided by `unit`. */
export function pointsOf(arena: Arena, position: Vectors, charge?: Float64Array, unit: number = 1): Points {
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
  return { rows, places, least: [a[0], b[0], c[0]], most: [a[1], b[1], c[1]] };
}

export function rangeOf(values: Float64Array, what: string): [least: number, most: number] {
  let least = values[0];
  let most = least;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) throw new RunError(`the ${what} of particle ${i + 1} is not a finite number`);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** The boxes as the kernels read them, generation by generation. */
export interface PackedTree {
  readonly boxes: Uint8Array;
  readonly count: number;
  readonly generations: readonly { readonly first: number; readonly count: number }[];
}

export function packTree(arena: Arena, root: Box): PackedTree {
  const all = [root];
  const generations: { first: number; count: number }[] = [];
  for (let first = 0; first < all.length; ) {
    const end = all.length;
    generations.push({ first, count: end - first });
    for (; first < end; first++) for (const child of all[first].children) all.push(child);
  }
  const boxes = arena.bytes(MULTIPOLE_BOX_BYTES * all.length);
  const view = new DataView(boxes.buffer, boxes.byteOffset, boxes.length);
  const { x, y, z, side, firstSource, sources, firstTarget, targets, parent, firstChild, children } =
    LAYOUTS.MultipoleBox.fields;
  for (let index = 0, next = 1; index < all.length; index++) {
    const box = all[index];
    const at = MULTIPOLE_BOX_BYTES * index;
    view.setFloat64(at + x[1], box.centre[0], true);
    view.setFloat64(at + y[1], box.centre[1], true);
    view.setFloat64(at + z[1], box.centre[2], true);
    view.setFloat64(at + side[1], box.side, true);
    view.setInt32(at + firstSource[1], box.firstSource, true);
    view.setInt32(at + sources[1], box.sources, true);
    view.setInt32(at + firstTarget[1], box.firstTarget, true);
    view.setInt32(at + targets[1], box.targets, true);
    view.setInt32(at + firstChild[1], next, true);
    view.setInt32(at + children[1], box.children.length, true);
    for (const _ of box.children) view.setInt32(MULTIPOLE_BOX_BYTES * next++ + parent[1], index, true);
  }
  return { boxes, count: all.length, generations };
}
