/**
 * The means over one period of a planar undulator by which a particle couples to harmonic h: equations (27) to (31) and (55)
 * of Hwang and Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018). With u = ku·z,
 *
 *   ∫f = ⟨f(u)·exp(i·h·(θ̇·(z − λu/2) − ξ·sin 2u − ζ·sin u − u))⟩.
 *
 * z counts from the middle of the period, since the field is that at the running z. This removes the real term of (30), and
 * gives the barred forms (36) and (37). Equation (55) is printed half too small.
 */
import { besselJ } from "../../numerics/bessel.ts";

/** To first order, ∫f = value + perXi·Δξ + perZeta·ζ − ramp·h·θ̇/ku. Also ∫(z − λu/2)·f = i·ramp/ku. */
export interface Expansion {
  readonly value: number;
  readonly perXi: number;
  readonly perZeta: number;
  readonly ramp: number;
}

export interface PeriodIntegrals {
  /** Of cos u. Its value is half the usual coupling factor. */
  readonly cosine: Expansion;
  readonly one: Expansion;
  /** The imaginary parts of ∫sin u, of ∫sin u·cos u and its slope in ζ, and of ∫sin u·cos² u. They have no real part. */
  readonly sine: number;
  readonly sineCosine: number;
  readonly sineCosinePerZeta: number;
  readonly sineCosineSquared: number;
}

/** ξ is below 1/2, so Jₗ(h·ξ) is far below rounding once |l| exceeds h by this much. */
const SPARE_ORDERS = 20;

export function periodIntegrals(harmonic: number, xi: number): PeriodIntegrals {
  const bessel = (order: number): number =>
    Number.isInteger(order) ? (order < 0 && order % 2 !== 0 ? -1 : 1) * besselJ(Math.abs(order), harmonic * xi) : 0;
  // ∫exp(i·n·u), ∫cos nu and i·∫sin nu.
  const wave = (n: number): number => bessel((n - harmonic) / 2);
  const cos = (n: number): number => (wave(n) + wave(-n)) / 2;
  const sin = (n: number): number => (wave(n) - wave(-n)) / 2;
  const ramp = (n: number): number => {
    let sum = 0;
    for (let l = -harmonic - SPARE_ORDERS; l <= harmonic + SPARE_ORDERS; l++) {
      if (2 * l + harmonic !== n) sum += bessel(l) / (2 * l + harmonic - n);
    }
    return sum;
  };
  return {
    cosine: {
      value: cos(1),
      perXi: (-harmonic * (sin(1) + sin(3))) / 2,
      perZeta: (-harmonic * sin(2)) / 2,
      ramp: (ramp(1) + ramp(-1)) / 2,
    },
    one: { value: cos(0), perXi: -harmonic * sin(2), perZeta: -harmonic * sin(1), ramp: ramp(0) },
    sine: -sin(1),
    sineCosine: -sin(2) / 2,
    sineCosinePerZeta: (-harmonic * (cos(1) - cos(3))) / 4,
    sineCosineSquared: -(sin(1) + sin(3)) / 4,
  };
}
