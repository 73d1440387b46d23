/**
 * Charge onto a grid in two or three dimensions, and kicks from a potential on it. Along each axis, index 1 is the node
 * on the low wall, one ghost node lies before it, and at least two follow the high wall. The last axis is contiguous.
 */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { Scratch, workspace } from "../scratch";
import { accumulate, dot, highIndex, highs, lowIndex, lows, madd, mul, splat, sub, toIndices, total } from "../simd";
import { CentredBox, insideBox, lanesSet } from "./box";
import { clearedPortion, PortionSums, portionBegin } from "./partial-sums";

@unmanaged
export class SplineCells {
  box: CentredBox;
  cellsX: f64;
  cellsY: f64;
  cellsZ: f64;
  /** In bytes. */
  strideX: i32;
  strideY: i32;
  /** Linear weights and central differences, in place of the quadratic spline and its derivative. */
  conventional: bool;
  scratch: Scratch;
}

// A particle's stencil along one axis: four weights, four slopes per cell, and the index of the first node.
const SLOPES: usize = 32;
const NODE: usize = 64;
const AXIS: usize = 80;
const STENCIL: usize = 3 * AXIS;
const BLOCK_BYTES: usize = 32 * 8;
export const SPLINE_WORK_BYTES: i32 = <i32>(32 * STENCIL);

// @inline
function storeFour(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(to, lows(a, b));
  v128.store(to, lows(c, d), 16);
  v128.store(to, highs(a, b), STENCIL);
  v128.store(to, highs(c, d), STENCIL + 16);
}

/** The stencils of a pair. Those of particles outside are zero. */
// @inline
function locateAlong(at: usize, perExtent: f64, cells: f64, inside: v128, to: usize, linear: bool, slopes: bool): void {
  const one = v128.and(splat(1), inside);
  const half = v128.and(splat(0.5), inside);
  const zero = splat(0);
  const u = v128.and(mul(madd(v128.load(at), splat(perExtent), half), splat(cells)), inside);
  const node = linear ? f64x2.floor(u) : f64x2.nearest(u);
  const t = sub(u, node);
  if (linear) {
    const near = sub(one, t);
    storeFour(to, zero, near, t, zero);
    if (slopes)
      storeFour(to + SLOPES, f64x2.neg(mul(half, near)), f64x2.neg(mul(half, t)), mul(half, near), mul(half, t));
  } else {
    const before = sub(t, half);
    const after = f64x2.add(t, half);
    const first = mul(half, mul(before, before));
    const last = mul(half, mul(after, after));
    storeFour(to, first, sub(sub(one, first), last), last, zero);
    if (slopes) storeFour(to + SLOPES, before, mul(splat(-2), t), after, zero);
  }
  store<usize>(to, lowIndex(toIndices(node)), NODE);
  store<usize>(to, highIndex(toIndices(node)), STENCIL + NODE);
}

/** Returns how many particles of the block are outside. */
function locateBlock(grid: SplineCells, particles: Particles, begin: usize, end: usize, to: usize, slopes: bool): i32 {
  const box = grid.box;
  const linear = grid.conventional;
  let outside = <i32>((end - begin) >> 3);
  for (let i = begin; i < end; i += 16, to += 2 * STENCIL) {
    const inside = insideBox(box, particles, i, end);
    outside -= lanesSet(inside);
    locateAlong(particles.x + i, box.perWidth, grid.cellsX, inside, to, linear, slopes);
    locateAlong(particles.y + i, box.perHeight, grid.cellsY, inside, to + AXIS, linear, slopes);
    if (box.perLength > 0)
      locateAlong(particles.z + i, box.perLength, grid.cellsZ, inside, to + 2 * AXIS, linear, slopes);
  }
  return outside;
}

// @inline
function addRow(row: usize, weight: v128, left: v128, right: v128): void {
  accumulate(row, mul(weight, left));
  accumulate(row + 16, mul(weight, right));
}

/** Over the last two axes, whose stencils start at `stencil`. Neither shape reaches a fourth row. */
// @inline
function depositPlane(plane: usize, stride: usize, stencil: usize, charge: v128): void {
  const row = plane + load<usize>(stencil, NODE) * stride + load<usize>(stencil, AXIS + NODE) * 8;
  const left = mul(charge, v128.load(stencil, AXIS));
  const right = mul(charge, v128.load(stencil, AXIS + 16));
  addRow(row, v128.load64_splat(stencil), left, right);
  addRow(row + stride, v128.load64_splat(stencil, 8), left, right);
  addRow(row + 2 * stride, v128.load64_splat(stencil, 16), left, right);
}

export function depositSplines(
  task: i32,
  thread: i32,
  grid: SplineCells,
  particles: Particles,
  sums: PortionSums,
): void {
  const charges = clearedPortion(sums, task);
  const work = workspace(grid.scratch, thread);
  const strideX = <usize>grid.strideX;
  const strideY = <usize>grid.strideY;
  const bunched = grid.box.perLength > 0;
  const last = portionBegin(sums, task + 1, particles);
  let outside = 0;
  for (let begin = portionBegin(sums, task, particles); begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    outside += locateBlock(grid, particles, begin, end, work, false);
    for (let i = begin, stencil = work; i < end; i += 8, stencil += STENCIL) {
      const charge = v128.load64_splat(particles.charge + i);
      if (!bunched) depositPlane(charges, strideX, stencil, charge);
      else {
        for (let k: usize = 0; k < 3; k++) {
          const plane = charges + (load<usize>(stencil, NODE) + k) * strideX;
          depositPlane(plane, strideY, stencil + AXIS, mul(charge, v128.load64_splat(stencil + 8 * k)));
        }
      }
    }
  }
  store<f64>(charges + <usize>sums.bytes - 8, <f64>outside);
}

// @inline
function push(momentum: usize, change: f64): void {
  store<f64>(momentum, load<f64>(momentum) + change);
}

/** Adds `scale` times the gradient of the interpolated potential to the momenta. */
export function kickBySplines(
  task: i32,
  thread: i32,
  grid: SplineCells,
  particles: Particles,
  potential: usize,
  scale: f64,
): void {
  const work = workspace(grid.scratch, thread);
  const bunched = grid.box.perLength > 0;
  const strideX = <usize>grid.strideX;
  const stride = bunched ? <usize>grid.strideY : strideX;
  const span: usize = grid.conventional ? 32 : 24;
  const planes: usize = bunched ? span : 8;
  const scaleX = scale * grid.cellsX * grid.box.perWidth;
  const scaleY = scale * grid.cellsY * grid.box.perHeight;
  const scaleZ = scale * grid.cellsZ * grid.box.perLength;
  const last = taskEnd(task, particles);
  for (let begin = taskBegin(task); begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    locateBlock(grid, particles, begin, end, work, true);
    for (let i = begin, stencil = work; i < end; i += 8, stencil += STENCIL) {
      const rows = bunched ? stencil + AXIS : stencil;
      let plane = potential + load<usize>(rows, NODE) * stride + load<usize>(rows, AXIS + NODE) * 8;
      if (bunched) plane += load<usize>(stencil, NODE) * strideX;
      let acrossPlanes = splat(0);
      let acrossRows = splat(0);
      let alongRows = splat(0);
      for (let k: usize = 0; k < planes; k += 8, plane += strideX) {
        let value = splat(0);
        let across = splat(0);
        let along = splat(0);
        for (let j: usize = 0, row = plane; j < span; j += 8, row += stride) {
          const left = v128.load(row);
          const right = v128.load(row, 16);
          const level = dot(left, v128.load(rows, AXIS), right, v128.load(rows, AXIS + 16));
          const slope = dot(left, v128.load(rows, AXIS + SLOPES), right, v128.load(rows, AXIS + SLOPES + 16));
          const weight = v128.load64_splat(rows + j);
          value = madd(weight, level, value);
          across = madd(v128.load64_splat(rows + j, SLOPES), level, across);
          along = madd(weight, slope, along);
        }
        const weight = bunched ? v128.load64_splat(stencil + k) : splat(1);
        acrossPlanes = madd(v128.load64_splat(stencil + k, SLOPES), value, acrossPlanes);
        acrossRows = madd(weight, across, acrossRows);
        alongRows = madd(weight, along, alongRows);
      }
      push(particles.px + i, scaleX * total(bunched ? acrossPlanes : acrossRows));
      push(particles.py + i, scaleY * total(bunched ? acrossRows : alongRows));
      if (bunched) push(particles.pz + i, scaleZ * total(alongRows));
    }
  }
}
