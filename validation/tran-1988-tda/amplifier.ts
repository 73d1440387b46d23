/**
 * The amplifier of the paper's Table 1. The paper leaves out the current, the seed's power, the mesh, the wiggler's
 * profile and the meaning of Δγ. The profile here matches the beam, and 200 A is inferred from the published gain.
 */
import type { Engine } from "../../src/compute/engine.ts";
import { type ColdBeam, type LinearGain, linearGain } from "../../src/fel/axisymmetric/linear.ts";
import { AxisymmetricModel, type AxisymmetricOptions } from "../../src/fel/axisymmetric/model.ts";
import type { SliceParameters } from "../../src/fel/beam.ts";
import type { Line, Undulator } from "../../src/fel/line.ts";
import type { Seed } from "../../src/fel/model.ts";
import { type Curve, growthRate, type Maker, type Setting } from "../fel-runs.ts";

const [GAMMA, RADIUS, EMITTANCE, WAVELENGTH] = [100.5, 0.26e-3, 1e-5, 3e-6];

export const RAYLEIGH = 0.03;
export const RINGS: AxisymmetricOptions = { reach: 8e-3, rings: 64, stretch: 4.5 };
export const SEED: Seed = { power: 1e3, phase: 0, waist: Math.sqrt((RAYLEIGH * WAVELENGTH) / Math.PI), waistAt: -0.2 };

export function wiggler(length: number = 5, changes: Partial<Undulator> = {}): Line {
  const element: Undulator = {
    kind: "undulator",
    period: 0.03,
    aw: 1,
    helical: true,
    focusing: [0.5, 0.5],
    ...changes,
  };
  return { elements: [{ ...element, name: "W", start: 0, length }], length, gamma: GAMMA, wavelength: WAVELENGTH };
}

/** The ellipsoid's half axes are √6 times its rms values. */
const PLANE = { emittance: EMITTANCE / 6, beta: (GAMMA * RADIUS ** 2) / EMITTANCE, alpha: 0 };
export const SLICE: SliceParameters = { current: 200, gamma: GAMMA, sigmaGamma: 0.3, x: PLANE, y: PLANE };

export const AMPLIFIER: Setting = {
  line: wiggler(),
  slice: SLICE,
  loading: { particles: 4096, beamlet: 4, sequence: "hammersley", transverse: "ellipsoid" },
  harmonics: [{ harmonic: 1, seed: () => SEED }],
  step: 0.05,
};

const RIGID = { emittance: PLANE.emittance * 1e-8, beta: PLANE.beta * 1e8, alpha: 0 };

/** What the linear model presumes: no spreads, no betatron motion, and a small signal. */
export const COLD: Setting = {
  ...AMPLIFIER,
  line: wiggler(3.5, { focusing: [0, 0] }),
  slice: { ...SLICE, sigmaGamma: 0, x: RIGID, y: RIGID },
  harmonics: [{ harmonic: 1, seed: () => ({ ...SEED, power: 1e-6 }) }],
};

export function rings(changes: Partial<AxisymmetricOptions> = {}): Maker {
  return (engine, arena, problem) => new AxisymmetricModel(engine, arena, problem, { ...RINGS, ...changes });
}

export function linear(
  engine: Engine,
  profile: "flat" | "parabolic",
  line: Line = wiggler(),
  step: number = 0.05,
): LinearGain {
  const beam: ColdBeam = {
    current: 200,
    gamma: GAMMA,
    size: RADIUS / (profile === "flat" ? 2 : Math.sqrt(6)),
    profile,
  };
  return linearGain(engine, { ...RINGS, line, beam, seed: { ...SEED, power: 1e-6 }, step });
}

/** In dB/m. */
export function gain(curve: Curve, from: number, to: number): number {
  return 10 * Math.LOG10E * growthRate(curve, from, to);
}
