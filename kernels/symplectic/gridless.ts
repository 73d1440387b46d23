/**
 * Sine modes summed straight from the particles, and their gradient at the particles. For a block of particles, a
 * recurrence fills one table per axis, (mode, particle), and the sums over the last two axes are matrix products.
 */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { Scratch, workspace } from "../scratch";
import { accumulate, add, madd, mul, splat, sub, transpose } from "../simd";
import { CentredBox, insideBox, lanesSet } from "./box";
import { clearedPortion, PortionSums, portionBegin } from "./partial-sums";
import { multiplyTiles } from "./product";

/** Amplitudes are indexed (plane, row, column): (x, y, z) for a bunch, and one plane of (x, y) for a coasting beam. */
@unmanaged
export class SineModes {
  box: CentredBox;
  planes: i32;
  /** The modes. In the amplitudes, both are padded with zeros to multiples of 4. */
  rows: i32;
  columns: i32;
  /** The size of each table in the work space. */
  tableBytes: i32;
  scratch: Scratch;
}

const BLOCK: i32 = 32;
const LINE: usize = <usize>BLOCK * 8;
export const SINE_LINE_BYTES: i32 = BLOCK * 8;
export const SINE_TABLES: i32 = 9;

// @inline
function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

/** The Taylor series of sin(t)/t in t², good to rounding for |t| ≤ π/4. */
// @inline
function sinc(square: v128): v128 {
  // In pairs of terms, which need not wait for one another.
  const fourth = mul(square, square);
  const first = madd(square, splat(-1.0 / 6), splat(1));
  const second = madd(square, splat(-1.0 / 5040), splat(1.0 / 120));
  const third = madd(square, splat(-1.0 / 39916800), splat(1.0 / 362880));
  const last = madd(square, splat(-1.0 / 1307674368000), splat(1.0 / 6227020800));
  return madd(madd(last, fourth, third), mul(fourth, fourth), madd(second, fourth, first));
}

/** Fills the lines after the first, two at a time, by Chebyshev's recurrence. `zeroth` is mode 0, `twice` is 2 cos θ. */
function recur(table: usize, zeroth: usize, twice: usize, modes: i32): void {
  const end = <usize>modes * LINE;
  // Four chains at a time hide the latency of each.
  for (let i: usize = 0; i < LINE; i += 64) {
    let a = v128.load(table + i);
    let b = v128.load(table + i, 16);
    let c = v128.load(table + i, 32);
    let d = v128.load(table + i, 48);
    let aEven = v128.load(zeroth + i);
    let bEven = v128.load(zeroth + i, 16);
    let cEven = v128.load(zeroth + i, 32);
    let dEven = v128.load(zeroth + i, 48);
    const factor = twice + i;
    for (let to = table + i + LINE; to < table + end; to += 2 * LINE) {
      aEven = sub(mul(a, v128.load(factor)), aEven);
      v128.store(to, aEven);
      bEven = sub(mul(b, v128.load(factor, 16)), bEven);
      v128.store(to, bEven, 16);
      cEven = sub(mul(c, v128.load(factor, 32)), cEven);
      v128.store(to, cEven, 32);
      dEven = sub(mul(d, v128.load(factor, 48)), dEven);
      v128.store(to, dEven, 48);
      a = sub(mul(aEven, v128.load(factor)), a);
      v128.store(to, a, LINE);
      b = sub(mul(bEven, v128.load(factor, 16)), b);
      v128.store(to, b, LINE + 16);
      c = sub(mul(cEven, v128.load(factor, 32)), c);
      v128.store(to, c, LINE + 32);
      d = sub(mul(dEven, v128.load(factor, 48)), d);
      v128.store(to, d, LINE + 48);
    }
  }
}

// Lines of the first table. ZEROS is never written.
const INSIDE: usize = 0;
const WEIGHTS: usize = LINE;
const TWICE: usize = 2 * LINE;
const ZEROS: usize = 3 * LINE;

/** Sets the weights of a block to its charges, or else to 1, and to 0 outside. Returns how many are outside. */
function weigh(box: CentredBox, particles: Particles, begin: usize, end: usize, work: usize, charged: bool): i32 {
  let outside = <i32>((end - begin) >> 3);
  for (let i: usize = 0; i < LINE; i += 16) {
    const inside = begin + i < end ? insideBox(box, particles, begin + i, end) : splat(0);
    outside -= lanesSet(inside);
    v128.store(work + i, inside, INSIDE);
    v128.store(work + i, v128.and(inside, charged ? v128.load(particles.charge + begin + i) : splat(1)), WEIGHTS);
  }
  return outside;
}

/** sin(lθ), and cos(lθ) unless `cosines` is 0, for l from 1. θ runs from 0 to π between the walls. */
function tabulate(
  at: usize,
  perExtent: f64,
  modes: i32,
  work: usize,
  sines: usize,
  cosines: usize,
  weighted: bool,
): void {
  for (let i: usize = 0; i < LINE; i += 16) {
    // Half the angle from the centre, θ/2 − π/4.
    const t = v128.and(mul(v128.load(at + i), splat(0.5 * Math.PI * perExtent)), v128.load(work + i, INSIDE));
    const sine = mul(t, sinc(mul(t, t)));
    const square = mul(sine, sine);
    const cosTheta = mul(mul(splat(-2), sine), f64x2.sqrt(sub(splat(1), square)));
    const sinTheta = sub(splat(1), add(square, square));
    v128.store(work + i, add(cosTheta, cosTheta), TWICE);
    v128.store(sines + i, weighted ? mul(sinTheta, v128.load(work + i, WEIGHTS)) : sinTheta);
    if (cosines) v128.store(cosines + i, mul(cosTheta, v128.load(work + i, WEIGHTS)));
  }
  recur(sines, work + ZEROS, work + TWICE, modes);
  if (cosines) recur(cosines, work + WEIGHTS, work + TWICE, modes);
}

/** Σ q·sin·sin(·sin) over a portion of the particles. */
export function projectOnSines(
  task: i32,
  thread: i32,
  modes: SineModes,
  particles: Particles,
  sums: PortionSums,
): void {
  const amplitudes = clearedPortion(sums, task);
  const box = modes.box;
  const bunched = box.perLength > 0;
  const size = <usize>modes.tableBytes;
  const work = workspace(modes.scratch, thread);
  const byPlane = work + size;
  const byRow = byPlane + size;
  const byColumn = byRow + size;
  const transposed = byColumn + size;
  const products = bunched ? transposed + size : byRow;
  const rows = modes.rows;
  const columns = modes.columns;
  const stride = <usize>padded(columns) * 8;
  const last = portionBegin(sums, task + 1, particles);
  let outside = 0;
  for (let begin = portionBegin(sums, task, particles); begin < last; begin += LINE) {
    outside += weigh(box, particles, begin, min(last, begin + LINE), work, true);
    tabulate(
      particles.x + begin,
      box.perWidth,
      bunched ? modes.planes : rows,
      work,
      bunched ? byPlane : byRow,
      0,
      true,
    );
    tabulate(particles.y + begin, box.perHeight, bunched ? rows : columns, work, bunched ? byRow : byColumn, 0, false);
    if (bunched) tabulate(particles.z + begin, box.perLength, columns, work, byColumn, 0, false);
    for (let n: usize = 0; n < <usize>columns; n += 2) {
      for (let from = byColumn + n * LINE, to = transposed + n * 8, k = 0; k < BLOCK; k += 2) {
        transpose(from, from + LINE, to, to + stride);
        from += 16;
        to += 2 * stride;
      }
    }
    for (let l: usize = 0; l < <usize>modes.planes; l++) {
      for (let i: usize = 0; bunched && i < <usize>rows * LINE; i += 16) {
        v128.store(products + i, mul(v128.load(byRow + i), v128.load(byPlane + l * LINE + (i & (LINE - 1)))));
      }
      const plane = amplitudes + l * <usize>padded(rows) * stride;
      multiplyTiles(products, LINE, transposed, stride, plane, stride, rows, BLOCK, padded(columns), true);
    }
  }
  store<f64>(amplitudes + <usize>sums.bytes - 8, <f64>outside);
}

/**
 * Adds `scale` times the gradient of the potential to the momenta. `slopes` holds its amplitudes times the number of
 * their column's mode.
 */
export function kickBySines(
  task: i32,
  thread: i32,
  modes: SineModes,
  particles: Particles,
  potential: usize,
  slopes: usize,
  scale: f64,
): void {
  const box = modes.box;
  const bunched = box.perLength > 0;
  const size = <usize>modes.tableBytes;
  const work = workspace(modes.scratch, thread);
  // Each table of sines is followed by its cosines.
  const byPlane = work + size;
  const byRow = byPlane + 2 * size;
  const byColumn = byRow + 2 * size;
  const levels = byColumn + 2 * size;
  const rises = levels + size;
  const rows = modes.rows;
  const columns = modes.columns;
  const stride = <usize>padded(columns) * 8;
  const scaleX = splat(scale * Math.PI * box.perWidth);
  const scaleY = splat(scale * Math.PI * box.perHeight);
  const scaleZ = splat(scale * Math.PI * box.perLength);
  const last = taskEnd(task, particles);
  for (let begin = taskBegin(task); begin < last; begin += LINE) {
    const end = min(last, begin + LINE);
    // Every term of the gradient has one cosine, and those of particles outside are zero.
    weigh(box, particles, begin, end, work, false);
    const byX = bunched ? byPlane : byRow;
    const byY = byX + 2 * size;
    tabulate(particles.x + begin, box.perWidth, bunched ? modes.planes : rows, work, byX, byX + size, false);
    tabulate(particles.y + begin, box.perHeight, bunched ? rows : columns, work, byY, byY + size, false);
    if (bunched) tabulate(particles.z + begin, box.perLength, columns, work, byColumn, byColumn + size, false);
    for (let l: usize = 0; l < <usize>modes.planes; l++) {
      const plane = l * <usize>padded(rows) * stride;
      multiplyTiles(potential + plane, stride, byColumn, LINE, levels, LINE, rows, columns, BLOCK, false);
      multiplyTiles(slopes + plane, stride, byColumn + size, LINE, rises, LINE, rows, columns, BLOCK, false);
      for (let i: usize = 0; begin + i < end; i += 16) {
        let value = splat(0);
        let across = splat(0);
        let along = splat(0);
        // A running sum from the last row down, itself summed, weighs each row with the number of its mode.
        let running = splat(0);
        for (let m = rows, at = i + <usize>(rows - 1) * LINE; m > 0; m--, at -= LINE) {
          const sine = v128.load(byRow + at);
          const level = v128.load(levels + at);
          if (bunched) value = madd(sine, level, value);
          running = madd(v128.load(byRow + size + at), level, running);
          across = add(across, running);
          along = madd(sine, v128.load(rises + at), along);
        }
        if (bunched) {
          const sine = v128.load(byPlane + l * LINE + i);
          const slope = mul(splat(<f64>(l + 1)), v128.load(byPlane + size + l * LINE + i));
          accumulate(particles.px + begin + i, mul(mul(scaleX, slope), value));
          accumulate(particles.py + begin + i, mul(mul(scaleY, sine), across));
          accumulate(particles.pz + begin + i, mul(mul(scaleZ, sine), along));
        } else {
          accumulate(particles.px + begin + i, mul(scaleX, across));
          accumulate(particles.py + begin + i, mul(scaleY, along));
        }
      }
    }
  }
}
