/**
 * The field of a potential on a mesh: central differences at the nodes, interpolated trilinearly.
 *
 * Both steps are done at the particle, so only the potential has to stay in cache, not three components of field. A
 * layer of ghost nodes, extrapolated quadratically, turns the differences on the faces into one-sided ones.
 */
import { addTransverse, addVector, Block, FieldSource, MAGNETIC } from "../fields/block";
import { add, highs, lerp, lows, madd, mul, splat, sub } from "../simd";
import { ALONG_X, ALONG_Y, ALONG_Z, CELL, linearWeights, locateInMesh, Mesh } from "./mesh";

@unmanaged
export class MeshSource extends FieldSource {
  mesh: Mesh;
  /** With ghosts: two more nodes along each axis. */
  potential: usize;
  /** E = (transverse·∂x, transverse·∂y, longitudinal·∂z) and B = magnetic·(−∂y, ∂x, 0) of the potential. */
  transverse: f64;
  longitudinal: f64;
  magnetic: f64;
}

/** Replaces the three fractions of one particle by its differences across two cells. Lanes are neighbours in z. */
// @inline
function differentiate(potential: usize, strideX: usize, strideY: usize, located: usize): void {
  const tx = v128.load64_splat(located, ALONG_X);
  const ty = v128.load64_splat(located, ALONG_Y);
  const weights = linearWeights(located + ALONG_Z);
  // The rows of the cell, starting one node before it in z.
  const p00 = potential + load<usize>(located, CELL);
  const p01 = p00 + strideY;
  const p10 = p00 + strideX;
  const p11 = p10 + strideY;

  const before0 = lerp(v128.load(p00), v128.load(p01), ty);
  const after0 = lerp(v128.load(p00, 16), v128.load(p01, 16), ty);
  const before1 = lerp(v128.load(p10), v128.load(p11), ty);
  const after1 = lerp(v128.load(p10, 16), v128.load(p11, 16), ty);
  const dz = mul(weights, lerp(sub(after0, before0), sub(after1, before1), tx));

  const behind = lerp(v128.load(p00 - strideX, 8), v128.load(p01 - strideX, 8), ty);
  const ahead = lerp(v128.load(p10 + strideX, 8), v128.load(p11 + strideX, 8), ty);
  const at0 = v128.shuffle<f64>(before0, after0, 1, 2);
  const at1 = v128.shuffle<f64>(before1, after1, 1, 2);
  const dx = mul(weights, lerp(sub(at1, behind), sub(ahead, at0), tx));

  const near = lerp(
    sub(v128.load(p01, 8), v128.load(p00 - strideY, 8)),
    sub(v128.load(p11, 8), v128.load(p10 - strideY, 8)),
    tx,
  );
  const far = lerp(
    sub(v128.load(p01 + strideY, 8), v128.load(p00, 8)),
    sub(v128.load(p11 + strideY, 8), v128.load(p10, 8)),
    tx,
  );
  const dy = mul(weights, lerp(near, far, ty));

  const across = add(lows(dx, dy), highs(dx, dy));
  v128.store64_lane(located, across, 0, ALONG_X);
  v128.store64_lane(located, across, 1, ALONG_Y);
  v128.store64_lane(located, add(dz, highs(dz, dz)), 0, ALONG_Z);
}

export function addMeshField(source: MeshSource, block: Block, work: usize): void {
  const mesh = source.mesh;
  const strideY = <usize>(mesh.nz + 2) * 8;
  const strideX = <usize>(mesh.ny + 2) * strideY;
  const bytes = block.bytes;
  const potential = source.potential + strideX + strideY;
  locateInMesh(mesh, block.x, block.y, block.z, bytes, strideX, strideY, work);
  for (let p = work, end = work + ((bytes + 8) & ~15); p < end; p += 8) differentiate(potential, strideX, strideY, p);

  const all = i64x2(-1, -1);
  const ex = splat(0.5 * mesh.perMetreX * source.transverse);
  const ey = splat(0.5 * mesh.perMetreY * source.transverse);
  const ez = splat(0.5 * mesh.perMetreZ * source.longitudinal);
  const bx = splat(-0.5 * mesh.perMetreY * source.magnetic);
  const by = splat(0.5 * mesh.perMetreX * source.magnetic);
  for (let field = block.field, end = field + bytes; field < end; field += 16, work += 16) {
    const dx = v128.load(work, ALONG_X);
    const dy = v128.load(work, ALONG_Y);
    addVector(field, all, mul(ex, dx), mul(ey, dy), mul(ez, v128.load(work, ALONG_Z)));
    addTransverse(field + MAGNETIC, all, mul(bx, dy), mul(by, dx));
  }
}

/** Sets `count` ghosts, `step` bytes apart, from the nodes that lie `inwards` of each. */
function extrapolate(ghost: usize, count: i32, step: usize, inwards: usize, nodes: i32): void {
  for (; count > 0; count--, ghost += step) {
    const first = load<f64>(ghost + inwards);
    const rise = first - load<f64>(ghost + 2 * inwards);
    store<f64>(ghost, nodes > 2 ? 3 * rise + load<f64>(ghost + 3 * inwards) : first + rise);
  }
}

/** Sets plane `i` of a potential with ghosts to `keep` times itself plus `scale` times that of a plain one. */
export function storePotential(
  i: i32,
  _thread: i32,
  mesh: Mesh,
  plain: usize,
  scale: f64,
  keep: bool,
  potential: usize,
): void {
  const line = <usize>mesh.nz * 8;
  const strideY = line + 16;
  const plane = potential + <usize>((i + 1) * (mesh.ny + 2)) * strideY;
  const kept = i64x2.splat(keep ? -1 : 0);
  let from = plain + <usize>(i * mesh.ny) * line;
  for (let j = 1; j <= mesh.ny; j++, from += line) {
    const to = plane + <usize>j * strideY + 8;
    for (let k: usize = 0; k < line; k += 16) {
      v128.store(to + k, madd(splat(scale), v128.load(from + k), v128.and(v128.load(to + k), kept)));
    }
  }
  extrapolate(plane + strideY, mesh.ny, strideY, 8, mesh.nz);
  extrapolate(plane + 2 * strideY - 8, mesh.ny, strideY, <usize>-8, mesh.nz);
  extrapolate(plane + 8, mesh.nz, 8, strideY, mesh.ny);
  extrapolate(plane + <usize>(mesh.ny + 1) * strideY + 8, mesh.nz, 8, 0 - strideY, mesh.ny);
}

/** The two ghost planes along x, once all others are stored. */
export function closePotential(mesh: Mesh, potential: usize): void {
  const nodes = (mesh.ny + 2) * (mesh.nz + 2);
  const strideX = <usize>nodes * 8;
  extrapolate(potential, nodes, 8, strideX, mesh.nx);
  extrapolate(potential + <usize>(mesh.nx + 1) * strideX, nodes, 8, 0 - strideX, mesh.nx);
}
