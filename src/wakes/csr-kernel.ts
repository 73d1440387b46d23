/**
 * The CSR field of a point charge on a line, without its space charge: E. L. Saldin, E. A. Schneidmiller and
 * M. V. Yurkov, Nucl. Instrum. Methods A 398, 373 (1997).
 *
 * Paths are in units of R/γ. Since it radiated, the source went y before the bend and ψ in it, and the observer is x
 * past its end. The source is u·R/γ³ behind the observer. I(u) is the integral of the wake from 0 to u, in units of
 * γ/(4πε₀R). It is continuous, and 0 for u ≤ x/2, where the source radiated after the bend.
 */

/** ψ for source and observer in the bend: the root of ψ/2 + ψ³/24 = u. */
export function steadyAngle(u: number): number {
  return 4 * Math.sinh(Math.asinh(1.5 * u) / 3);
}

/** I for source and observer in the bend. */
export function steadyIntegral(psi: number): number {
  const square = psi * psi;
  return ((-4 * psi) / (square + 4)) * ((square + 8) / (square + 12));
}

/** dI/du for source and observer in the bend: the wake in units of γ⁴/(4πε₀R²). */
export function steadyWake(psi: number): number {
  const square = psi * psi;
  return (32 * (((square + 8) * square - 16) * square - 384)) / ((square + 4) ** 3 * (square + 12) ** 2);
}

/** u − x/2 for a source in the bend. It rises with ψ, and is convex. */
export function slippage(psi: number, x: number): number {
  return psi * (0.5 + (psi * psi * (psi + 4 * x)) / (24 * (psi + x)));
}

/** The ψ of a given slippage, by Newton's method from `guess`. Convexity makes it converge from either side. */
export function exitAngle(target: number, x: number, guess: number, upperBound: number): number {
  for (let psi = guess; ; ) {
    const q = x / (psi + x);
    const twelfth = (psi * psi) / 12;
    const step = (psi * (0.5 + twelfth * (0.5 + 1.5 * q)) - target) / (0.5 + 1.5 * twelfth * (1 + q) ** 2);
    psi = Math.min(psi - step, upperBound);
    // The error left is the square of the step.
    if (!(Math.abs(step) > 1e-8 * psi)) return psi;
  }
}

/** y for a source before a bend of angle φ, whose u exceeds that of the entrance by `excess`. */
export function approach(excess: number, phi: number, x: number): number {
  const path = phi + x;
  const lead = (phi * (x + phi / 2)) ** 2 / path;
  // The positive root of y² + 2by − c = 0.
  const b = (path + lead) / 2 - excess;
  const c = 2 * excess * path;
  const root = Math.sqrt(b * b + c);
  return b > 0 ? c / (b + root) : root - b;
}

/** 2u/(y + ψ + x) − 1, from the shares of the path that lie before, in and after the bend. */
function detour(psi: number, before: number, inside: number, after: number): number {
  return (psi * psi * (inside * (inside + 4 * after) + 4 * before * (inside + 3 * after))) / 12;
}

/**
 * I for any source. The usual form 1/u − 2(a + ψd)/(a² + d²), with a = y + ψ + x and d = ψx + ψ²/2, cancels for small ψ
 * and for large y. Over a common denominator, all its terms have one sign.
 */
export function transientIntegral(y: number, psi: number, x: number): number {
  const perPath = 1 / (y + psi + x);
  const before = y * perPath;
  const inside = psi * perPath;
  const after = x * perPath;
  const k = detour(psi, before, inside, after);
  const d = psi * (after + inside / 2);
  const near = (psi * (inside * (2 * inside + 5 * after) + before * (5 * inside + 12 * after))) / 6;
  return (-2 * inside * (near + d * k)) / ((1 + k) * (1 + d * d));
}

/** The integral of I from 0 to u, for any source. */
export function secondIntegral(y: number, psi: number, x: number): number {
  const perPath = 1 / (y + psi + x);
  const share = psi / (psi + x);
  // ln(1 + ψ/x)/share − 1, which cancels for a small share.
  let excess = 0;
  if (share < 0.01) for (let n = 9; n >= 2; n--) excess = (excess + 1 / n) * share;
  else if (share < 1) excess = Math.log1p(psi / x) / share - 1;
  const inBend = Math.log1p(detour(psi, y * perPath, psi * perPath, x * perPath)) - (psi * psi) / 4;
  return inBend + (x * x * share * excess) / 2 - share * psi * (x + psi / 2) * y * perPath;
}
