/** The factors of the heat sum along one axis, as each kernel takes them. Lengths are in units of the smallest spacing. */
import type { Kernel } from "../problem.ts";
import type { Factor } from "./heat-sum.ts";

export interface AxisKernel {
  readonly kernel: Kernel;
  readonly spacing: number;
  readonly smoothing: number;
  /** Whether to give the derivative along this axis. */
  readonly odd: boolean;
  /** The mean of exp(−v²) over a cell of the given width about u. */
  cellMean(u: number, width: number): number;
}

/** A Gaussian of this rms in spacings has no content above the mesh's highest frequency, to rounding. */
const RESOLVED = 2.8;

/** A narrower one has died out after this many spacings, so an axis that is padded as far does not wrap it round. */
export const SPECTRAL_REACH = 32;

/**
 * The spectral kernel takes a narrow Gaussian by its exact transform, and a wide one by its samples up to the size of
 * the domain. So each is truncated along each axis alone, and no aspect ratio needs more padding.
 */
export function isSampled(factor: Factor, { kernel, spacing }: AxisKernel): boolean {
  if (factor.kind === "heat" && kernel === "spectral") return 2 * factor.time >= (RESOLVED * spacing) ** 2;
  return true;
}

/** At the wavenumber k. */
export function transformOf(factor: Factor, k: number, odd: boolean): number {
  const value =
    factor.kind === "heat" ? (k * k) ** factor.laplacians * Math.exp(-k * k * factor.time) : Number(k === 0);
  return odd ? k * value : value;
}

function heatKernel(x: number, time: number, derivatives: number): number {
  const rate = 1 / (2 * Math.sqrt(time));
  const u = rate * x;
  if (u * u > 80) return 0;
  // Hermite's recurrence.
  let [previous, value] = [0, (rate / Math.sqrt(Math.PI)) * Math.exp(-u * u)];
  for (let n = 0; n < derivatives; n++) [previous, value] = [value, -2 * rate * (u * value + n * rate * previous)];
  return value;
}

/** The mean of (x + ξ)^power, with ξ spread as the kernel spreads a source. */
function smoothedPower(x: number, power: number, { kernel, spacing, smoothing }: AxisKernel): number {
  let sum = 0;
  for (let j = 0, binomial = 1, gaussian = 1; j <= power; j += 2) {
    sum += binomial * x ** (power - j) * (kernel === "integrated" ? (spacing / 2) ** j / (j + 1) : gaussian);
    binomial *= ((power - j) * (power - j - 1)) / ((j + 1) * (j + 2));
    gaussian *= 2 * smoothing * (j + 1);
  }
  return sum;
}

/** The weight of a source `offset` ≥ 0 points away. */
export function sampleOf(factor: Factor, offset: number, axis: AxisKernel): number {
  const { spacing: h, odd } = axis;
  const x = offset * h;
  if (factor.kind === "origin") return Number(offset === 0 && !odd);
  if (factor.kind === "power")
    return h * (odd ? factor.power * smoothedPower(x, factor.power - 1, axis) : smoothedPower(x, factor.power, axis));
  const { time, laplacians } = factor;
  if (axis.kernel !== "integrated") return h * (-1) ** laplacians * heatKernel(x, time, 2 * laplacians + Number(odd));
  if (odd) return heatKernel(x - h / 2, time, 0) * Math.expm1((-x * h) / (2 * time));
  const width = h / (2 * Math.sqrt(time));
  return (width / Math.sqrt(Math.PI)) * axis.cellMean(offset * width, width);
}
