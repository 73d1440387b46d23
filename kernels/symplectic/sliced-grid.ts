/** One term φ(x, y)·f(z) of a 2.5D potential, with φ on a grid laid out as in spline.ts. */
import { Particles, presence, taskBegin, taskEnd } from "../beam/particles";
import { Scratch, workspace } from "../scratch";
import { accumulate, add, dot, highIndex, lowIndex, madd, mul, setDouble, splat, sub, toIndices } from "../simd";
import { CentredBox, insideBox, lanesSet } from "./box";
import { LineShape, lineShape } from "./line-density";

export const SLICED_WORK_BYTES: i32 = 32;

@unmanaged
export class SlicedPlane {
  cellsX: f64;
  cellsY: f64;
  /** Infinite unless the pipe is round. */
  squaredRadius: f64;
  box: CentredBox;
  /** Doubles from one x to the next. */
  stride: i32;
  scratch: Scratch;
}

// @inline
function insidePlane(plane: SlicedPlane, particles: Particles, i: usize, end: usize): v128 {
  const x = v128.load(particles.x + i);
  const y = v128.load(particles.y + i);
  return v128.and(insideBox(plane.box, particles, i, end), f64x2.lt(dot(x, x, y, y), splat(plane.squaredRadius)));
}

/** Writes charge·f(z) for each particle, or zero if it is outside. */
export function weighByLine(
  task: i32,
  thread: i32,
  plane: SlicedPlane,
  line: LineShape,
  particles: Particles,
  weights: usize,
): void {
  const out = workspace(plane.scratch, thread);
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 16) {
    const inside = insidePlane(plane, particles, i, end);
    lineShape(line, line.terms, v128.load(particles.z + i), out);
    v128.store(weights + i, v128.and(inside, mul(v128.load(particles.charge + i), v128.load(out))));
  }
}

/** The quadratic spline over three nodes, at `t` cells from the middle one. */
// @inline
function level(a: v128, b: v128, c: v128, t: v128): v128 {
  const bend = sub(add(a, c), add(b, b));
  return madd(splat(0.5), dot(t, sub(c, a), madd(t, t, splat(0.25)), bend), b);
}

// @inline
function slope(a: v128, b: v128, c: v128, t: v128): v128 {
  return dot(splat(0.5), sub(c, a), t, sub(add(a, c), add(b, b)));
}

// @inline
function pairAt(first: usize, second: usize, offset: usize): v128 {
  return v128.load64_lane(second + offset, v128.load64_splat(first + offset), 1);
}

/**
 * Qiang 2025, Eqs. (65) and (66). `across` and `along` turn a field into a change of momentum. Each task reports how many
 * particles are outside.
 */
export function kickSlicedGrid(
  task: i32,
  thread: i32,
  plane: SlicedPlane,
  line: LineShape,
  particles: Particles,
  potential: usize,
  across: f64,
  along: f64,
  reports: usize,
): void {
  const out = workspace(plane.scratch, thread);
  const perX = plane.cellsX * plane.box.perWidth;
  const perY = plane.cellsY * plane.box.perHeight;
  const row = <usize>plane.stride * 8;
  let outside = 0;
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 16) {
    lineShape(line, line.terms, v128.load(particles.z + i), out);
    const inside = insidePlane(plane, particles, i, end);
    outside += lanesSet(presence(i, end)) - lanesSet(inside);
    const u = v128.and(inside, madd(v128.load(particles.x + i), splat(perX), splat(plane.cellsX / 2)));
    const v = v128.and(inside, madd(v128.load(particles.y + i), splat(perY), splat(plane.cellsY / 2)));
    const s = sub(u, f64x2.nearest(u));
    const t = sub(v, f64x2.nearest(v));
    const corners = toIndices(madd(f64x2.nearest(u), splat(<f64>plane.stride), f64x2.nearest(v)));
    let first = potential + 8 * lowIndex(corners);
    let second = potential + 8 * highIndex(corners);
    let level0 = splat(0);
    let level1 = level0;
    let level2 = level0;
    let slope0 = level0;
    let slope1 = level0;
    let slope2 = level0;
    for (let k = 0; k < 3; k++, first += row, second += row) {
      const a = pairAt(first, second, 0);
      const b = pairAt(first, second, 8);
      const c = pairAt(first, second, 16);
      level0 = level1;
      level1 = level2;
      level2 = level(a, b, c, t);
      slope0 = slope1;
      slope1 = slope2;
      slope2 = slope(a, b, c, t);
    }
    const strength = v128.and(inside, mul(splat(-across), v128.load(out)));
    const lengthwise = v128.and(inside, mul(splat(-along), v128.load(out, 16)));
    accumulate(particles.px + i, mul(mul(strength, splat(perX)), slope(level0, level1, level2, s)));
    accumulate(particles.py + i, mul(mul(strength, splat(perY)), level(slope0, slope1, slope2, s)));
    accumulate(particles.pz + i, mul(lengthwise, level(level0, level1, level2, s)));
  }
  setDouble(reports, task, <f64>outside);
}
