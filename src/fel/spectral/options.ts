/** The settings of the spectral model, what it refuses, and the rules for its spectral window. */
import type { Window } from "../beam.ts";
import type { Line } from "../line.ts";
import type { Step } from "../steps.ts";
import { resonantWavelength, undulatorsOf } from "../theory.ts";
import type { BasisOptions } from "./basis.ts";

export interface SpectralOptions {
  readonly basis: BasisOptions;
  /** The whole width of the band about each harmonic, over the fundamental. The slices' spacing limits it. */
  readonly bandwidth: number;
  readonly stepsPerPeriod: number;
  /** Whether the light keeps its second derivative in z. */
  readonly secondOrder?: boolean;
  /** Whether light that leaves the head of the window enters at its tail. */
  readonly periodic?: boolean;
  /** Whether particles start at their own places in a band's envelope. If not, a beamlet is silent in the whole band. */
  readonly coherentEmission?: boolean;
}

/** The period of the light along the bunch, in slices, and the odd number of frequencies in a band. */
export interface Box {
  readonly slices: number;
  readonly frequencies: number;
}

/** In wavelengths, for particles that fall behind the window. */
const MARGIN = 8;
/** The gain reaches about this many ρ to each side of the resonance, with the sidebands after saturation. */
const GAIN_REACH = 8;

/** Unless it is periodic, the box has room for all light that leaves the window, so none returns. */
export function boxOf(
  line: Line,
  steps: readonly Step[],
  window: Window,
  options: Pick<SpectralOptions, "bandwidth" | "periodic">,
): Box {
  if (!window.timeDependent) return { slices: 1, frequencies: 1 };
  const waves = window.spacing / line.wavelength;
  const slippage = steps.reduce((sum, step) => sum + slippageIn(step), MARGIN);
  const slices = window.slices + (options.periodic ? 0 : Math.ceil(slippage / waves));
  const side = Math.min(Math.ceil((options.bandwidth * slices * waves) / 2 - 1e-9), Math.floor((slices - 1) / 2));
  return { slices, frequencies: 2 * side + 1 };
}

/** In wavelengths, against a particle that keeps its phase. */
export function slippageIn({ undulator, length, slippage }: Step): number {
  return undulator ? length / undulator.period : slippage;
}

/** How far the resonance of the first undulator is from the middle of the nearest band, over the fundamental. */
export function detuningOf(line: Line, gamma: number, harmonics: readonly number[]): number {
  const ratio = line.wavelength / resonantWavelength(undulatorsOf(line)[0], gamma);
  return Math.min(...harmonics.map((harmonic) => Math.abs(ratio - harmonic)));
}

/** The paper's (27), widened for a short undulator, and for the shortest rms length of the beam or the seed. */
export function naturalBandwidth(line: Line, rho: number, detuning: number, shortest: number): number {
  const periods = undulatorsOf(line).reduce((sum, { length, period }) => sum + length / period, 0);
  return 2 * (detuning + Math.max(GAIN_REACH * rho, 2 / periods, (0.75 * line.wavelength) / shortest));
}

/** The largest transverse wavenumber: by (27), and so that the modes resolve the least rms size of beam or seed. */
export function naturalWavenumber(line: Line, rho: number, size: number): number {
  const { period } = undulatorsOf(line)[0];
  return Math.max(2 * Math.PI * Math.sqrt((2 * GAIN_REACH * rho) / (line.wavelength * period)), 2 / size);
}

/** Fewer steps take a harmonic of the wiggle for the resonant one. */
export function fewestSteps(highestHarmonic: number): number {
  return 4 * highestHarmonic + 4;
}

export function polarisationFault(line: Line): string | undefined {
  const [first, ...others] = undulatorsOf(line);
  const other = others.find(({ helical }) => helical !== first.helical);
  return (
    other && `the spectral model follows one polarisation, but only one of ${first.name} and ${other.name} is helical`
  );
}
