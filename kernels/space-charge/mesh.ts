import { BLOCK_BYTES } from "../fields/block";
import { clamp, hold, INDEX_BIAS, madd, mul, splat, sub } from "../simd";

/** Nodes in C order, indexed (x, y, z). */
@unmanaged
export class Mesh {
  nx: i32;
  ny: i32;
  nz: i32;
  originX: f64;
  originY: f64;
  originZ: f64;
  perMetreX: f64;
  perMetreY: f64;
  perMetreZ: f64;
}

/** Where `locateInMesh` leaves, for each particle, its fractions of a cell and the byte offset of that cell. */
export const ALONG_X: usize = 0;
export const ALONG_Y: usize = BLOCK_BYTES;
export const ALONG_Z: usize = 2 * BLOCK_BYTES;
export const CELL: usize = 3 * BLOCK_BYTES;
export const LOCATED_BYTES: usize = 4 * BLOCK_BYTES;

/**
 * Stores the fractions along one axis, and adds the cells' offsets to those in `cells`. Outside the mesh, a position
 * counts as on its face.
 */
export function locateOnAxis(
  positions: usize,
  bytes: usize,
  origin: f64,
  perMetre: f64,
  nodes: i32,
  stride: usize,
  fractions: usize,
  cells: usize,
  first: bool,
): void {
  const start = hold(origin);
  const scale = hold(perMetre);
  // A hair inside the last node, so that its cell is the last one.
  const limit = hold(<f64>(nodes - 1) * (1 - f64.EPSILON));
  const step = hold(<f64>stride);
  const zero = splat(0);
  if (first) {
    const base = hold(INDEX_BIAS);
    for (let i: usize = 0; i < bytes; i += 16) {
      const u = clamp(mul(sub(v128.load(positions + i), start), scale), zero, limit);
      const cell = f64x2.floor(u);
      v128.store(fractions + i, sub(u, cell));
      v128.store(cells + i, madd(cell, step, base));
    }
  } else {
    for (let i: usize = 0; i < bytes; i += 16) {
      const u = clamp(mul(sub(v128.load(positions + i), start), scale), zero, limit);
      const cell = f64x2.floor(u);
      v128.store(fractions + i, sub(u, cell));
      v128.store(cells + i, madd(cell, step, v128.load(cells + i)));
    }
  }
}

/** Finding all cells first lets the processor fetch those of many particles at once. Strides are in bytes. */
export function locateInMesh(
  mesh: Mesh,
  x: usize,
  y: usize,
  z: usize,
  bytes: usize,
  strideX: usize,
  strideY: usize,
  strideZ: usize,
  out: usize,
): void {
  locateOnAxis(x, bytes, mesh.originX, mesh.perMetreX, mesh.nx, strideX, out + ALONG_X, out + CELL, true);
  locateOnAxis(y, bytes, mesh.originY, mesh.perMetreY, mesh.ny, strideY, out + ALONG_Y, out + CELL, false);
  locateOnAxis(z, bytes, mesh.originZ, mesh.perMetreZ, mesh.nz, strideZ, out + ALONG_Z, out + CELL, false);
}

/** (1 − t, t) for the fraction t at `address`. */
// @inline
export function linearWeights(address: usize): v128 {
  return madd(v128.load64_splat(address), f64x2(-1, 1), f64x2(1, 0));
}
