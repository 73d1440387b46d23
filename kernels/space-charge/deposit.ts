/** Charge onto grids. A job fills one private grid per task, and `sumGrids` adds them in a fixed order. */
import { Particles } from "../beam/particles";
import { BLOCK_BYTES } from "../fields/block";
import { Scratch, workspace } from "../scratch";
import { accumulate, add, div, dot, doubleAt, hold, mul, splat, sub, toIndices } from "../simd";
import {
  ALONG_X,
  ALONG_Y,
  ALONG_Z,
  CELL,
  LOCATED_BYTES,
  linearWeights,
  locateInMesh,
  locateOnAxis,
  Mesh,
} from "./mesh";
import { copyRows } from "./slab";

/** Cloud in cell on the whole mesh. */
export const CLOUD_DEPOSIT: i32 = 0;
/** On nx rings about the axis at each z node, linearly in r². */
export const RING_DEPOSIT: i32 = 1;
/** q, q·x and q·y on the z nodes, one after the other. */
export const LINE_DEPOSIT: i32 = 2;

@unmanaged
export class Deposit {
  scheme: i32;
  mesh: Mesh;
  ringSpacing: f64;
  /** Particles at or before this z are left out. */
  shieldedUntil: f64;
  grids: usize;
  gridCount: i32;
  gridBytes: i32;
  /** A grid is so many planes. Only a part of each is used: the rest is neither cleared nor summed. */
  planes: i32;
  planeBytes: i32;
  usedOffset: i32;
  usedBytes: i32;
  scratch: Scratch;
}

export const DEPOSIT_WORK_BYTES: i32 = <i32>LOCATED_BYTES;

/** A particle's charge, shared between its two z nodes. */
// @inline
function sharedAlongZ(particles: Particles, i: usize, shield: f64, located: usize): v128 {
  const exposed = f64x2.gt(v128.load64_splat(particles.z + i), splat(shield));
  return mul(v128.and(v128.load64_splat(particles.charge + i), exposed), linearWeights(located + ALONG_Z));
}

/** Adds `charge` to two rows `stride` bytes apart, the fraction `t` of it to the second. */
// @inline
function share(p: usize, stride: usize, charge: v128, t: v128): void {
  const second = mul(charge, t);
  accumulate(p, sub(charge, second));
  accumulate(p + stride, second);
}

function depositClouds(
  deposit: Deposit,
  particles: Particles,
  begin: usize,
  end: usize,
  grid: usize,
  work: usize,
): void {
  const mesh = deposit.mesh;
  const strideY = <usize>mesh.nz * 8;
  const strideX = <usize>mesh.ny * strideY;
  const shield = deposit.shieldedUntil;
  locateInMesh(
    mesh,
    particles.x + begin,
    particles.y + begin,
    particles.z + begin,
    end - begin,
    strideX,
    strideY,
    8,
    work,
  );
  for (let i = begin; i < end; i += 8, work += 8) {
    const charge = sharedAlongZ(particles, i, shield, work);
    const far = mul(charge, v128.load64_splat(work, ALONG_X));
    const alongY = v128.load64_splat(work, ALONG_Y);
    const p = grid + load<usize>(work, CELL);
    share(p, strideY, sub(charge, far), alongY);
    share(p + strideX, strideY, far, alongY);
  }
}

function depositRings(
  deposit: Deposit,
  particles: Particles,
  begin: usize,
  end: usize,
  grid: usize,
  work: usize,
): void {
  const mesh = deposit.mesh;
  const stride = <usize>mesh.nz * 8;
  const step = hold(<f64>stride);
  const perArea = hold(1 / (deposit.ringSpacing * deposit.ringSpacing));
  const outermost = hold(<f64>(mesh.nx - 2));
  for (let i = begin, out = work; i < end; i += 16, out += 16) {
    const x = v128.load(particles.x + i);
    const y = v128.load(particles.y + i);
    const r2 = mul(dot(x, x, y, y), perArea);
    const ring = f64x2.pmin(outermost, f64x2.floor(f64x2.sqrt(r2)));
    v128.store(out, div(sub(r2, mul(ring, ring)), add(add(ring, ring), splat(1))), ALONG_X);
    v128.store(out, toIndices(mul(ring, step)), CELL);
  }
  locateOnAxis(
    particles.z + begin,
    end - begin,
    mesh.originZ,
    mesh.perMetreZ,
    mesh.nz,
    8,
    work + ALONG_Z,
    work + CELL,
    false,
  );
  for (let i = begin; i < end; i += 8, work += 8) {
    const charge = sharedAlongZ(particles, i, deposit.shieldedUntil, work);
    share(grid + load<usize>(work, CELL), stride, charge, v128.load64_splat(work, ALONG_X));
  }
}

function depositLines(
  deposit: Deposit,
  particles: Particles,
  begin: usize,
  end: usize,
  grid: usize,
  work: usize,
): void {
  const mesh = deposit.mesh;
  const stride = <usize>mesh.nz * 8;
  locateOnAxis(
    particles.z + begin,
    end - begin,
    mesh.originZ,
    mesh.perMetreZ,
    mesh.nz,
    8,
    work + ALONG_Z,
    work + CELL,
    true,
  );
  for (let i = begin; i < end; i += 8, work += 8) {
    const charge = sharedAlongZ(particles, i, deposit.shieldedUntil, work);
    const p = grid + load<usize>(work, CELL);
    accumulate(p, charge);
    accumulate(p + stride, mul(charge, v128.load64_splat(particles.x + i)));
    accumulate(p + 2 * stride, mul(charge, v128.load64_splat(particles.y + i)));
  }
}

// @inline
function usedPart(deposit: Deposit, grid: i32, plane: i32): usize {
  const start = deposit.grids + <usize>grid * <usize>deposit.gridBytes;
  return start + <usize>plane * <usize>deposit.planeBytes + <usize>deposit.usedOffset;
}

/** Clears grid number `task`, and fills it from its share of the particles. */
export function depositCharge(task: i32, thread: i32, deposit: Deposit, particles: Particles): void {
  const grid = deposit.grids + <usize>task * <usize>deposit.gridBytes;
  const work = workspace(deposit.scratch, thread);
  for (let plane = 0; plane < deposit.planes; plane++)
    memory.fill(usedPart(deposit, task, plane), 0, deposit.usedBytes);
  const portion = <usize>(particles.count / (2 * deposit.gridCount) + 1) * 16;
  const last = min(<usize>particles.count * 8, <usize>(task + 1) * portion);
  for (let begin = <usize>task * portion; begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    if (deposit.scheme === CLOUD_DEPOSIT) depositClouds(deposit, particles, begin, end, grid, work);
    else if (deposit.scheme === RING_DEPOSIT) depositRings(deposit, particles, begin, end, grid, work);
    else depositLines(deposit, particles, begin, end, grid, work);
  }
}

/** Adds one plane of the other grids to the first. */
export function sumGrids(plane: i32, _thread: i32, deposit: Deposit): void {
  for (let grid = 1; grid < deposit.gridCount; grid++)
    copyRows(usedPart(deposit, grid, plane), usedPart(deposit, 0, plane), <usize>deposit.usedBytes, true);
}

/**
 * For each ring, the share of its charge that each (x, y) node gets: a ring is `points` equal charges, at the
 * (cos, sin) in `directions`. Points outside the mesh are dropped. `shares` is indexed (x, y, ring).
 */
export function shareRings(mesh: Mesh, spacing: f64, directions: usize, points: i32, shares: usize): void {
  const strideY = <usize>mesh.nx * 8;
  const strideX = <usize>mesh.ny * strideY;
  memory.fill(shares, 0, <usize>mesh.nx * strideX);
  for (let ring = 0; ring < mesh.nx; ring++) {
    const radius = <f64>ring * spacing;
    for (let point = 0; point < points; point++) {
      const u = (radius * doubleAt(directions, 2 * point) - mesh.originX) * mesh.perMetreX;
      const v = (radius * doubleAt(directions, 2 * point + 1) - mesh.originY) * mesh.perMetreY;
      if (!(u >= 0 && u < <f64>(mesh.nx - 1) && v >= 0 && v < <f64>(mesh.ny - 1))) continue;
      const p = shares + <usize>u * strideX + <usize>v * strideY + <usize>ring * 8;
      const far = (u - floor(u)) / <f64>points;
      const near = 1 / <f64>points - far;
      const t = v - floor(v);
      store<f64>(p, load<f64>(p) + near * (1 - t));
      store<f64>(p + strideY, load<f64>(p + strideY) + near * t);
      store<f64>(p + strideX, load<f64>(p + strideX) + far * (1 - t));
      store<f64>(p + strideX + strideY, load<f64>(p + strideX + strideY) + far * t);
    }
  }
}

/** Fills `rows` rows of plane `i` from the rings, and reports the charge that they got. `shares` starts at the first. */
export function spreadRings(
  i: i32,
  _thread: i32,
  mesh: Mesh,
  rows: i32,
  rings: usize,
  shares: usize,
  charges: usize,
  totals: usize,
): void {
  const line = <usize>mesh.nz * 8;
  let sum: f64 = 0;
  for (let row = 0; row < rows; row++) {
    const node = i * mesh.ny + row;
    const out = charges + <usize>(i * rows + row) * line;
    for (let k: usize = 0; k < line; k += 8) store<f64>(out + k, 0);
    for (let ring = 0; ring < mesh.nx; ring++) {
      const portion = doubleAt(shares, node * mesh.nx + ring);
      if (portion === 0) continue;
      const from = rings + <usize>ring * line;
      for (let k: usize = 0; k < line; k += 8) {
        const charge = portion * load<f64>(from + k);
        store<f64>(out + k, load<f64>(out + k) + charge);
        sum += charge;
      }
    }
  }
  store<f64>(totals + <usize>i * 8, sum);
}

/** Plane `i` of the mesh, reversed along z. */
export function mirrorCharge(i: i32, _thread: i32, mesh: Mesh, charges: usize, mirrored: usize): void {
  const line = <usize>mesh.nz * 8;
  for (let row = <usize>(i * mesh.ny) * line; row < <usize>((i + 1) * mesh.ny) * line; row += line) {
    for (let k: usize = 0; k < line; k += 8) store<f64>(mirrored + row + k, load<f64>(charges + row + line - 8 - k));
  }
}
