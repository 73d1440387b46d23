/** The grid of potentials as particles see it. src/electromagnetic/grid.ts states where and when its values lie. */
import { FieldSource } from "../fields/block";
import { add, clamp, mul, splat, sub } from "../simd";

@unmanaged
export class LatticeAxis {
  origin: f64;
  perSpacing: f64;
  nodes: f64;
  /** 1/nodes on a periodic axis, and 0 between walls. */
  perPeriod: f64;
  /** Bytes from a node to the next. */
  stride: f64;
}

/** A component that is not kept has null pointers. */
@unmanaged
export class Lattice extends FieldSource {
  x: LatticeAxis;
  y: LatticeAxis;
  z: LatticeAxis;
  timeStep: f64;
  phi: usize;
  ax: usize;
  ay: usize;
  az: usize;
  axBefore: usize;
  ayBefore: usize;
  azBefore: usize;
}

/** A position, in cells from the first node. */
// @inline
export function inCells(axis: LatticeAxis, position: v128): v128 {
  return mul(sub(position, splat(axis.origin)), splat(axis.perSpacing));
}

/** The index that stands for a whole number of cells: wrapped around, or held at a wall. Safe for any value. */
// @inline
export function nodeAt(axis: LatticeAxis, whole: v128): v128 {
  if (axis.perPeriod !== 0) {
    const periods = f64x2.floor(mul(add(whole, splat(0.5)), splat(axis.perPeriod)));
    whole = sub(whole, mul(periods, splat(axis.nodes)));
  }
  return clamp(whole, splat(0), splat(axis.nodes - 1));
}

// @inline
export function offsetAt(axis: LatticeAxis, whole: v128): v128 {
  return mul(nodeAt(axis, whole), splat(axis.stride));
}

/** A mask of the lanes that are at least `margin` cells inside the walls. */
// @inline
export function clearOfWalls(axis: LatticeAxis, cells: v128, margin: f64): v128 {
  if (axis.perPeriod !== 0) return i64x2(-1, -1);
  return v128.and(f64x2.ge(cells, splat(margin)), f64x2.le(cells, splat(axis.nodes - 1 - margin)));
}
