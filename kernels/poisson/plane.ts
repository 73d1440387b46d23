/**
 * Free-space convolution on a 2D mesh. One thread does a whole plane, which fits in its cache.
 *
 * Both axes treat their input as real, so a frequency has four real components: real or imaginary along each axis. A
 * row of a tile holds them for four neighbouring k0, in the order RR, IR, RI, II.
 */
import { IMAGINARY, ROW } from "../fft/butterflies";
import { forwardAdjacent, inverseAdjacent, PaddedAxis } from "../fft/padded";
import { Scratch, workspace } from "../scratch";
import { add, cross, dot, integerAt, mul, sub, transpose } from "../simd";

@unmanaged
export class PlanePlan {
  axis0: PaddedAxis;
  axis1: PaddedAxis;
  /** The work space is a tile of this size, and then a block for every four k0. */
  tileBytes: i32;
  blockBytes: i32;
  scratch: Scratch;
}

@unmanaged
export class PlaneProblem {
  source: usize;
  result: usize;
  /** Laid out as `transformPlane` leaves it, but only the RR components if the kernel is even along both axes. */
  spectrum: usize;
  even: bool;
}

/** Moves eight columns between a tile and the blocks, where each point of axis 1 is eight real lines. */
// @inline
function exchange(plan: PlanePlan, tile: usize, column: usize, toBlocks: bool): void {
  for (let k = 0; k < plan.axis0.length; k += 2, tile += 2 * ROW) {
    let p = column + <usize>((k >> 2) * plan.blockBytes + (k & 2) * 8);
    for (let row = tile; row < tile + IMAGINARY; row += 16, p += 128) {
      if (toBlocks) {
        transpose(row, row + ROW, p, p + 64);
        transpose(row + IMAGINARY, row + IMAGINARY + ROW, p + 32, p + 96);
      } else {
        transpose(p, p + 64, row, row + ROW);
        transpose(p + 32, p + 96, row + IMAGINARY, row + IMAGINARY + ROW);
      }
    }
  }
}

function forwardColumns(plan: PlanePlan, source: usize, tile: usize, blocks: usize): void {
  const line = <usize>plan.axis1.points * 8;
  for (let b: usize = 0; b < line; b += 64) {
    forwardAdjacent(plan.axis0, source + b, line, tile);
    exchange(plan, tile, blocks + 8 * b, true);
  }
}

function scaleRows(tile: usize, end: usize, g: usize): void {
  for (; tile < end; tile += ROW, g += 32) {
    const first = v128.load(g);
    const second = v128.load(g, 16);
    for (let p = tile; p < tile + ROW; p += 32) {
      v128.store(p, mul(v128.load(p), first));
      v128.store(p, mul(v128.load(p, 16), second), 16);
    }
  }
}

/** The product of numbers with two imaginary units, one for each axis. */
function multiplyRows(tile: usize, end: usize, spectrum: usize): void {
  for (; tile < end; tile += ROW, spectrum += ROW) {
    for (let p = tile, g = spectrum; p < tile + 32; p += 16, g += 16) {
      const rr = v128.load(p);
      const ir = v128.load(p, 32);
      const ri = v128.load(p, 64);
      const ii = v128.load(p, 96);
      const a = v128.load(g);
      const b = v128.load(g, 32);
      const c = v128.load(g, 64);
      const d = v128.load(g, 96);
      v128.store(p, sub(cross(a, rr, b, ir), cross(c, ri, d, ii)));
      v128.store(p, sub(dot(a, ir, b, rr), dot(c, ii, d, ri)), 32);
      v128.store(p, add(cross(a, ri, b, ii), cross(c, rr, d, ir)), 64);
      v128.store(p, add(dot(a, ii, b, ri), dot(c, ir, d, rr)), 96);
    }
  }
}

/** Leaves one tile for every four k0. */
export function transformPlane(plan: PlanePlan, source: usize, spectrum: usize): void {
  const tile = workspace(plan.scratch, 0);
  let block = tile + <usize>plan.tileBytes;
  forwardColumns(plan, source, tile, block);
  for (let k = 0; k < plan.axis0.length; k += 4, block += <usize>plan.blockBytes) {
    forwardAdjacent(plan.axis1, block, 64, spectrum + <usize>((k >> 2) * plan.axis1.length) * ROW);
  }
}

export function convolvePlanes(task: i32, thread: i32, plan: PlanePlan, problems: usize): void {
  const problem = changetype<PlaneProblem>(integerAt(problems, task));
  const tile = workspace(plan.scratch, thread);
  const blocks = tile + <usize>plan.tileBytes;
  const size = <usize>plan.axis1.length * ROW;
  forwardColumns(plan, problem.source, tile, blocks);
  for (let k: usize = 0, block = blocks; k < <usize>(plan.axis0.length >> 2); k++, block += <usize>plan.blockBytes) {
    forwardAdjacent(plan.axis1, block, 64, tile);
    if (problem.even) scaleRows(tile, tile + size, problem.spectrum + k * (size >> 2));
    else multiplyRows(tile, tile + size, problem.spectrum + k * size);
    inverseAdjacent(plan.axis1, tile, block, 64, 64);
  }
  const line = <usize>plan.axis1.points * 8;
  for (let b: usize = 0; b < line; b += 64) {
    exchange(plan, tile, blocks + 8 * b, false);
    inverseAdjacent(plan.axis0, tile, problem.result + b, line, line - b);
  }
}
