/**
 * Free-space convolution on a 3D mesh, in three jobs.
 *
 * Axis 0 is transformed first, into planes of complex values. Each plane is then convolved on its own while it is in
 * cache, with its real and imaginary parts in the two SIMD lanes. Every axis treats its input as real, so each
 * frequency ends up with eight real components: real or imaginary along each of the three axes. A kernel that is even
 * along all axes multiplies them by one real number. A part that is odd along an axis also turns them by i along it.
 *
 * On several ranks, a plane comes in pieces. If it is itself shared among ranks, its job falls into three.
 */
import { IMAGINARY, ROW } from "../fft/butterflies";
import { forwardAdjacent, forwardPadded, inverseAdjacent, inversePadded, PaddedAxis } from "../fft/padded";
import { Scratch, workspace } from "../scratch";
import { claimBytes, fetchBytes, integerAt, madd, mul, splat, transpose } from "../simd";
import { gatherPieces, scatterPieces } from "./pieces";

@unmanaged
export class Convolution {
  axis0: PaddedAxis;
  axis1: PaddedAxis;
  axis2: PaddedAxis;
  planes: usize;
  planeStride: i32;
  /** Bytes between the tiles of a plane that is transformed along axis 1. */
  tileStride: i32;
  /** The same while it is transformed along axis 2. */
  modeStride: i32;
  /** What this rank holds: the lines along axis 0, the points of axis 2 before its transform, and the k1 during it. */
  cells: i32;
  width: i32;
  modes1: i32;
  /** Lists of pieces: of the planes, or 0 if they lie whole in `planes`, and of the tiles on either side of their exchange. */
  planePieces: usize;
  sentTiles: usize;
  receivedTiles: usize;
  /** Where in the scratch space a plane is put together. */
  planeOffset: i32;
  scratch: Scratch;
}

/** A kernel's transform: for each part, doubles indexed (k0, k1, k2) in the order that the tiles use. */
@unmanaged
export class Spectrum {
  parts: i32;
  /** For each part, bit a is set if it is odd along axis a. */
  parities: usize;
  /** For each part, its address. */
  values: usize;
  /** Bytes from one k1 to the next. */
  rowStride: i32;
}

/** Where the real values lie: a task has a run of cells in every plane. */
@unmanaged
export class Runs {
  base: usize;
  cellsPerTask: i32;
  taskStride: i32;
  planeStride: i32;
}

function fetchPlanes(start: usize, bytes: usize, planes: i32, stride: i32, toWrite: bool): void {
  for (; planes > 0; planes--, start += <usize>stride) {
    if (toWrite) claimBytes(start, bytes);
    else fetchBytes(start, bytes);
  }
}

/** Brings the cells of a task into the cache, real and complex. The transforms would meet their misses one by one. */
function fetchCells(plan: Convolution, runs: Runs, task: i32, inverse: bool): void {
  const first = task * runs.cellsPerTask;
  const cells = <usize>min(plan.cells - first, runs.cellsPerTask);
  const real = runs.base + <usize>(task * runs.taskStride);
  fetchPlanes(real, cells * 8, plan.axis0.points, runs.planeStride, inverse);
  fetchPlanes(plan.planes + <usize>first * 16, cells * 16, plan.axis0.length, plan.planeStride, !inverse);
}

export function forwardAxis0(index: i32, thread: i32, plan: Convolution, source: Runs, firstTask: i32): void {
  const tile = workspace(plan.scratch, thread);
  const cells = plan.cells;
  const tileEnd = tile + <usize>plan.axis0.length * ROW;
  const planeStride = <usize>plan.planeStride;
  const task = firstTask + index;
  const end = min(cells, (task + 1) * source.cellsPerTask);
  let run = source.base + <usize>(task * source.taskStride);
  fetchCells(plan, source, task, false);
  for (let cell = task * source.cellsPerTask; cell < end; cell += 8, run += 64) {
    forwardAdjacent(plan.axis0, run, <usize>source.planeStride, tile);
    for (let row = tile, p = plan.planes + <usize>cell * 16; row < tileEnd; row += ROW, p += planeStride) {
      transpose(row, row + IMAGINARY, p, p + 16);
      transpose(row + 16, row + 16 + IMAGINARY, p + 32, p + 48);
      transpose(row + 32, row + 32 + IMAGINARY, p + 64, p + 80);
      transpose(row + 48, row + 48 + IMAGINARY, p + 96, p + 112);
    }
  }
}

export function inverseAxis0(index: i32, thread: i32, plan: Convolution, result: Runs, firstTask: i32): void {
  const tile = workspace(plan.scratch, thread);
  const cells = plan.cells;
  const tileEnd = tile + <usize>plan.axis0.length * ROW;
  const planeStride = <usize>plan.planeStride;
  const task = firstTask + index;
  const end = min(cells, (task + 1) * result.cellsPerTask);
  let run = result.base + <usize>(task * result.taskStride);
  fetchCells(plan, result, task, true);
  for (let cell = task * result.cellsPerTask; cell < end; cell += 8, run += 64) {
    for (let row = tile, p = plan.planes + <usize>cell * 16; row < tileEnd; row += ROW, p += planeStride) {
      transpose(p, p + 16, row, row + IMAGINARY);
      transpose(p + 32, p + 48, row + 16, row + 16 + IMAGINARY);
      transpose(p + 64, p + 80, row + 32, row + 32 + IMAGINARY);
      transpose(p + 96, p + 112, row + 48, row + 48 + IMAGINARY);
    }
    inverseAdjacent(plan.axis0, tile, run, <usize>result.planeStride, <usize>(cells - cell) * 8);
  }
}

// @inline
function scale(p: usize, factor: v128): void {
  v128.store(p, mul(v128.load(p), factor));
  v128.store(p, mul(v128.load(p, 16), factor), 16);
  v128.store(p, mul(v128.load(p, IMAGINARY), factor), IMAGINARY);
  v128.store(p, mul(v128.load(p, IMAGINARY + 16), factor), IMAGINARY + 16);
}

function multiplyEven(tile: usize, length: i32, g: usize, rowStride: usize): void {
  for (const end = tile + <usize>length * ROW; tile < end; tile += ROW, g += 8) {
    scale(tile, v128.load64_splat(g));
    scale(tile + 32, v128.load64_splat(g + rowStride));
  }
}

/** Multiplies the complex number in the two lanes by i. */
// @inline
function turn(value: v128): v128 {
  return mul(v128.shuffle<f64>(value, value, 1, 0), f64x2(-1, 1));
}

/** Multiplies the two columns of one k1 by a kernel of several parts. Names give the component along axes 1 and 2. */
function multiplyMixed(p: usize, length: i32, spectrum: Spectrum, offset: usize): void {
  for (const end = p + <usize>length * ROW; p < end; p += ROW, offset += 8) {
    let sumRR = splat(0);
    let sumIR = sumRR;
    let sumRI = sumRR;
    let sumII = sumRR;
    for (let part = 0; part < spectrum.parts; part++) {
      const parity = integerAt(spectrum.parities, part);
      let rr = v128.load(p);
      let ir = v128.load(p, 16);
      let ri = v128.load(p, IMAGINARY);
      let ii = v128.load(p, IMAGINARY + 16);
      if (parity & 1) {
        rr = turn(rr);
        ir = turn(ir);
        ri = turn(ri);
        ii = turn(ii);
      }
      if (parity & 2) {
        const a = rr;
        const b = ri;
        rr = f64x2.neg(ir);
        ri = f64x2.neg(ii);
        ir = a;
        ii = b;
      }
      if (parity & 4) {
        const a = rr;
        const b = ir;
        rr = f64x2.neg(ri);
        ir = f64x2.neg(ii);
        ri = a;
        ii = b;
      }
      const g = v128.load64_splat(<usize>integerAt(spectrum.values, part) + offset);
      sumRR = madd(g, rr, sumRR);
      sumIR = madd(g, ir, sumIR);
      sumRI = madd(g, ri, sumRI);
      sumII = madd(g, ii, sumII);
    }
    v128.store(p, sumRR);
    v128.store(p, sumIR, 16);
    v128.store(p, sumRI, IMAGINARY);
    v128.store(p, sumII, IMAGINARY + 16);
  }
}

/** Forward, multiply and inverse along axis 2, for two neighbouring k1. */
function convolveAxis2(plan: Convolution, spectrum: Spectrum, rows: usize, offset: usize, tile: usize): void {
  const length = plan.axis2.length;
  const rowStride = <usize>spectrum.rowStride;
  forwardPadded(plan.axis2, rows, IMAGINARY, 16, <usize>plan.modeStride, tile);
  if (spectrum.parts === 1 && load<i32>(spectrum.parities) === 0) {
    multiplyEven(tile, length, load<usize>(spectrum.values) + offset, rowStride);
  } else {
    multiplyMixed(tile, length, spectrum, offset);
    multiplyMixed(tile + 32, length, spectrum, offset + rowStride);
  }
  inversePadded(plan.axis2, tile, rows, IMAGINARY, 16, <usize>plan.modeStride);
}

function tilesOf(plan: Convolution, thread: i32): usize {
  return workspace(plan.scratch, thread) + <usize>(plan.axis2.length + 2) * ROW;
}

function planeOf(k0: i32, thread: i32, plan: Convolution): usize {
  if (plan.planePieces) return workspace(plan.scratch, thread) + <usize>plan.planeOffset;
  return plan.planes + <usize>k0 * <usize>plan.planeStride;
}

function planeToTiles(k0: i32, thread: i32, plan: Convolution): void {
  const plane = planeOf(k0, thread, plan);
  const line = <usize>plan.width * 16;
  if (plan.planePieces) gatherPieces(plan.planePieces, k0, plane, 0);
  else claimBytes(plane, <usize>plan.planeStride);
  for (let b: usize = 0, t = tilesOf(plan, thread); b < line; b += IMAGINARY, t += <usize>plan.tileStride) {
    forwardAdjacent(plan.axis1, plane + b, line, t);
  }
}

function convolveTiles(k0: i32, thread: i32, plan: Convolution, spectrum: Spectrum): void {
  const tiles = tilesOf(plan, thread);
  for (let k1 = 0; k1 < plan.modes1; k1 += 2) {
    const offset = <usize>(k0 * plan.modes1 + k1) * <usize>spectrum.rowStride;
    convolveAxis2(plan, spectrum, tiles + <usize>k1 * ROW, offset, workspace(plan.scratch, thread));
  }
}

function tilesToPlane(k0: i32, thread: i32, plan: Convolution): void {
  const plane = planeOf(k0, thread, plan);
  const line = <usize>plan.width * 16;
  for (let b: usize = 0, t = tilesOf(plan, thread); b < line; b += IMAGINARY, t += <usize>plan.tileStride) {
    inverseAdjacent(plan.axis1, t, plane + b, line, line - b);
  }
  scatterPieces(plan.planePieces, k0, plane, 0);
}

export function convolvePlane(k0: i32, thread: i32, plan: Convolution, spectrum: Spectrum): void {
  planeToTiles(k0, thread, plan);
  convolveTiles(k0, thread, plan, spectrum);
  tilesToPlane(k0, thread, plan);
}

export function forwardAxis1(k0: i32, thread: i32, plan: Convolution): void {
  planeToTiles(k0, thread, plan);
  scatterPieces(plan.sentTiles, k0, tilesOf(plan, thread), plan.tileStride);
}

export function convolvePillars(k0: i32, thread: i32, plan: Convolution, spectrum: Spectrum): void {
  gatherPieces(plan.receivedTiles, k0, tilesOf(plan, thread), plan.modeStride);
  convolveTiles(k0, thread, plan, spectrum);
  scatterPieces(plan.receivedTiles, k0, tilesOf(plan, thread), plan.modeStride);
}

export function inverseAxis1(k0: i32, thread: i32, plan: Convolution): void {
  gatherPieces(plan.sentTiles, k0, tilesOf(plan, thread), plan.tileStride);
  tilesToPlane(k0, thread, plan);
}
