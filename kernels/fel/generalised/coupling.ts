/** How each particle of a block couples to one harmonic: the bracket of Hwang and Qiang's (26). */
import { Scratch } from "../../scratch";
import { add, div, dot, hold, madd, mul, sub } from "../../simd";
import { COLUMN, FEL_BLOCK_BYTES, GAMMA, PX, PY } from "../block";
import { SWELL } from "../cartesian/light";
import { FelPass } from "../cartesian/push";

/** These columns follow those of the conventional pass. Besides ∂z, the bracket is MONOPOLE − i·DIPOLE·∂x + QUADRUPOLE·∂x². */
export const MONOPOLE: usize = <usize>FEL_BLOCK_BYTES;
export const DIPOLE: usize = MONOPOLE + COLUMN;
/** The derivatives by γ. */
export const MONOPOLE_SLOPE: usize = MONOPOLE + 2 * COLUMN;
export const DIPOLE_SLOPE: usize = MONOPOLE + 3 * COLUMN;
export const QUADRUPOLE: usize = MONOPOLE + 4 * COLUMN;
export const FREE: usize = MONOPOLE + 5 * COLUMN;

/** The `PeriodIntegrals` of one harmonic. */
@unmanaged
export class FelIntegrals {
  cosine: f64;
  cosinePerXi: f64;
  cosinePerZeta: f64;
  cosineRamp: f64;
  one: f64;
  onePerXi: f64;
  onePerZeta: f64;
  oneRamp: f64;
  sine: f64;
  sineCosine: f64;
  sineCosinePerZeta: f64;
  sineCosineSquared: f64;
}

@unmanaged
export class FelWiggle {
  pass: FelPass;
  scratch: Scratch;
  /** A pointer to `FelIntegrals` for each harmonic. */
  integrals: usize;
  /** The peak parameter on axis, and the ξ of its resonance. */
  peak: f64;
  xi: f64;
  /** Without the share of a phase shifter. */
  ku: f64;
}

// @inline
export function integralsAt(wiggle: FelWiggle, index: i32): FelIntegrals {
  return changetype<FelIntegrals>(load<usize>(wiggle.integrals + ((<usize>index) << 2)));
}

/** `SWELL` must be filled. Without `ramps`, the terms in θ̇ are left out. */
export function coupleBlock(wiggle: FelWiggle, index: i32, harmonic: f64, ramps: bool, block: usize, end: usize): void {
  const means = integralsAt(wiggle, index);
  const ratio = wiggle.pass.k / wiggle.ku;
  const one = hold(1);
  const half = hold(0.5);
  const minusTwo = hold(-2);
  const peak = hold(wiggle.peak);
  const resonantXi = hold(wiggle.xi);
  const toXi = hold(ratio / 8);
  const toZeta = hold(ratio * wiggle.peak);
  const toLag = hold(ratio / 2);
  const cosine = hold(means.cosine);
  const cosinePerXi = hold(means.cosinePerXi);
  const cosinePerZeta = hold(means.cosinePerZeta);
  const cosineRamp = hold(ramps ? harmonic * means.cosineRamp : 0);
  const plain = hold(means.one);
  const plainPerXi = hold(means.onePerXi);
  const plainPerZeta = hold(means.onePerZeta);
  const plainRamp = hold(ramps ? harmonic * means.oneRamp : 0);
  const sway = hold(-means.sineCosine / wiggle.ku);
  const swayPerZeta = hold(-means.sineCosinePerZeta / wiggle.ku);
  const swayPerPx = hold(-means.sine / wiggle.ku);
  // ∫sin² u·cos u is the slope of ∫SC in ζ, over −i·h.
  const spread = hold(-means.sineCosinePerZeta / (2 * harmonic * wiggle.ku * wiggle.ku));
  // The work of Ez = i·∂x Ex/(hk), which the paper's potential lacks.
  const axial = hold(-means.one / (harmonic * wiggle.pass.k));
  for (let at = block; at < end; at += 16) {
    const gamma = v128.load(at, GAMMA);
    const px = v128.load(at, PX);
    const py = v128.load(at, PY);
    const inverse = div(one, gamma);
    const square = mul(inverse, inverse);
    const local = mul(peak, v128.load(at, SWELL));
    const localSquared = mul(local, local);
    // ξ, ζ and 1 − θ̇/ku all fall as 1/γ².
    const xi = mul(mul(toXi, localSquared), square);
    const zeta = mul(mul(toZeta, px), square);
    const lag = mul(mul(toLag, add(madd(half, localSquared, one), dot(px, px, py, py))), square);
    const perXi = dot(local, cosinePerXi, px, plainPerXi);
    const ramp = dot(local, cosineRamp, px, plainRamp);
    const falling = madd(zeta, dot(local, cosinePerZeta, px, plainPerZeta), dot(xi, perXi, lag, ramp));
    const constant = sub(dot(local, cosine, px, plain), madd(resonantXi, perXi, ramp));
    const swaying = mul(mul(local, inverse), dot(local, madd(zeta, swayPerZeta, sway), px, swayPerPx));
    v128.store(at, add(constant, falling), MONOPOLE);
    v128.store(at, mul(mul(minusTwo, inverse), falling), MONOPOLE_SLOPE);
    v128.store(at, madd(axial, gamma, swaying), DIPOLE);
    v128.store(at, sub(axial, mul(swaying, inverse)), DIPOLE_SLOPE);
    v128.store(at, mul(mul(spread, local), mul(localSquared, square)), QUADRUPOLE);
  }
}
