/** Sets the values of a wall to weighted sums of values nearby. src/electromagnetic/walls.ts derives the weights. */
import { doubleAt, integerAt, madd, splat } from "../simd";

/** A rectangle of values that follow one rule. Distances are in values. */
@unmanaged
export class WallPatch {
  start: i32;
  rows: i32;
  rowStride: i32;
  columns: i32;
  columnStride: i32;
  terms: i32;
  /** The first so many terms read the array that is written, and the rest read the other. */
  ownTerms: i32;
  /** For each term, an i32 and an f64. */
  offsets: usize;
  weights: usize;
}

// @inline
function termAt(patch: WallPatch, term: i32, p: usize, toOther: usize): usize {
  return p + <usize>(integerAt(patch.offsets, term) << 3) + (term < patch.ownTerms ? 0 : toOther);
}

/** Eight values in a row. */
// @inline
function sumRun(patch: WallPatch, p: usize, toOther: usize): void {
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let term = 0, terms = patch.terms; term < terms; term++) {
    const from = termAt(patch, term, p, toOther);
    const weight = v128.load64_splat(patch.weights + <usize>term * 8);
    a = madd(weight, v128.load(from), a);
    b = madd(weight, v128.load(from, 16), b);
    c = madd(weight, v128.load(from, 32), c);
    d = madd(weight, v128.load(from, 48), d);
  }
  v128.store(p, a);
  v128.store(p, b, 16);
  v128.store(p, c, 32);
  v128.store(p, d, 48);
}

/** Four values that lie `step` bytes apart. */
// @inline
function sumSpaced(patch: WallPatch, p: usize, step: usize, toOther: usize): void {
  let a: f64 = 0;
  let b = a;
  let c = a;
  let d = a;
  for (let term = 0, terms = patch.terms; term < terms; term++) {
    const from = termAt(patch, term, p, toOther);
    const weight = doubleAt(patch.weights, term);
    a += weight * load<f64>(from);
    b += weight * load<f64>(from + step);
    c += weight * load<f64>(from + 2 * step);
    d += weight * load<f64>(from + 3 * step);
  }
  store<f64>(p, a);
  store<f64>(p + step, b);
  store<f64>(p + 2 * step, c);
  store<f64>(p + 3 * step, d);
}

export function setWallPatch(task: i32, _thread: i32, patches: usize, own: usize, other: usize): void {
  const patch = changetype<WallPatch>(<usize>integerAt(patches, task));
  const step = <usize>patch.columnStride * 8;
  const toOther = other - own;
  for (let row = 0; row < patch.rows; row++) {
    let p = own + <usize>(patch.start + row * patch.rowStride) * 8;
    let left = patch.columns;
    if (step === 8) for (; left >= 8; left -= 8, p += 64) sumRun(patch, p, toOther);
    for (; left >= 4; left -= 4, p += 4 * step) sumSpaced(patch, p, step, toOther);
    for (; left > 0; left--, p += step) sumSpaced(patch, p, 0, toOther);
  }
}
