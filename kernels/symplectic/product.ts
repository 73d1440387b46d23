/** Small dense matrix products, on tiles of 4×4 that stay in registers. */
import { madd, splat } from "../simd";

// @inline
function tile(
  a: usize,
  strideA: usize,
  b: usize,
  strideB: usize,
  c: usize,
  strideC: usize,
  inner: i32,
  adding: bool,
  fourth: bool,
): void {
  const out0 = c;
  const out1 = out0 + strideC;
  const out2 = out1 + strideC;
  const out3 = out2 + strideC;
  let left0 = adding ? v128.load(out0) : splat(0);
  let left1 = adding ? v128.load(out1) : splat(0);
  let left2 = adding ? v128.load(out2) : splat(0);
  let left3 = adding ? v128.load(out3) : splat(0);
  let right0 = adding ? v128.load(out0, 16) : splat(0);
  let right1 = adding ? v128.load(out1, 16) : splat(0);
  let right2 = adding ? v128.load(out2, 16) : splat(0);
  let right3 = adding ? v128.load(out3, 16) : splat(0);
  let p = a;
  let q = b;
  const end = p + <usize>inner * 8;
  do {
    const left = v128.load(q);
    const right = v128.load(q, 16);
    let factor = v128.load64_splat(p);
    left0 = madd(factor, left, left0);
    right0 = madd(factor, right, right0);
    factor = v128.load64_splat(p + strideA);
    left1 = madd(factor, left, left1);
    right1 = madd(factor, right, right1);
    factor = v128.load64_splat(p + 2 * strideA);
    left2 = madd(factor, left, left2);
    right2 = madd(factor, right, right2);
    if (fourth) {
      factor = v128.load64_splat(p + 3 * strideA);
      left3 = madd(factor, left, left3);
      right3 = madd(factor, right, right3);
    }
    p += 8;
    q += strideB;
  } while (p < end);
  v128.store(out0, left0);
  v128.store(out0, right0, 16);
  v128.store(out1, left1);
  v128.store(out1, right1, 16);
  v128.store(out2, left2);
  v128.store(out2, right2, 16);
  v128.store(out3, left3);
  v128.store(out3, right3, 16);
}

/** c = a·b, or c + a·b. Matrices are stored by rows, with strides in bytes, and padded with zeros to whole tiles. */
export function multiplyTiles(
  a: usize,
  strideA: usize,
  b: usize,
  strideB: usize,
  c: usize,
  strideC: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  adding: bool,
): void {
  for (let row: usize = 0; row < <usize>rows; row += 4) {
    for (let column: usize = 0; column < <usize>columns * 8; column += 32) {
      const from = a + row * strideA;
      const to = c + row * strideC + column;
      if (row + 3 < <usize>rows) tile(from, strideA, b + column, strideB, to, strideC, inner, adding, true);
      else tile(from, strideA, b + column, strideB, to, strideC, inner, adding, false);
    }
  }
}

/** A batch of products c = a·b that share `a`. The others follow one another in memory. */
@unmanaged
export class MatrixProducts {
  a: usize;
  b: usize;
  c: usize;
  rows: i32;
  inner: i32;
  columns: i32;
  rowsPerTask: i32;
}

export function multiplyMatrices(task: i32, _thread: i32, job: MatrixProducts): void {
  const parts = (job.rows + job.rowsPerTask - 1) / job.rowsPerTask;
  const batch = task / parts;
  const first = (task % parts) * job.rowsPerTask;
  const strideA = <usize>job.inner * 8;
  const stride = <usize>job.columns * 8;
  const a = job.a + <usize>first * strideA;
  const b = job.b + <usize>(batch * job.inner) * stride;
  const c = job.c + <usize>(batch * job.rows + first) * stride;
  multiplyTiles(
    a,
    strideA,
    b,
    stride,
    c,
    stride,
    min(job.rowsPerTask, job.rows - first),
    job.inner,
    job.columns,
    false,
  );
}
