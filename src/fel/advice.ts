/** What can be said of a run before it starts: the gain to expect, and why there may be none. */

import type { Origin, Warning } from "../errors.ts";
import { rounded } from "../numerics/rounding.ts";
import { electronsIn, type SliceParameters, type Window } from "./beam.ts";
import type { Line } from "./line.ts";
import type { Loading } from "./loading/options.ts";
import { meanBeta } from "./matching.ts";
import { estimateGain, type GainEstimate, resonantGamma, slippageOf, undulatorsOf } from "./theory.ts";

/** Ming Xie's estimate for the first undulator, with the beta functions that the slice has on average along the line. */
export function estimateLine(line: Line, slice: SliceParameters, seedPower: number = 0): GainEstimate | undefined {
  const [first] = undulatorsOf(line);
  if (!first) return undefined;
  const beta = meanBeta(line, slice, slice.gamma);
  const mean = { ...slice, x: { ...slice.x, beta: beta.x }, y: { ...slice.y, beta: beta.y } };
  return estimateGain(first, mean, seedPower);
}

/**
 * For the slice that should lase best. It is on resonance if any undulator is tuned to it, at the line's wavelength or at
 * one of `harmonics`: to within 3ρ, the energy spread, or the bandwidth of a short undulator.
 */
export function resonanceWarnings(
  line: Line,
  slice: SliceParameters,
  origin?: Origin,
  harmonics: readonly number[] = [1],
): Warning[] {
  const undulators = undulatorsOf(line);
  if (undulators.length === 0) return [];
  const periods = undulators.reduce((sum, { length, period }) => sum + length / period, 0);
  const width = Math.max(
    3 * (estimateLine(line, slice)?.rho ?? 0),
    (2 * slice.sigmaGamma) / slice.gamma,
    0.5 / periods,
  );
  const tunings = undulators.flatMap((undulator) =>
    harmonics.map((harmonic) => {
      const gamma = resonantGamma(undulator, line.wavelength / harmonic);
      return { name: undulator.name, gamma, wavelength: line.wavelength / harmonic, offset: slice.gamma / gamma - 1 };
    }),
  );
  const { name, gamma, wavelength, offset } = tunings.reduce((a, b) =>
    Math.abs(b.offset) < Math.abs(a.offset) ? b : a,
  );
  if (Math.abs(offset) <= width) return [];
  const message =
    `the beam is off resonance: its γ of ${rounded(slice.gamma, 6)} is ${rounded(100 * Math.abs(offset))} % ` +
    `${offset > 0 ? "above" : "below"} the ${rounded(gamma, 6)} at which ${name} radiates at ` +
    `${rounded(wavelength, 6).toExponential()} m, and gain needs it within about ${rounded(100 * width, 2)} %. ` +
    "Change the energy, the wavelength or the undulator's strength";
  return [{ code: "fel-off-resonance", message, ...origin }];
}

/** Not for a periodic window, which loses no light. */
export function slippageWarnings(line: Line, window: Window, origin?: Origin): Warning[] {
  const [length, slippage] = [window.slices * window.spacing, slippageOf(line)];
  if (!window.timeDependent || length >= slippage) return [];
  const message =
    `the window of ${rounded(length).toExponential()} m is shorter than the slippage of ` +
    `${rounded(slippage).toExponential()} m, so light leaves it before the end of the line. Lengthen the window`;
  return [{ code: "fel-short-window", message, ...origin }];
}

/** Shifted phases cannot be noisier than random ones, so they need an electron for each particle. */
export function noiseWarnings(loading: Loading, window: Window, peakCurrent: number, origin?: Origin): Warning[] {
  const { particles, noise = "phases", layout } = loading;
  const electrons = electronsIn(peakCurrent, window.spacing);
  if (
    !window.timeDependent ||
    noise !== "phases" ||
    layout === "electrons" ||
    !(electrons > 0 && electrons < particles)
  )
    return [];
  const message =
    `the fullest slice has ${rounded(electrons)} electrons but ${particles} particles, so its shot noise is too weak. ` +
    "Take fewer particles, longer slices or one particle for each electron";
  return [{ code: "fel-few-electrons", message, ...origin }];
}
