/** The sum of the fields of point charges in uniform motion, at two targets at a time. */
import {
  add,
  clamp,
  cross,
  div,
  dot,
  doubleAt,
  exponential,
  high,
  hold,
  low,
  madd,
  mul,
  setDouble,
  splat,
  sub,
} from "../simd";

export const DIRECT_TARGETS_PER_TASK: i32 = 64;

/** Points, and the fields to which a sum adds. `bx` is 0 if B is not wanted. */
@unmanaged
export class FieldPoints {
  count: i32;
  x: usize;
  y: usize;
  z: usize;
  ex: usize;
  ey: usize;
  ez: usize;
  bx: usize;
  by: usize;
  bz: usize;
}

@unmanaged
export class DirectSum {
  /** For each source: x, y, z and γ·q/(4πε₀); if they move, also ux, uy, uz and 1/(γc). */
  rows: usize;
  count: i32;
  /** How many components of the momentum count: none, that along z, or all three. */
  components: i32;
  coreRadius: f64;
  gaussian: bool;
}

/** Points whose squared distance is below this coincide: its power 3/2 would underflow. */
export const COINCIDENT: f64 = 1e-180;
/** Beyond this r²/(2σ²), a Gaussian cloud acts as a point, to rounding. */
const CLOUD_REACH: f64 = 40;

/** What takes the place of 1/r³ in a Gaussian cloud. The series has no cancellation, unlike the form with erf. */
// @inline
export function insideCloud(r2: v128, sigma: f64): v128 {
  const w2 = clamp(mul(r2, splat(0.5 / (sigma * sigma))), splat(0), splat(CLOUD_REACH));
  let term = splat(1.0 / 3);
  let series = term;
  for (let n: f64 = 2.5; v128.any_true(f64x2.gt(term, mul(series, splat(1e-17)))); n++) {
    term = mul(term, mul(w2, splat(1 / n)));
    series = add(series, term);
  }
  return mul(mul(series, exponential(f64x2.neg(w2))), splat(sqrt(2 / Math.PI) / (sigma * sigma * sigma)));
}

// @inline
function pairAt(array: usize, first: i32, second: i32): v128 {
  return f64x2(doubleAt(array, first), doubleAt(array, second));
}

// @inline
function addPair(array: usize, first: i32, second: i32, value: v128): void {
  setDouble(array, first, doubleAt(array, first) + low(value));
  if (second > first) setDouble(array, second, doubleAt(array, second) + high(value));
}

// @inline
function sumAt(sum: DirectSum, points: FieldPoints, i: i32, components: i32, gaussian: bool): void {
  const next = min(i + 1, points.count - 1);
  const sigma = sum.coreRadius;
  const core = hold(sigma * sigma * (gaussian ? 2 * CLOUD_REACH : 1));
  const coincident = hold(COINCIDENT);
  const x = pairAt(points.x, i, next);
  const y = pairAt(points.y, i, next);
  const z = pairAt(points.z, i, next);
  let ex = splat(0);
  let ey = ex;
  let ez = ex;
  let bx = ex;
  let by = ex;
  let bz = ex;
  const stride: usize = components > 0 ? 64 : 32;
  for (let p = sum.rows, end = p + <usize>sum.count * stride; p < end; p += stride) {
    const dx = sub(x, v128.load64_splat(p));
    const dy = sub(y, v128.load64_splat(p, 8));
    const dz = sub(z, v128.load64_splat(p, 16));
    let r2 = madd(dz, dz, dot(dx, dx, dy, dy));
    if (components > 0) {
      let along = mul(v128.load64_splat(p, 48), dz);
      if (components > 1) along = add(along, dot(v128.load64_splat(p, 32), dx, v128.load64_splat(p, 40), dy));
      r2 = madd(along, along, r2);
    }
    const outside = f64x2.pmax(r2, core);
    let strength = div(v128.load64_splat(p, 24), mul(outside, f64x2.sqrt(outside)));
    if (gaussian && v128.any_true(f64x2.lt(r2, core)))
      strength = v128.bitselect(mul(v128.load64_splat(p, 24), insideCloud(r2, sigma)), strength, f64x2.lt(r2, core));
    strength = v128.and(strength, f64x2.gt(r2, coincident));
    const fx = mul(strength, dx);
    const fy = mul(strength, dy);
    const fz = mul(strength, dz);
    ex = add(ex, fx);
    ey = add(ey, fy);
    ez = add(ez, fz);
    if (components === 0) continue;
    const scale = v128.load64_splat(p, 56);
    const vz = mul(scale, v128.load64_splat(p, 48));
    if (components > 1) {
      const vx = mul(scale, v128.load64_splat(p, 32));
      const vy = mul(scale, v128.load64_splat(p, 40));
      bx = add(bx, cross(vy, fz, vz, fy));
      by = add(by, cross(vz, fx, vx, fz));
      bz = add(bz, cross(vx, fy, vy, fx));
    } else {
      bx = sub(bx, mul(vz, fy));
      by = madd(vz, fx, by);
    }
  }
  addPair(points.ex, i, next, ex);
  addPair(points.ey, i, next, ey);
  addPair(points.ez, i, next, ez);
  if (components === 0 || points.bx === 0) return;
  addPair(points.bx, i, next, bx);
  addPair(points.by, i, next, by);
  addPair(points.bz, i, next, bz);
}

export function sumDirectFields(task: i32, _thread: i32, sum: DirectSum, points: FieldPoints): void {
  const first = task * DIRECT_TARGETS_PER_TASK;
  for (let i = first, end = min(first + DIRECT_TARGETS_PER_TASK, points.count); i < end; i += 2) {
    if (sum.gaussian) sumAt(sum, points, i, sum.components, true);
    else if (sum.components === 0) sumAt(sum, points, i, 0, false);
    else if (sum.components === 1) sumAt(sum, points, i, 1, false);
    else sumAt(sum, points, i, 3, false);
  }
}
