/** What the passes of the fast multipole method share. */
import { Scratch } from "../../scratch";

/** A point is a row of four doubles: x, y, z and its charge. So is its field, whose last is unused. */
export const ROW: usize = 32;
/** The two coefficients, of cos mφ and sin mφ, that an expansion has for each degree n and each m from 0 to n. */
export const TERM: usize = 16;
export const MULTIPOLE_BOX_BYTES: i32 = 64;
export const MULTIPOLE_MAX_ORDER: i32 = 32;
export const MULTIPOLE_DISTANCE_STEPS: i32 = 8;
export const MULTIPOLE_DISTANCES: i32 = 64;

/** A cube, with its rows of sources and of targets. The children of a box follow one another. */
@unmanaged
export class MultipoleBox {
  x: f64;
  y: f64;
  z: f64;
  side: f64;
  firstSource: i32;
  sources: i32;
  firstTarget: i32;
  targets: i32;
  parent: i32;
  firstChild: i32;
  children: i32;
  /** Of its expansions, on a rank that holds any. */
  slot: i32;
}

/** The harmonics up to one degree, and the operators on them. */
@unmanaged
export class HarmonicTables {
  order: i32;
  /** For each term, 1/((n − m)(n + m)) and the factor that normalises it. */
  factors: usize;
  /** These two are in single precision if the plan is. */
  farSwap: usize;
  toLocal: usize;
  swap: usize;
  toParent: usize;
  toChild: usize;
}

@unmanaged
export class MultipolePlan {
  tables: HarmonicTables;
  boxes: usize;
  boxCount: i32;
  sources: usize;
  targets: usize;
  fields: usize;
  multipoles: usize;
  locals: usize;
  /** The boxes in the first so many slots have leaves of this rank below them. Only they have local expansions. */
  served: i32;
  /** If given, the lists are only surveyed. For each box, it takes the work of its lists, counted in pairs. */
  costs: usize;
  /** A survey sets one byte for each box whose multipole is read, and one for each whose sources are. */
  readMultipoles: usize;
  readSources: usize;
  /** Whether lists U and V are summed in single precision. */
  single: bool;
  separation: f64;
  /** The order for each distance of two boxes, in steps of their side. */
  orders: usize;
  /** An expansion is not worth evaluating in place of fewer pairs than this. */
  pairsPerExpansion: f64;
  coreRadius: f64;
  /** A core of this part of each leaf's mean spacing. */
  coreOfSpacing: f64;
  gaussian: bool;
  /** In core radii: farther off, a source is a point. */
  coreReach: f64;
  /** Pairs closer than this part of a box's side are summed from their own coordinates, in double precision. */
  closeness: f64;
  /** A length in which the cubes of all distances fit single precision. */
  unit: f64;
  lists: Scratch;
  near: Scratch;
  batch: Scratch;
  series: Scratch;
}

// @inline
export function termCount(order: i32): usize {
  return <usize>(((order + 1) * (order + 2)) >> 1);
}

// @inline
export function boxAt(plan: MultipolePlan, index: i32): MultipoleBox {
  return changetype<MultipoleBox>(plan.boxes + <usize>index * MULTIPOLE_BOX_BYTES);
}

// @inline
export function expansionAt(plan: MultipolePlan, all: usize, index: i32): usize {
  return all + <usize>boxAt(plan, index).slot * termCount(plan.tables.order) * TERM;
}

// @inline
export function isServed(plan: MultipolePlan, box: MultipoleBox): bool {
  return box.targets > 0 && <u32>box.slot < <u32>plan.served;
}

// @inline
export function rowAt(rows: usize, index: i32): usize {
  return rows + <usize>index * ROW;
}

// @inline
export function addToRow(row: usize, x: f64, y: f64, z: f64): void {
  store<f64>(row, load<f64>(row) + x);
  store<f64>(row, load<f64>(row, 8) + y, 8);
  store<f64>(row, load<f64>(row, 16) + z, 16);
}

// @inline
export function clear(begin: usize, bytes: usize): void {
  for (let p = begin; p < begin + bytes; p += 16) v128.store(p, f64x2.splat(0));
}

/** The sum of the lanes of a vector of f32 or f64. */
// @inline
export function laneSum<T>(value: v128): f64 {
  if (sizeof<T>() === 8) return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
  const pairs = f32x4.add(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return <f64>(f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1));
}
