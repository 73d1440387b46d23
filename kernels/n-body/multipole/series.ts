/**
 * Between particles and expansions, two particles at a time. With u the offset from a box's centre in units of its side
 * S, a local expansion is the potential Σ L·Y(u)/S, and a multipole is Σ M·Y(u/u²)/(S·|u|). So inversion in the unit sphere
 * turns P2M into P2L, and L2P into M2P.
 *
 * The recurrences run on rⁿ·Pₙᵐ·e^(imφ)/(n + m)!, whose derivatives are harmonics of the same kind.
 */
import { workspace } from "../../scratch";
import { accumulate, add, cross, div, dot, high, highs, low, lows, madd, mul, splat, sub } from "../../simd";
import { addToRow, clear, MultipoleBox, MultipolePlan, ROW, rowAt, TERM, termCount } from "./plan";

/** The work space has eight doubles for each term. */
const WIDE: usize = 64;

// @inline
function offsets(first: usize, second: usize, axis: usize, box: MultipoleBox): v128 {
  const centre = v128.load64_splat(changetype<usize>(box) + 8 * axis);
  return mul(sub(f64x2(load<f64>(first + 8 * axis), load<f64>(second + 8 * axis)), centre), splat(1 / box.side));
}

/** Adds the sources of `from` to the multipole of `box` (P2M), or to its local expansion (P2L). */
export function expand(
  plan: MultipolePlan,
  thread: i32,
  from: MultipoleBox,
  box: MultipoleBox,
  expansion: usize,
  local: bool,
): void {
  const order = plan.tables.order;
  const factors = plan.tables.factors;
  const sums = workspace(plan.series, thread);
  clear(sums, 2 * TERM * termCount(order));
  for (let p = rowAt(plan.sources, from.firstSource), end = rowAt(p, from.sources); p < end; p += 2 * ROW) {
    const next = min(p + ROW, end - ROW);
    let x = offsets(p, next, 0, box);
    let y = offsets(p, next, 1, box);
    let z = offsets(p, next, 2, box);
    let r2 = madd(z, z, dot(x, x, y, y));
    let cos = f64x2(load<f64>(p, 24), next > p ? load<f64>(next, 24) : 0);
    let sin = splat(0);
    if (local) {
      r2 = div(splat(1), r2);
      x = mul(x, r2);
      y = mul(y, r2);
      z = mul(z, r2);
      cos = mul(cos, f64x2.sqrt(r2));
    }
    const twiceZ = add(z, z);
    for (let m = 0; m <= order; m++) {
      let before = splat(0);
      let height = splat(1);
      let slope = mul(z, splat(2 * m + 1));
      for (let n = m, term = termCount(m) - 1; ; ) {
        accumulate(sums + 2 * TERM * term, mul(height, cos));
        accumulate(sums + 2 * TERM * term + 16, mul(height, sin));
        if (++n > order) break;
        term += <usize>n;
        const higher = mul(cross(slope, height, r2, before), v128.load64_splat(factors + TERM * term));
        before = height;
        height = higher;
        slope = add(slope, twiceZ);
      }
      const scale = splat(0.5 / (m + 1));
      const turned = mul(cross(cos, x, sin, y), scale);
      sin = mul(dot(cos, y, sin, x), scale);
      cos = turned;
    }
  }
  for (let at: usize = 0; at < TERM * termCount(order); at += TERM) {
    const cos = v128.load(sums + 2 * at);
    const sin = v128.load(sums + 2 * at, 16);
    accumulate(expansion + at, mul(add(lows(cos, sin), highs(cos, sin)), v128.load64_splat(factors + at, 8)));
  }
}

/** For each term, the coefficients of the polynomial and of its three derivatives. */
function differentiate(expansion: usize, order: i32, factors: usize, out: usize): void {
  for (let at: usize = 0; at < TERM * termCount(order); at += TERM)
    v128.store(out + 4 * at, mul(v128.load(expansion + at), v128.load64_splat(factors + at, 8)));
  for (let n = 0, p = out; n <= order; n++) {
    for (let m = 0; m <= n; m++, p += WIDE) {
      if (n === order) {
        clear(p + 16, 48);
        continue;
      }
      const above = p + WIDE * <usize>(n + 1);
      const up = mul(v128.load(above + WIDE), splat(0.5));
      const down = m === 0 ? splat(0) : mul(v128.load(above - WIDE), splat(m === 1 ? 1 : 0.5));
      const both = add(up, down);
      v128.store(p, sub(up, down), 16);
      v128.store(p, f64x2(high(both), -low(both)), 32);
      v128.store(p, v128.load(above), 48);
    }
  }
}

// @inline
function evaluate(plan: MultipolePlan, thread: i32, box: MultipoleBox, to: MultipoleBox, multipole: bool): void {
  const order = plan.tables.order - (multipole ? 0 : 1);
  const factors = plan.tables.factors;
  const terms = workspace(plan.series, thread);
  for (let p = rowAt(plan.targets, to.firstTarget), end = rowAt(p, to.targets); p < end; p += 2 * ROW) {
    const next = min(p + ROW, end - ROW);
    let x = offsets(p, next, 0, box);
    let y = offsets(p, next, 1, box);
    let z = offsets(p, next, 2, box);
    let r2 = madd(z, z, dot(x, x, y, y));
    if (multipole) {
      r2 = div(splat(1), r2);
      x = mul(x, r2);
      y = mul(y, r2);
      z = mul(z, r2);
    }
    const twiceZ = add(z, z);
    let cos = splat(1);
    let sin = splat(0);
    let value = sin;
    let gx = sin;
    let gy = sin;
    let gz = sin;
    for (let m = 0; m <= order; m++) {
      let before = splat(0);
      let height = splat(1);
      let slope = mul(z, splat(2 * m + 1));
      for (let n = m, term = termCount(m) - 1; ; ) {
        const at = terms + WIDE * term;
        const c = mul(height, cos);
        const s = mul(height, sin);
        if (multipole) value = add(value, dot(c, v128.load64_splat(at), s, v128.load64_splat(at, 8)));
        gx = add(gx, dot(c, v128.load64_splat(at, 16), s, v128.load64_splat(at, 24)));
        gy = add(gy, dot(c, v128.load64_splat(at, 32), s, v128.load64_splat(at, 40)));
        gz = add(gz, dot(c, v128.load64_splat(at, 48), s, v128.load64_splat(at, 56)));
        if (++n > order) break;
        term += <usize>n;
        const higher = mul(cross(slope, height, r2, before), v128.load64_splat(factors + TERM * term));
        before = height;
        height = higher;
        slope = add(slope, twiceZ);
      }
      const scale = splat(0.5 / (m + 1));
      const turned = mul(cross(cos, x, sin, y), scale);
      sin = mul(dot(cos, y, sin, x), scale);
      cos = turned;
    }
    let scale = splat(-1 / (box.side * box.side));
    if (multipole) {
      const radial = madd(splat(2), madd(z, gz, dot(x, gx, y, gy)), value);
      gx = cross(r2, gx, radial, x);
      gy = cross(r2, gy, radial, y);
      gz = cross(r2, gz, radial, z);
      scale = mul(scale, f64x2.sqrt(r2));
    }
    const field = plan.fields + (p - plan.targets);
    addToRow(field, low(mul(gx, scale)), low(mul(gy, scale)), low(mul(gz, scale)));
    if (next > p) addToRow(field + ROW, high(mul(gx, scale)), high(mul(gy, scale)), high(mul(gz, scale)));
  }
}

/** L2P */
export function evaluateLocal(plan: MultipolePlan, thread: i32, box: MultipoleBox, local: usize): void {
  differentiate(local, plan.tables.order, plan.tables.factors, workspace(plan.series, thread));
  evaluate(plan, thread, box, box, false);
}

/** M2P */
export function evaluateMultipole(
  plan: MultipolePlan,
  thread: i32,
  box: MultipoleBox,
  multipole: usize,
  to: MultipoleBox,
): void {
  differentiate(multipole, plan.tables.order, plan.tables.factors, workspace(plan.series, thread));
  evaluate(plan, thread, box, to, true);
}
