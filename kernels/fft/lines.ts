/** A batch of line transforms: a sparse matrix, a complex FFT and another sparse matrix, eight lines at a time. */
import { Scratch, workspace } from "../scratch";
import { cross, dot, doubleAt, integerAt, madd, splat, transpose } from "../simd";
import { IMAGINARY, ROW } from "./butterflies";
import { FftPlan, forwardTile, inverseTile } from "./tile";

/** Compressed rows. It acts on half rows of a tile: one real value of eight lines. */
@unmanaged
export class SparseMatrix {
  rows: i32;
  rowEnds: usize;
  columns: usize;
  weights: usize;
}

/** Lines along the middle axis of an array of shape (outer, points, inner), each point `width` doubles wide. */
@unmanaged
export class LineArray {
  data: usize;
  points: i32;
  width: i32;
  inner: i32;
}

@unmanaged
export class LineTransform {
  before: SparseMatrix;
  plan: FftPlan;
  /** For Bluestein's method, the spectrum to multiply by before transforming back; otherwise 0. */
  filter: usize;
  after: SparseMatrix;
  scratch: Scratch;
}

function applyMatrix(matrix: SparseMatrix, from: usize, to: usize): void {
  let entry = 0;
  for (let row = 0; row < matrix.rows; row++, to += IMAGINARY) {
    let a = splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (const end = integerAt(matrix.rowEnds, row); entry < end; entry++) {
      const weight = splat(doubleAt(matrix.weights, entry));
      const p = from + <usize>integerAt(matrix.columns, entry) * IMAGINARY;
      a = madd(weight, v128.load(p), a);
      b = madd(weight, v128.load(p, 16), b);
      c = madd(weight, v128.load(p, 32), c);
      d = madd(weight, v128.load(p, 48), d);
    }
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
}

function applyFilter(filter: usize, tile: usize, length: i32): void {
  for (let k = 0; k < length; k++, tile += ROW) {
    const wr = splat(doubleAt(filter, 2 * k));
    const wi = splat(doubleAt(filter, 2 * k + 1));
    for (let p = tile; p < tile + IMAGINARY; p += 16) {
      const re = v128.load(p);
      const im = v128.load(p, IMAGINARY);
      v128.store(p, cross(re, wr, im, wi));
      v128.store(p, dot(re, wi, im, wr), IMAGINARY);
    }
  }
}

/** Copies one line between an array and a lane of the staging rows. */
// @inline
function copyLine(array: LineArray, line: i32, lane: usize, toArray: bool): void {
  const size = <usize>array.width * 8;
  const stride = <usize>array.inner * size;
  let p = array.data + <usize>(line / array.inner) * <usize>array.points * stride + <usize>(line % array.inner) * size;
  for (let point = array.points; point > 0; point--, p += stride) {
    for (let part = p; part < p + size; part += 8, lane += IMAGINARY) {
      if (toArray) store<f64>(part, load<f64>(lane));
      else store<f64>(lane, load<f64>(part));
    }
  }
}

/** Copies up to eight lines. Those that lie side by side, or each in one piece, go two at a time. */
// @inline
function copyLines(array: LineArray, first: i32, lanes: i32, staging: usize, toArray: bool): void {
  const stride = <usize>array.inner * 8;
  const end = staging + <usize>array.points * IMAGINARY;
  const inLine = first % array.inner;
  let p = array.data + <usize>(first / array.inner) * <usize>array.points * stride + <usize>inLine * 8;
  if (array.width === 1 && lanes === 8 && inLine + 8 <= array.inner) {
    for (let row = staging; row < end; row += IMAGINARY, p += stride) {
      const from = toArray ? row : p;
      const to = toArray ? p : row;
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      v128.store(to, v128.load(from, 32), 32);
      v128.store(to, v128.load(from, 48), 48);
    }
  } else if (array.inner === 1 && lanes === 8 && (array.points * array.width) % 2 === 0) {
    const line = <usize>(array.points * array.width) * 8;
    for (let lane: usize = 0; lane < 8; lane += 2) {
      p = array.data + (<usize>first + lane) * line;
      for (let row = staging + 8 * lane, last = p + line; p < last; p += 16, row += ROW) {
        if (toArray) transpose(row, row + IMAGINARY, p, p + line);
        else transpose(p, p + line, row, row + IMAGINARY);
      }
    }
  } else {
    for (let lane = 0; lane < lanes; lane++) copyLine(array, first + lane, staging + <usize>lane * 8, toArray);
  }
}

export function transformLines(
  task: i32,
  thread: i32,
  transform: LineTransform,
  input: LineArray,
  output: LineArray,
  lines: i32,
  linesPerTask: i32,
): void {
  const plan = transform.plan;
  const tile = workspace(transform.scratch, thread);
  const staging = tile + <usize>plan.length * ROW;
  const end = min(lines, (task + 1) * linesPerTask);
  for (let first = task * linesPerTask; first < end; first += 8) {
    const lanes = min(8, end - first);
    copyLines(input, first, lanes, staging, false);
    applyMatrix(transform.before, staging, tile);
    forwardTile(plan, tile, plan.length);
    if (transform.filter !== 0) {
      applyFilter(transform.filter, tile, plan.length);
      inverseTile(plan, tile, plan.length);
    }
    applyMatrix(transform.after, tile, staging);
    copyLines(output, first, lanes, staging, true);
  }
}
