/** The multipole source against the radiation integral, and whole runs with it and the generalised pusher. */
import type { Engine } from "../../src/compute/engine.ts";
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import type { CartesianOptions } from "../../src/fel/cartesian/options.ts";
import { emptyBeam } from "../../src/fel/loading/load.ts";
import { ELECTRON_MASS } from "../../src/numerics/constants.ts";
import { loadBeam } from "../gaussian-slices.ts";
import { farFieldPower } from "./far-field.ts";
import { EMITTANCE, GAMMA, PERIOD, SIGMA, SPREAD, undulator, WAVELENGTH } from "./figure-one.ts";

export const REFINED = { pusher: "generalised", source: "multipole" } as const;
const STEADY = { slices: 1, start: 0, spacing: WAVELENGTH, timeDependent: false };
const PHASES = 8;

/** The share of a field's power that is odd in x. */
function oddShare(field: Float64Array, points: number): number {
  let [odd, all] = [0, 0];
  field.forEach((value, i) => {
    odd += ((value - field[i + 2 * (points - 1 - 2 * ((i >> 1) % points))]) / 2) ** 2;
    all += value ** 2;
  });
  return odd / all;
}

/** A cold, bunched Gaussian beam, too faint to feel its light: the solver's power over that of the radiation integral. */
export function rigidPowerRatio(engine: Engine, harmonic: number, periods: number = 20): number {
  const rigid = { gamma: GAMMA, current: 1e-3, bunching: 0.1, sigma: SIGMA };
  const { line, wiggler } = undulator(periods, 0);
  // A particle in the middle of each cell, out to four times the rms size.
  const [side, cell] = [64, SIGMA / 8];
  const grid = { points: 129, halfWidth: 64 * cell };
  return engine.withArena((arena) => {
    const beam = emptyBeam(arena, STEADY, PHASES, () => PHASES * side ** 2);
    for (let i = 0; i < PHASES * side ** 2; i++) {
      const site = Math.floor(i / PHASES);
      const [x, y] = [site % side, Math.floor(site / side)].map((index) => (index - (side - 1) / 2) * cell);
      const theta = (2 * Math.PI * (i % PHASES)) / PHASES;
      const share = (Math.exp(-(x * x + y * y) / (2 * SIGMA ** 2)) * cell ** 2) / (2 * Math.PI * SIGMA ** 2 * PHASES);
      [beam.gamma[i], beam.theta[i], beam.x[i], beam.y[i]] = [GAMMA, theta, x, y];
      beam.weight[i] = rigid.current * share * (1 + 2 * rigid.bunching * Math.cos(harmonic * theta));
    }
    const harmonics = [...new Set([1, harmonic])].map((harmonic) => ({ harmonic }));
    const model = new CartesianModel(engine, arena, { line, beam, harmonics, step: 2 * PERIOD }, { grid, ...REFINED });
    while (model.step());
    return model.pulses()[harmonics.length - 1].power[0] / farFieldPower(wiggler, periods, rigid, harmonic);
  });
}

export interface Amplified {
  /** Of the first three harmonics at the exit, in W. */
  readonly powers: readonly number[];
  /** The largest difference of the light's gain and the beam's loss, over the largest gain. */
  readonly imbalance: number;
  /** Of the second harmonic's power at the exit. */
  readonly odd: number;
}

/** The beam of figure 1 at 500 A takes a seed of 1 MW to saturation. */
export function amplify(engine: Engine, options: Partial<CartesianOptions>, particles: number = 16384): Amplified {
  const plane = { emittance: EMITTANCE, beta: (GAMMA * SIGMA ** 2) / EMITTANCE, alpha: 0 };
  const slice = { current: 500, gamma: GAMMA * 1.001, sigmaGamma: GAMMA * SPREAD, x: plane, y: plane };
  const seed = { power: 1e6, phase: 0, waist: 2 * SIGMA, waistAt: 0 };
  const grid = { points: 61, halfWidth: 10 * SIGMA };
  return engine.withArena((arena) => {
    const beam = loadBeam(engine, arena, STEADY, WAVELENGTH, () => slice, { particles, beamlet: PHASES });
    const harmonics = [{ harmonic: 1, seed: () => seed }, { harmonic: 2 }, { harmonic: 3 }];
    const problem = { line: undulator(220).line, beam, harmonics, step: 2 * PERIOD };
    const model = new CartesianModel(engine, arena, problem, { grid, ...options });
    const powers = (): number[] => model.pulses().map(({ power }) => power[0]);
    const light = (): number => powers().reduce((sum, power) => sum + power);
    const carried = (): number =>
      beam.weight.reduce((sum, weight, i) => sum + weight * beam.gamma[i] * ELECTRON_MASS, 0);
    const [seeded, entering] = [light(), carried()];
    let [worst, most] = [0, 0];
    while (model.step()) {
      const gain = light() - seeded;
      worst = Math.max(worst, Math.abs(entering - carried() - gain));
      most = Math.max(most, gain);
    }
    return { powers: powers(), imbalance: worst / most, odd: oddShare(model.field(1, 0), grid.points) };
  });
}
