/** A laser at 13.5 nm that runs in a moment, for the tests of what is recorded. */
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import { resonantGamma } from "../../src/fel/theory.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";

export const WAVELENGTH = 13.5e-9;
const undulator = { kind: "undulator", period: 0.0273, aw: 0.9, helical: false, focusing: [0.5, 0.5] };
const gamma = resonantGamma(undulator, WAVELENGTH);
const plane = { emittance: 1.5e-6, beta: 9.2, alpha: 0 };
export const SLICE = { current: 1500, gamma, sigmaGamma: 0.4, x: plane, y: plane };

export function smallLaser(engine, arena, settings = {}) {
  const { length = 1.092, slices = 1, particles = 64, points = 21, halfWidth = 1e-3, harmonics = [1] } = settings;
  const line = { elements: [{ ...undulator, name: "U", start: 0, length }], length, gamma, wavelength: WAVELENGTH };
  const window = { slices, start: 0, spacing: (slices > 1 ? 10 : 1) * WAVELENGTH, timeDependent: slices > 1 };
  const beam = loadBeam(engine, arena, window, WAVELENGTH, () => SLICE, { particles, beamlet: 8, noise: "none" });
  const seed = (s) => ({ power: 1e6, phase: 0, waist: 250e-6, waistAt: 0, ...settings.seed?.(s) });
  const lights = harmonics.map((harmonic) => ({ harmonic, seed: harmonic === 1 ? seed : undefined }));
  const problem = { line, beam, harmonics: lights, step: settings.step ?? 0.273 };
  return { line, model: new CartesianModel(engine, arena, problem, { grid: { points, halfWidth } }) };
}
