/** The beam and undulator of Fig. 1 at 500 A, as a problem for the 3D solver. */
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import type { SliceParameters } from "../../src/fel/beam.ts";
import { CartesianModel, type CartesianSetup } from "../../src/fel/cartesian/model.ts";
import type { LineElement } from "../../src/fel/line.ts";
import type { FelModel, FelProblem, Harmonic, Seed } from "../../src/fel/model.ts";
import { resonantWavelength } from "../../src/fel/theory.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { loadBeam } from "../gaussian-slices.ts";

export const GAMMA = 1000;
export const PERIOD = 0.025;
const WIGGLE = { period: PERIOD, aw: 1.5 / Math.SQRT2, helical: false, focusing: [0.5, 0.5] } as const;
export const WAVELENGTH: number = resonantWavelength(WIGGLE, GAMMA);
export const MATCHED_BETA: number = (GAMMA * PERIOD) / (2 * Math.PI * WIGGLE.aw * Math.SQRT1_2);
export const SEED: Seed = { power: 1e4, phase: 0, waist: 150e-6, waistAt: 0 };

export interface Run extends Partial<CartesianSetup>, Pick<FelProblem, "energyChange"> {
  readonly length: number;
  /** Default: one undulator. */
  readonly elements?: readonly LineElement[];
  /** In periods. */
  readonly step?: number;
  readonly slices?: number;
  /** Of the slices, in wavelengths. */
  readonly spacing?: number;
  readonly particles?: number;
  readonly beamlet?: number;
  readonly slice?: Partial<SliceParameters>;
  readonly harmonics?: readonly Harmonic[];
}

export function undulator(start: number, length: number): LineElement {
  return { kind: "undulator", name: "U", start, length, ...WIGGLE };
}

/** The beam is quiet, and alike in all slices. */
export function modelOf(engine: Engine, arena: Arena, run: Run): CartesianModel {
  const { length, elements = [undulator(0, length)], step = 4, slices = 1, spacing = 1, particles = 256 } = run;
  const { beamlet = 8, harmonics = [{ harmonic: 1, seed: (): Seed => SEED }] } = run;
  const plane = { emittance: 0.6e-6, beta: MATCHED_BETA, alpha: 0 };
  const slice = { current: 500, gamma: GAMMA, sigmaGamma: 0.2, x: plane, y: plane, ...run.slice };
  const window = { slices, start: 0, spacing: spacing * WAVELENGTH, timeDependent: slices > 1 };
  const beam = loadBeam(engine, arena, window, WAVELENGTH, () => slice, { particles, beamlet, noise: "none" });
  for (const values of [beam.gamma, beam.theta, beam.x, beam.px, beam.y, beam.py]) {
    for (let i = 1; i < slices; i++) values.copyWithin(i * particles, 0, particles);
  }
  const line = { elements, length, gamma: GAMMA, wavelength: WAVELENGTH };
  const grid = { points: 21, halfWidth: 5e-4 };
  const problem = { line, beam, harmonics, step: step * PERIOD, energyChange: run.energyChange };
  return new CartesianModel(engine, arena, problem, { grid, ...run });
}

export function finish<Model extends FelModel>(model: Model): Model {
  while (model.step());
  return model;
}

/** Summed over slices and harmonics, with what has escaped, in W. */
export function lightPower(model: FelModel): number {
  const inside = model.pulses().reduce((sum, { power }) => power.reduce((a, b) => a + b, sum), 0);
  return inside + (model.escaped * SPEED_OF_LIGHT) / model.beam.window.spacing;
}

/** Runs to the end, and gives the beam's loss over the light's gain, less 1. */
export function imbalance(model: FelModel): number {
  const { gamma, weight } = model.beam;
  const beamPower = (): number => ELECTRON_MASS * gamma.reduce((sum, g, i) => sum + (g - GAMMA) * weight[i], 0);
  const [beam, light] = [beamPower(), lightPower(model)];
  finish(model);
  return (beam - beamPower()) / (lightPower(model) - light) - 1;
}
