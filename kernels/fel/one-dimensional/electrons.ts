/** The terms of the 1D equations, for `bytes`/8 particles in a row. An odd last one fills both lanes, with one weight. */
import { add, div, dot, madd, mul, setDouble, splat, sub, total } from "../../simd";
import { cosine, sine } from "../../trigonometry";

/** One step: see `Interaction` in src/fel/one-dimensional/scheme.ts. Phases and couplings are times its length. */
@unmanaged
export class LineInteraction {
  advance: f64;
  /** mc², in V. */
  mass: f64;
  /** Three doubles: at the start, the middle and the end. */
  lag: usize;
  /** For each of those places, a double for each harmonic. */
  coupling: usize;
  /** Their numbers, as doubles. */
  harmonics: usize;
  harmonicCount: i32;
}

@unmanaged
export class LineElectrons {
  theta: usize;
  gamma: usize;
  weight: usize;
  first: usize;
  slices: i32;
  slicesPerTask: i32;
}

// @inline
export function pairAt(array: usize, at: usize, bytes: usize): v128 {
  return at + 8 < bytes ? v128.load(array + at) : v128.load64_splat(array + at);
}

// @inline
export function setPair(array: usize, at: usize, bytes: usize, value: v128): void {
  if (at + 8 < bytes) v128.store(array + at, value);
  else v128.store64_lane(array + at, value, 0);
}

/** θ += advance − lag/γ² */
export function driftPhases(theta: usize, gamma: usize, bytes: usize, advance: f64, lag: f64): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const g = pairAt(gamma, i, bytes);
    setPair(theta, i, bytes, add(pairAt(theta, i, bytes), sub(splat(advance), div(splat(lag), mul(g, g)))));
  }
}

/** Keeps exp(ihθ)/γ in `phasors`, 32 bytes a pair, and stores Σ weight·i·exp(−ihθ)/γ at `source`. */
export function radiate(
  theta: usize,
  gamma: usize,
  weight: usize,
  bytes: usize,
  harmonic: f64,
  phasors: usize,
  source: usize,
): void {
  let re = splat(0);
  let im = splat(0);
  for (let i: usize = 0; i < bytes; i += 16, phasors += 32) {
    const phase = mul(splat(harmonic), pairAt(theta, i, bytes));
    const inverse = div(splat(1), pairAt(gamma, i, bytes));
    const current = i + 8 < bytes ? v128.load(weight + i) : v128.load64_zero(weight + i);
    const cos = mul(inverse, cosine(phase));
    const sin = mul(inverse, sine(phase));
    v128.store(phasors, cos);
    v128.store(phasors, sin, 16);
    re = madd(current, sin, re);
    im = madd(current, cos, im);
  }
  setDouble(source, 0, total(re));
  setDouble(source, 1, total(im));
}

/** γ −= Im(field·phasor) */
export function absorb(gamma: usize, bytes: usize, phasors: usize, field: v128): void {
  const re = v128.shuffle<f64>(field, field, 0, 0);
  const im = v128.shuffle<f64>(field, field, 1, 1);
  for (let i: usize = 0; i < bytes; i += 16, phasors += 32) {
    setPair(gamma, i, bytes, sub(pairAt(gamma, i, bytes), dot(re, v128.load(phasors, 16), im, v128.load(phasors))));
  }
}
