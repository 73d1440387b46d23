/** Divides the boxes of one generation of a compressed octree. */
import { doubleAt, integerAt, setDouble, splat } from "../../simd";
import { ROW, rowAt } from "./plan";

/** Rows, the place that each had at first, and as much room again. */
@unmanaged
export class OctreePoints {
  rows: usize;
  places: usize;
  spareRows: usize;
  sparePlaces: usize;
}

@unmanaged
export class OctreeSplit {
  sources: OctreePoints;
  /** They may be the sources themselves. */
  targets: OctreePoints;
  /** For each box, its centre and side. They shrink to the smallest cell of the octree that holds its points. */
  cubes: usize;
  /** For each box, the first source and their number, and the same of targets. */
  ranges: usize;
  /** For each box, the sources in each octant and then the targets. They stay 0 if it cannot be divided. */
  counts: usize;
  /** For each box, the least and the most of its rows. Those of all ranks are joined before it is split. */
  bounds: usize;
  /** Below this, the centres of boxes would be lost in rounding. */
  smallest: f64;
}

function widen(bounds: usize, rows: usize, first: i32, count: i32): void {
  let leastXY = v128.load(bounds);
  let leastZ = v128.load(bounds, 16);
  let mostXY = v128.load(bounds, 32);
  let mostZ = v128.load(bounds, 48);
  for (let p = rowAt(rows, first), end = rowAt(p, count); p < end; p += ROW) {
    leastXY = f64x2.pmin(leastXY, v128.load(p));
    mostXY = f64x2.pmax(mostXY, v128.load(p));
    leastZ = f64x2.pmin(leastZ, v128.load(p, 16));
    mostZ = f64x2.pmax(mostZ, v128.load(p, 16));
  }
  v128.store(bounds, leastXY);
  v128.store(bounds, leastZ, 16);
  v128.store(bounds, mostXY, 32);
  v128.store(bounds, mostZ, 48);
}

// @inline
function octantOf(row: usize, cube: usize): i32 {
  const xy = i64x2.bitmask(f64x2.ge(v128.load(row), v128.load(cube)));
  return xy | ((<i32>(load<f64>(row, 16) >= load<f64>(cube, 16))) << 2);
}

// @inline
function takeNext(counts: usize, octant: i32): i32 {
  const count = integerAt(counts, octant);
  store<i32>(counts + 4 * <usize>octant, count + 1);
  return count;
}

/** A stable counting sort. `next` is room for eight integers. */
function sortByOctant(points: OctreePoints, first: i32, count: i32, cube: usize, counts: usize, next: usize): void {
  const rows = points.rows;
  const places = points.places;
  const spareRows = points.spareRows;
  const sparePlaces = points.sparePlaces;
  for (let i = first; i < first + count; i++) {
    const row = rowAt(rows, i);
    takeNext(counts, octantOf(row, cube));
    v128.store(rowAt(spareRows, i), v128.load(row));
    v128.store(rowAt(spareRows, i), v128.load(row, 16), 16);
    store<i32>(sparePlaces + 4 * <usize>i, integerAt(places, i));
  }
  for (let octant = 0, begin = first; octant < 8; octant++) {
    store<i32>(next + 4 * <usize>octant, begin);
    begin += integerAt(counts, octant);
  }
  for (let i = first; i < first + count; i++) {
    const row = rowAt(spareRows, i);
    const to = takeNext(next, octantOf(row, cube));
    v128.store(rowAt(rows, to), v128.load(row));
    v128.store(rowAt(rows, to), v128.load(row, 16), 16);
    store<i32>(places + 4 * <usize>to, integerAt(sparePlaces, i));
  }
}

export function boundOctreeBox(task: i32, _thread: i32, split: OctreeSplit): void {
  const range = split.ranges + 16 * <usize>task;
  const least = split.bounds + 64 * <usize>task;
  const most = least + 32;
  for (let at: usize = 0; at < 32; at += 16) {
    v128.store(least + at, splat(Infinity));
    v128.store(most + at, splat(-Infinity));
  }
  widen(least, split.sources.rows, integerAt(range, 0), integerAt(range, 1));
  if (split.targets !== split.sources) widen(least, split.targets.rows, integerAt(range, 2), integerAt(range, 3));
}

export function splitOctreeBox(task: i32, _thread: i32, split: OctreeSplit): void {
  const cube = split.cubes + 32 * <usize>task;
  const range = split.ranges + 16 * <usize>task;
  const counts = split.counts + 64 * <usize>task;
  const least = split.bounds + 64 * <usize>task;
  const most = least + 32;
  const apart = split.targets !== split.sources;
  if (i64x2.all_true(f64x2.eq(v128.load(most), v128.load(least))) && doubleAt(most, 2) === doubleAt(least, 2)) return;
  for (;;) {
    const side = doubleAt(cube, 3);
    if (side < split.smallest) return;
    const octant = octantOf(least, cube);
    if (octant !== octantOf(most, cube)) break;
    for (let axis = 0; axis < 3; axis++)
      setDouble(cube, axis, doubleAt(cube, axis) + ((octant >> axis) & 1 ? side : -side) / 4);
    setDouble(cube, 3, side / 2);
  }
  sortByOctant(split.sources, integerAt(range, 0), integerAt(range, 1), cube, counts, least);
  if (apart) sortByOctant(split.targets, integerAt(range, 2), integerAt(range, 3), cube, counts + 32, least);
}
