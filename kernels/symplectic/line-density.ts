/** Functions of z for 2.5D kicks: Σ weight·Heₙ(stretch·u)·exp(−u²/2), with u = rate·(z − centre). */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { cross, doubleAt, exponential, madd, mul, setDouble, splat, sub } from "../simd";

/** Centre, rate and weight. */
export const LINE_TERM_DOUBLES: i32 = 3;
export const LINE_BINS: i32 = 128;

@unmanaged
export class LineShape {
  stretch: f64;
  terms: usize;
  count: i32;
  order: i32;
}

/** Stores the value at `out` and its slope at `out + 16`. `terms` stands in for the shape's own. */
export function lineShape(shape: LineShape, terms: usize, z: v128, out: usize): void {
  let value = splat(0);
  let slope = splat(0);
  for (let j = 0; j < shape.count; j++, terms += 8 * LINE_TERM_DOUBLES) {
    const rate = v128.load64_splat(terms, 8);
    const u = mul(rate, sub(z, v128.load64_splat(terms)));
    const stretched = mul(u, splat(shape.stretch));
    let lower = splat(0);
    let term = mul(v128.load64_splat(terms, 16), exponential(mul(splat(-0.5), mul(u, u))));
    for (let n = 0; n < shape.order; n++) {
      const higher = cross(stretched, term, splat(<f64>n), lower);
      lower = term;
      term = higher;
    }
    value = f64x2.add(value, term);
    slope = madd(rate, cross(splat(shape.stretch * <f64>shape.order), lower, u, term), slope);
  }
  v128.store(out, value);
  v128.store(out, slope, 16);
}

/** Each task reports the charge on `LINE_BINS` nodes from `from`, shared linearly. The end nodes take what lies beyond. */
export function binLine(task: i32, _thread: i32, particles: Particles, from: f64, spacing: f64, reports: usize): void {
  const bins = reports + <usize>(8 * LINE_BINS * task);
  memory.fill(bins, 0, 8 * LINE_BINS);
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 8) {
    const scaled = (load<f64>(particles.z + i) - from) / spacing;
    const at = scaled > 0 ? min(scaled, <f64>(LINE_BINS - 1)) : 0;
    const bin = min(<i32>at, LINE_BINS - 2);
    const charge = load<f64>(particles.charge + i);
    const upper = charge * (at - <f64>bin);
    setDouble(bins, bin, doubleAt(bins, bin) + charge - upper);
    setDouble(bins, bin + 1, doubleAt(bins, bin + 1) + upper);
  }
}
