/** Harmonics 2 and 3 of a seeded laser, from the resolved wiggle and from the next order of its mean. */
import type { Engine } from "../src/compute/engine.ts";
import { CartesianModel } from "../src/fel/cartesian/model.ts";
import { SpectralModel } from "../src/fel/spectral/model.ts";
import type { Check } from "./check.ts";
import { problemOf, type Setting } from "./fel-runs.ts";

const GAMMA = 391.39;
const PERIOD = 0.028;
const LENGTH: number = 30 * PERIOD;
/** Nine times the wiggle's amplitude, in which the averaged model is an expansion. */
const SIZE = 200e-6;
const REACH: number = 8 * SIZE;
const MODES = 12;

function seeded(particles: number): Setting {
  const plane = { emittance: 1e-6, beta: (GAMMA * SIZE ** 2) / 1e-6, alpha: 0 };
  const undulator = { period: PERIOD, aw: 1.95 / Math.SQRT2, helical: false, focusing: [0, 0] } as const;
  return {
    line: {
      elements: [{ kind: "undulator", ...undulator, name: "U", start: 0, length: LENGTH }],
      length: LENGTH,
      gamma: GAMMA,
      wavelength: 265.151e-9,
    },
    harmonics: [
      { harmonic: 1, seed: () => ({ power: 2e7, phase: 0, waist: 3 * SIZE, waistAt: 0 }) },
      { harmonic: 2 },
      { harmonic: 3 },
    ],
    step: PERIOD,
    slice: { current: 110, gamma: GAMMA, sigmaGamma: 1e-4 * GAMMA, x: plane, y: plane },
    loading: { particles, beamlet: 8 },
  };
}

/** The power of each harmonic in the round modes, and then in the odd ones. */
function spectralPowers(engine: Engine): number[] {
  const basis = { kind: "bessel", reach: REACH, modes: MODES, symmetries: ["round", "odd-x"] } as const;
  return engine.withArena((arena) => {
    const problem = problemOf(engine, arena, seeded(16384));
    const model = new SpectralModel(engine, arena, problem, { basis, stepsPerPeriod: 20, bandwidth: 0 });
    while (model.step());
    const { amplitudes } = model.save();
    return Array.from({ length: 6 }, (_, part) =>
      amplitudes.subarray(2 * MODES * part, 2 * MODES * (part + 1)).reduce((sum, value) => sum + value ** 2, 0),
    );
  });
}

/** Each beamlet radiates harmonic 2 into all modes of the grid, so the cells are few and the beamlets many. */
function averagedPowers(engine: Engine): number[] {
  return engine.withArena((arena) => {
    const model = new CartesianModel(engine, arena, problemOf(engine, arena, seeded(131072)), {
      grid: { points: 64, halfWidth: REACH },
      diffraction: "fft",
      pusher: "generalised",
      source: "multipole",
    });
    while (model.step());
    return model.pulses().map(({ power }) => power[0]);
  });
}

/** The round part of harmonic 2 is the ripple within a period, which the averaged model leaves out. */
export function harmonicsAgainstGrid(engine: Engine): Check[] {
  const [first, , , second, third] = spectralPowers(engine);
  const averaged = averagedPowers(engine);
  return [first, second, third].map((computed, i) => ({
    name: `harmonic ${i + 1}, Bessel against the grid with multipoles, W`,
    expected: averaged[i],
    computed,
    tolerance: (i === 0 ? 0.01 : 0.02) * averaged[i],
  }));
}
