/** Short names for arithmetic on pairs of doubles. */

// @inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

// @inline
export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** a·b + c. In the fused build of the kernels, this and the three below round one product less. */
// @inline
export function madd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, c) : add(mul(a, b), c);
}

/** c − a·b */
// @inline
export function nmadd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_nmadd(a, b, c) : sub(c, mul(a, b));
}

/** a·b + c·d */
// @inline
export function dot(a: v128, b: v128, c: v128, d: v128): v128 {
  return madd(a, b, mul(c, d));
}

/** a·b − c·d */
// @inline
export function cross(a: v128, b: v128, c: v128, d: v128): v128 {
  return nmadd(c, d, mul(a, b));
}

/** a + t·(b − a) */
// @inline
export function lerp(a: v128, b: v128, t: v128): v128 {
  return madd(t, sub(b, a), a);
}

// @inline
export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

/** (a[0], b[0]) */
// @inline
export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** (a[1], b[1]) */
// @inline
export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
export function low(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

// @inline
export function high(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

// @inline
export function total(a: v128): f64 {
  return low(a) + high(a);
}

// @inline
export function largest(a: v128): f64 {
  return max(low(a), high(a));
}

/** Limits a value to [least, most]. NaN becomes `least`, so the result is always a safe index. */
// @inline
export function clamp(value: v128, least: v128, most: v128): v128 {
  return f64x2.pmin(f64x2.pmax(least, value), most);
}

/** 2⁵²: added to a whole number, it leaves that number in the low bits of the double. */
export const INDEX_BIAS: f64 = 4503599627370496;

/** 1.5·2⁵²: adding it rounds to a whole number of either sign, and leaves that in the low bits. */
export const ROUNDING_BIAS: f64 = 6755399441055744;

/** Moves whole numbers below 2³¹ into the low halves of their lanes, for `lowIndex` and `highIndex`. */
// @inline
export function toIndices(whole: v128): v128 {
  return add(whole, splat(INDEX_BIAS));
}

// @inline
export function lowIndex(indices: v128): usize {
  return <usize>i32x4.extract_lane(indices, 0);
}

// @inline
export function highIndex(indices: v128): usize {
  return <usize>i32x4.extract_lane(indices, 2);
}

// @inline
export function accumulate(address: usize, value: v128): void {
  v128.store(address, add(v128.load(address), value));
}

// @inline
export function put(address: usize, value: v128, adds: bool): void {
  if (adds) accumulate(address, value);
  else v128.store(address, value);
}

/** Brings a line into the cache. In a loop that does nothing else, the misses of many overlap. */
// @inline
export function fetchLine(address: usize): void {
  load<u8>(address);
}

/** In order, which is quicker than as a strided or scattered loop comes to them. */
// @inline
export function fetchBytes(start: usize, bytes: usize): void {
  for (const end = start + bytes; start < end; start += 64) fetchLine(start);
}

/** The same for bytes that this task alone will write. Another thread that has them in its cache gives them up now. */
// @inline
export function claimBytes(start: usize, bytes: usize): void {
  for (const end = start + bytes; start < end; start += 64) store<u8>(start, load<u8>(start));
}

// @inline
export function doubleAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

// @inline
export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** eˣ to about 2e-16, for x clamped to ±700. */
// @inline
export function exponential(x: v128): v128 {
  const limited = clamp(x, splat(-700), splat(700));
  const power = f64x2.nearest(mul(limited, splat(Math.LOG2E)));
  // ln 2 in two parts, the first short enough for its product to be exact.
  const r = madd(power, splat(-1.9082149292705877e-10), madd(power, splat(-0.6931471803691238), limited));
  const r2 = mul(r, r);
  // The (6, 6) Padé approximant.
  const even = madd(madd(madd(r2, splat(1.0 / 665280), splat(1.0 / 792)), r2, splat(5.0 / 44)), r2, splat(1));
  const odd = mul(r, madd(madd(r2, splat(1.0 / 15840), splat(1.0 / 66)), r2, splat(0.5)));
  const scale = i64x2.shl(toIndices(add(power, splat(1023))), 52);
  return mul(div(add(even, odd), sub(even, odd)), scale);
}

let held = f64x2.splat(0);

/**
 * A splat for use in a loop. V8 may build a plain one again in every round, with the arithmetic that leads to it;
 * passing it through a global, of which each thread has its own, makes it stay where it is written.
 */
export function hold(value: f64): v128 {
  held = splat(value);
  return recall();
}

function recall(): v128 {
  return held;
}

/** Moves a block of 2×2 doubles. */
// @inline
export function transpose(fromA: usize, fromB: usize, toA: usize, toB: usize): void {
  const a = v128.load(fromA);
  const b = v128.load(fromB);
  v128.store(toA, lows(a, b));
  v128.store(toB, highs(a, b));
}
