/** The undulator and the beam of the paper's figure 1. */
import type { Line } from "../../src/fel/line.ts";
import type { Wiggler } from "./exact.ts";

export const GAMMA = 1000;
export const SPREAD = 2e-4;
export const SIGMA = 56e-6;
export const EMITTANCE = 0.6e-6;
export const PERIOD = 0.025;
const K = 1.5;
export const WAVELENGTH: number = (PERIOD * (1 + K ** 2 / 2)) / (2 * GAMMA ** 2);

/** `focusing` is (kx/ku)², and also (ky/ku)². */
export function undulator(periods: number, focusing: number = 0.5): { line: Line; wiggler: Wiggler } {
  const length = periods * PERIOD;
  const ku = (2 * Math.PI) / PERIOD;
  const across = ku * Math.sqrt(focusing);
  const shape = { period: PERIOD, aw: K / Math.SQRT2, helical: false, focusing: [focusing, focusing] } as const;
  return {
    line: {
      elements: [{ kind: "undulator", name: "undulator", start: 0, length, ...shape }],
      length,
      gamma: GAMMA,
      wavelength: WAVELENGTH,
    },
    wiggler: { K, ku, kx: across, ky: across, k: (2 * Math.PI) / WAVELENGTH },
  };
}
