/**
 * Closed forms of the free-electron laser. The gain length and saturation of a real beam are the fits of M. Xie, Proc.
 * PAC 1995, 183, which presume a matched Gaussian beam at the best detuning. Gain lengths are those of the power.
 */
import { besselJ } from "../numerics/bessel.ts";
import { ELECTRON_MASS, ELEMENTARY_CHARGE, SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../numerics/constants.ts";
import type { PlaneParameters, SliceParameters } from "./beam.ts";
import type { Line, LineElement, Undulator } from "./line.ts";

export const ALFVEN_CURRENT: number = (4 * Math.PI * ELECTRON_MASS) / VACUUM_IMPEDANCE;

export type Wiggle = Pick<Undulator, "period" | "aw" | "helical">;

export function resonantWavelength({ period, aw }: Pick<Wiggle, "period" | "aw">, gamma: number): number {
  return (period * (1 + aw * aw)) / (2 * gamma * gamma);
}

export function resonantGamma({ period, aw }: Pick<Wiggle, "period" | "aw">, wavelength: number): number {
  return Math.sqrt((period * (1 + aw * aw)) / (2 * wavelength));
}

/** aw·[JJ] on axis, with its sign. Even harmonics have none, and a helical undulator has only the fundamental. */
export function coupling({ aw, helical }: Pick<Wiggle, "aw" | "helical">, harmonic: number = 1): number {
  if (helical) return harmonic === 1 ? aw : 0;
  if (harmonic % 2 === 0) return 0;
  const order = (harmonic - 1) / 2;
  const xi = (harmonic * aw * aw) / (2 * (1 + aw * aw));
  return aw * (-1) ** order * (besselJ(order, xi) - besselJ(order + 1, xi));
}

export function rmsSize({ emittance, beta }: PlaneParameters, gamma: number): number {
  return Math.sqrt((emittance * beta) / gamma);
}

/** ρ, for a beam of the area 2π·σx·σy. */
function pierceParameter(undulator: Wiggle, { current, gamma, x, y }: SliceParameters): number {
  const ku = (2 * Math.PI) / undulator.period;
  const area = rmsSize(x, gamma) * rmsSize(y, gamma);
  return Math.cbrt(((current / ALFVEN_CURRENT) * coupling(undulator) ** 2) / (8 * area * ku * ku)) / gamma;
}

export interface GainEstimate {
  /** Of the resonance. */
  readonly wavelength: number;
  readonly rho: number;
  /** Of a cold beam without diffraction. */
  readonly gainLength1d: number;
  readonly gainLength: number;
  readonly saturationPower: number;
  /** Of undulator alone, from shot noise and the seed. */
  readonly saturationLength: number;
  /** The seed to which the shot noise amounts. */
  readonly noisePower: number;
}

/** Nothing, for a slice without current or size, or an undulator without field. */
export function estimateGain(
  undulator: Wiggle,
  slice: SliceParameters,
  seedPower: number = 0,
): GainEstimate | undefined {
  const rho = pierceParameter(undulator, slice);
  if (!(rho > 0 && Number.isFinite(rho))) return undefined;
  const { current, gamma, sigmaGamma, x, y } = slice;
  const wavelength = resonantWavelength(undulator, gamma);
  const gainLength1d = undulator.period / (4 * Math.PI * Math.sqrt(3) * rho);
  const divergence = Math.sqrt((x.emittance * y.emittance) / (x.beta * y.beta)) / gamma;
  const d = (gainLength1d * wavelength) / (4 * Math.PI * rmsSize(x, gamma) * rmsSize(y, gamma));
  const e = (4 * Math.PI * gainLength1d * divergence) / wavelength;
  const g = (4 * Math.PI * gainLength1d * sigmaGamma) / (undulator.period * gamma);
  const longer =
    1 +
    0.45 * d ** 0.57 +
    0.55 * e ** 1.6 +
    3 * g ** 2 +
    0.35 * e ** 2.9 * g ** 2.4 +
    51 * d ** 0.95 * g ** 3 +
    5.4 * d ** 0.7 * e ** 1.9 +
    1140 * d ** 2.2 * e ** 2.9 * g ** 3.2;
  const gainLength = gainLength1d * longer;
  const saturationPower = (1.6 * rho * gamma * ELECTRON_MASS * current) / longer ** 2;
  const noisePower = (rho * rho * SPEED_OF_LIGHT * gamma * ELECTRON_MASS * ELEMENTARY_CHARGE) / wavelength;
  // A ninth of the input goes into the growing mode.
  const saturationLength = gainLength * Math.max(0, Math.log((9 * saturationPower) / (noisePower + seedPower)));
  return { wavelength, rho, gainLength1d, gainLength, saturationPower, saturationLength, noisePower };
}

/** Those with a field, in their order along the line. */
export function undulatorsOf({ elements }: Line): (LineElement & Undulator)[] {
  return elements
    .filter((element) => element.kind === "undulator")
    .filter(({ aw, length }) => aw > 0 && length > 0)
    .sort((a, b) => a.start - b.start);
}

/** By how much the light gains on the beam over the whole line, in metres. */
export function slippageOf({ elements, length, gamma }: Line): number {
  let slippage = length / (2 * gamma * gamma);
  for (const element of elements) {
    if (element.kind === "chicane") slippage += element.delay;
    if (element.kind !== "undulator") continue;
    const change = (element.taper ?? 0) * element.length;
    slippage += (element.length * (element.aw * (element.aw + change) + change ** 2 / 3)) / (2 * gamma * gamma);
  }
  return slippage;
}
