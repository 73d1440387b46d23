/** The energy-conserving step in 3D, on a beam whose Rayleigh length is a few gain lengths. */
import type { Engine } from "../../src/compute/engine.ts";
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import type { CartesianOptions } from "../../src/fel/cartesian/options.ts";
import type { FelModel } from "../../src/fel/model.ts";
import { below, type Check } from "../check.ts";
import { loadBeam } from "../gaussian-slices.ts";
import { areaFor, CURRENT, energyDrift, GAMMA, orderOf, problemOf, WAVELENGTH } from "./scaled.ts";

const RHO = 2e-3;
const SIZE: number = Math.sqrt(areaFor(RHO) / (2 * Math.PI));
const BETA = 8;
const PLANE = { emittance: (GAMMA * SIZE ** 2) / BETA, beta: BETA, alpha: 0 } as const;

function withCartesian<Result>(
  engine: Engine,
  { step, length, slices }: { step: number; length: number; slices: number },
  options: Partial<CartesianOptions>,
  use: (model: FelModel) => Result,
): Result {
  return engine.withArena((arena) => {
    const problem = problemOf(arena, { rho: RHO, step, length, seed: 0.1 });
    const window = { slices, start: 0, spacing: 50 * WAVELENGTH, timeDependent: slices > 1 };
    const slice = { current: CURRENT, gamma: GAMMA, sigmaGamma: 0.1, x: PLANE, y: PLANE };
    const beam = loadBeam(engine, arena, window, WAVELENGTH, () => slice, { particles: 259, beamlet: 7 });
    const grid = { points: 32, halfWidth: 10 * SIZE };
    const harmonics = [...problem.harmonics, { harmonic: 3 }];
    const setup = { grid, integrator: "energy-conserving", diffraction: "fft", ...options } as const;
    return use(new CartesianModel(engine, arena, { ...problem, beam, harmonics }, setup));
  });
}

export function cartesianConservation(engine: Engine): Check[] {
  const drift = (name: string, step: number, slices: number, options: Partial<CartesianOptions> = {}): Check =>
    below(
      `L1 energy drift in 3D, ${name}`,
      withCartesian(engine, { step, length: 8, slices }, options, (model) => energyDrift(model, RHO)),
      1e-12,
    );
  return [
    drift("step 0.2", 0.2, 1),
    drift("step 1", 1, 1),
    drift("open window", 0.5, 4),
    drift("periodic window, ADI", 0.5, 4, { periodic: true, diffraction: "adi" }),
    drift("copied slices, shared weights", 0.5, 4, { slippage: "copy", sharedWeights: true, diffraction: "adi" }),
  ];
}

export function cartesianAccuracy(engine: Engine): Check[] {
  const powers = (step: number, options: Partial<CartesianOptions> = {}): number[] =>
    withCartesian(engine, { step, length: 8, slices: 1 }, options, (model) => {
      const history: number[] = [];
      for (let n = 1; model.step(); n++) if (n % Math.round(0.4 / step) === 0) history.push(model.pulses()[0].power[0]);
      return history;
    });
  const runs = [0.4, 0.2, 0.1].map((step) => powers(step));
  const errors = powers(0.1, { integrator: "rk4" }).map((power, n) => Math.abs(runs[2][n] / power - 1));
  return [
    { name: "Order of the power in 3D", expected: 2, computed: orderOf(runs), tolerance: 0.15 },
    below("Power in 3D against Runge-Kutta, step 0.1", Math.max(...errors), 0.01),
  ];
}
