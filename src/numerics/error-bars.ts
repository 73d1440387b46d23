/** The error of a result, from how it changes as one setting is doubled. */

export interface ErrorBar {
  readonly error: number;
  /** The error falls as the setting to this power. */
  readonly order: number;
}

/**
 * Of the middle one of three results at ½, 1 and 2 times the resolution: the grid convergence index of P. J. Roache,
 * J. Fluids Eng. 116, 405 (1994). Results that do not settle evenly get his larger factor of safety, and order 1.
 */
export function discretisationError([coarse, middle, fine]: readonly number[]): ErrorBar {
  const [before, after] = [middle - coarse, fine - middle];
  const ratio = before / after;
  if (!(ratio >= 1.5)) return { error: 3 * Math.max(Math.abs(before), Math.abs(after)), order: 1 };
  // No method here is above second order, so a larger ratio is luck.
  const credible = Math.min(ratio, 4);
  return { error: (1.25 * Math.abs(before)) / (credible - 1), order: Math.log2(credible) };
}

/** Three standard deviations of the second of several results, at ½, 1, 2, … times the particles. */
export function samplingError(results: readonly number[]): ErrorBar {
  // A sample differs from one that holds it and as much again by 1/√2 of its own deviation.
  const variances = results.slice(1).map((result, i) => 2 ** i * (result - results[i]) ** 2);
  return { error: 3 * Math.sqrt(variances.reduce((sum, variance) => sum + variance) / variances.length), order: 0.5 };
}
