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

/** Student's t for 99 % and eight results. */
const COVERAGE = 3.5;
export const OTHER_SEEDS = 7;

/**
 * Of the second of these results: at ½, 1 and 2 times the particles, and then with the other seeds. Seeds show the
 * scatter. Only the count shows a bias, such as the heating by noise, which falls as one over it.
 */
export function samplingError([, middle, fine, ...reseeded]: readonly number[]): ErrorBar {
  const samples = [middle, ...reseeded];
  const mean = samples.reduce((sum, sample) => sum + sample) / samples.length;
  const scatter =
    COVERAGE * Math.sqrt(samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / reseeded.length);
  const bias = 2.5 * Math.abs(fine - middle);
  return { error: Math.hypot(scatter, bias), order: scatter > bias ? 0.5 : 1 };
}
