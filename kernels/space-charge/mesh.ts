import { BLOCK_BYTES } from "../fields/block";
import { clamp, madd, mul, splat, sub, toIndices } from "../simd";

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

/** The cell along one axis; the fraction goes to `out`. Outside the mesh, a position counts as on its face. */
// @inline
export function locateOnAxis(position: v128, origin: f64, perMetre: f64, nodes: i32, out: usize): v128 {
  const u = clamp(mul(sub(position, splat(origin)), splat(perMetre)), splat(0), splat(<f64>(nodes - 1)));
  const cell = f64x2.pmin(f64x2.floor(u), splat(<f64>(nodes - 2)));
  v128.store(out, sub(u, cell));
  return cell;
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
  out: usize,
): void {
  const nx = mesh.nx;
  const ny = mesh.ny;
  const nz = mesh.nz;
  const originX = mesh.originX;
  const originY = mesh.originY;
  const originZ = mesh.originZ;
  const perMetreX = mesh.perMetreX;
  const perMetreY = mesh.perMetreY;
  const perMetreZ = mesh.perMetreZ;
  const alongX = splat(<f64>strideX);
  const alongY = splat(<f64>strideY);
  for (let n: usize = 0; n < bytes; n += 16, out += 16) {
    const i = locateOnAxis(v128.load(x + n), originX, perMetreX, nx, out + ALONG_X);
    const j = locateOnAxis(v128.load(y + n), originY, perMetreY, ny, out + ALONG_Y);
    const k = locateOnAxis(v128.load(z + n), originZ, perMetreZ, nz, out + ALONG_Z);
    v128.store(out, toIndices(madd(i, alongX, madd(j, alongY, mul(k, splat(8))))), CELL);
  }
}

/** (1 − t, t) for the fraction t at `address`. */
// @inline
export function linearWeights(address: usize): v128 {
  return madd(v128.load64_splat(address), f64x2(-1, 1), f64x2(1, 0));
}
