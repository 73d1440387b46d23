/** What every source of field works on: the positions of a block of particles, and their E and B so far. */
import { splat } from "../simd";

export const BLOCK_BYTES: usize = 128 * 8;

/** Offsets of the components in a block's field. B follows E with the same spacing. */
export const X: usize = 0;
export const Y: usize = BLOCK_BYTES + 64;
export const Z: usize = 2 * Y;
export const MAGNETIC: usize = 3 * Y;
export const FIELD_BYTES: usize = 2 * MAGNETIC;

@unmanaged
export class Block {
  bytes: usize;
  x: usize;
  y: usize;
  z: usize;
  /** The position along the beamline. It differs from z inside a tilted element. */
  s: usize;
  /** E in V/m and B in T. */
  field: usize;
}

/** Axes of their own: a position is turned about `origin` by the rows of `rotation`. */
@unmanaged
export class Frame {
  originX: f64;
  originY: f64;
  originZ: f64;
  rotation: usize;
}

/** The head of every source. It acts on the particles with start ≤ s < end. */
@unmanaged
export class FieldSource {
  kind: i32;
  frame: Frame;
  start: f64;
  end: f64;
}

/** A source that is known only in a region, and notes a particle that has left it. */
@unmanaged
export class BoundedSource extends FieldSource {
  escaped: bool;
  escapeX: f64;
  escapeY: f64;
  escapeZ: f64;
}

// @inline
export function within(source: FieldSource, s: v128): v128 {
  return v128.and(f64x2.ge(s, splat(source.start)), f64x2.lt(s, splat(source.end)));
}

// @inline
export function isWithin(source: FieldSource, s: f64): bool {
  return s >= source.start && s < source.end;
}

/** For a source that takes one particle at a time: the copy that fills the last pair needs its field too. */
// @inline
export function pairedBytes(block: Block): usize {
  return (block.bytes + 8) & ~15;
}

// @inline
export function addAt(component: usize, value: f64): void {
  store<f64>(component, load<f64>(component) + value);
}

export function noteEscape(source: BoundedSource, block: Block, at: usize): void {
  source.escaped = true;
  source.escapeX = load<f64>(block.x + at);
  source.escapeY = load<f64>(block.y + at);
  source.escapeZ = load<f64>(block.s + at);
}

/** Adds a vector to E or B of a pair of particles, in the lanes of `mask`. */
// @inline
export function addVector(field: usize, mask: v128, x: v128, y: v128, z: v128): void {
  addTransverse(field, mask, x, y);
  v128.store(field, f64x2.add(v128.load(field, Z), v128.and(z, mask)), Z);
}

// @inline
export function addTransverse(field: usize, mask: v128, x: v128, y: v128): void {
  v128.store(field, f64x2.add(v128.load(field, X), v128.and(x, mask)), X);
  v128.store(field, f64x2.add(v128.load(field, Y), v128.and(y, mask)), Y);
}
