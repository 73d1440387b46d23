/** The seeded ultraviolet laser of Andriyash, Lehe and Malka's section V, in each basis and against the averaged models. */
import { Engine } from "../src/compute/engine.ts";
import { AxisymmetricModel } from "../src/fel/axisymmetric/model.ts";
import type { SliceParameters } from "../src/fel/beam.ts";
import type { Line, Undulator } from "../src/fel/line.ts";
import type { Harmonic, Seed } from "../src/fel/model.ts";
import { OneDimensionalModel } from "../src/fel/one-dimensional/model.ts";
import { type BasisOptions, basisOf, type Mode, type Symmetry } from "../src/fel/spectral/basis.ts";
import { SpectralModel } from "../src/fel/spectral/model.ts";
import type { SpectralOptions } from "../src/fel/spectral/options.ts";
import { besselJ } from "../src/numerics/bessel.ts";
import { VACUUM_IMPEDANCE } from "../src/numerics/constants.ts";
import type { About } from "./about.ts";
import { below, between, type Check, type Paper } from "./check.ts";
import { growthRate, imbalance, last, type Maker, problemOf, type Run, run, type Setting } from "./fel-runs.ts";
import { harmonicsAgainstGrid } from "./spectral-harmonics.ts";

const GAMMA = 391.39;
const WAVELENGTH = 265.151e-9;
const PERIOD = 0.028;
const RADIUS = 95.3e-6;
const AREA: number = Math.PI * RADIUS ** 2;
const UNDULATOR: Undulator = {
  kind: "undulator",
  period: PERIOD,
  aw: 1.95 / Math.SQRT2,
  helical: false,
  focusing: [0, 0],
};
const SEED: Seed = { power: 1e4, phase: 0, waist: 183.74e-6, waistAt: 0.7 };
const FUNDAMENTAL: Harmonic = { harmonic: 1, seed: () => SEED };
const PLANE: BasisOptions = { kind: "1d", area: AREA };
const BESSEL = { kind: "bessel", reach: 2.5e-3, modes: 24, symmetries: ["round"] } as const;
const BOX = { kind: "cartesian", reach: 1.25e-3, modes: 21 } as const;

function sliceOf(emittance: number, spread: number): SliceParameters {
  const plane = { emittance, beta: (GAMMA * RADIUS ** 2) / 2 / emittance, alpha: 0 };
  return { current: 110, gamma: GAMMA, sigmaGamma: spread * GAMMA, x: plane, y: plane };
}

function lineOf(periods: number): Line {
  const length = periods * PERIOD;
  return { elements: [{ ...UNDULATOR, name: "U", start: 0, length }], length, gamma: GAMMA, wavelength: WAVELENGTH };
}

function cold(periods: number, ...higher: number[]): Setting {
  const harmonics = [FUNDAMENTAL, ...higher.map((harmonic) => ({ harmonic }))];
  return {
    line: lineOf(periods),
    harmonics,
    step: PERIOD,
    slice: sliceOf(1e-12, 0),
    loading: { particles: 128, beamlet: 128 },
  };
}

function warm(periods: number, ...higher: number[]): Setting {
  return { ...cold(periods, ...higher), slice: sliceOf(1e-6, 1e-4), loading: { particles: 1024, beamlet: 8 } };
}

function spectral(basis: BasisOptions, stepsPerPeriod: number, more: Partial<SpectralOptions> = {}): Maker {
  return (engine, arena, problem) =>
    new SpectralModel(engine, arena, problem, { basis, stepsPerPeriod, bandwidth: 0, ...more });
}

function alike(name: string, computed: number, expected: number, share: number): Check {
  return { name, expected, computed, tolerance: share * Math.abs(expected) };
}

function gainLength(result: Run): number {
  return 1 / growthRate(result, 1.8, 2.8);
}

function steadyPlaneWave(engine: Engine): Check[] {
  const [third, fifth] = [cold(178, 5, 3), cold(178, 3, 5)].map((setting) => run(engine, spectral(PLANE, 90), setting));
  const averaged = run(engine, (...parts) => new OneDimensionalModel(...parts, { area: AREA }), cold(178, 3, 5));
  const peak = Math.max(...fifth.power);
  return [
    alike("A1 gain length against theory, m", gainLength(fifth), 0.3068, 0.03),
    alike("A1 gain length against the averaged model, m", gainLength(fifth), gainLength(averaged), 0.05),
    alike("A1 first peak, W", peak, 122e6, 0.03),
    between("A1 place of the peak, m", fifth.z[fifth.power.indexOf(peak)], 3.9, 4.1),
    alike("A1 peak of harmonic 3, W", Math.max(...third.highest), 2.6e6, 0.15),
    alike("A1 peak of harmonic 5, W", Math.max(...fifth.highest), 0.75e6, 0.15),
  ];
}

function energyBalance(engine: Engine): Check[] {
  const [coarse, middle, fine] = [30, 90, 180].map((steps) =>
    imbalance(run(engine, spectral(PLANE, steps), cold(143))),
  );
  return [
    below("A2 beam's loss against light at the peak, 90 steps", middle, 3e-3),
    below("A2 its fall from 30 to 90 steps, at least of order 2", middle / coarse, 3 ** -1.8),
    below("A2 its fall from 90 to 180 steps, at least of order 2", fine / middle, 2 ** -1.8),
  ];
}

function fieldUpdates(engine: Engine): Check[] {
  const both = (setting: Setting, steps: number, more: Partial<SpectralOptions>): Run[] =>
    [false, true].map((secondOrder) => run(engine, spectral(PLANE, steps, { ...more, secondOrder }), setting));
  const [first, second] = both(cold(143), 90, {});
  // 28 fs are 32 wavelengths, and the band has 65 frequencies.
  const window = { slices: 32, start: 0, spacing: WAVELENGTH, timeDependent: true };
  const short: Setting = { ...cold(143), window, loading: { particles: 64, beamlet: 16, noise: "none" } };
  const pulsed = both(short, 24, { bandwidth: 0.34, coherentEmission: true });
  return [
    below("A3 the two field updates, steady", Math.abs(last(second.power) / last(first.power) - 1), 1e-4),
    below("A3 the two field updates, 28 fs", Math.abs(last(pulsed[1].radiated) / last(pulsed[0].radiated) - 1), 0.015),
    below("A2 beam's loss against light, 28 fs", imbalance(pulsed[0]), 0.02),
  ];
}

export function besselAgainstRings(engine: Engine): Check[] {
  const modes = run(engine, spectral(BESSEL, 12), warm(107));
  const rings = run(engine, (...parts) => new AxisymmetricModel(...parts, { reach: 2.5e-3 }), warm(107));
  return [
    alike("A4 power at 3 m, Bessel against rings, W", last(modes.power), last(rings.power), 0.05),
    alike("A4 gain length, Bessel against rings, m", gainLength(modes), gainLength(rings), 0.05),
    alike("A4 size of the light, Bessel against rings, m", last(modes.size), last(rings.size), 0.05),
    below("A2 beam's loss against light, Bessel", imbalance(modes), 0.02),
  ];
}

/**
 * A wide, weak, fully bunched beam gives harmonic 2 the field of its density's gradient in x, with the factor
 * 2ξ·(J₀ − J₂) + J₁ at ξ = K²/(2 + K²). The last term is that of Ez, and is two fifths of the power.
 */
export function secondHarmonic(engine: Engine): Check[] {
  const [size, current, periods] = [300e-6, 1e-3, 10];
  const plane = { emittance: 1e-12, beta: (GAMMA * size ** 2) / 1e-12, alpha: 0 };
  const slice = { current, gamma: GAMMA, sigmaGamma: 0, x: plane, y: plane };
  const setting = {
    ...cold(periods),
    slice,
    harmonics: [{ harmonic: 1 }, { harmonic: 2 }],
    loading: { particles: 8192, beamlet: 1 },
  };
  const make = spectral({ kind: "bessel", reach: 6 * size, modes: 6, symmetries: ["odd-x"] }, 16);
  const bunched: Maker = (engine, arena, problem) => {
    problem.beam.theta.fill(0);
    return make(engine, arena, problem);
  };
  const xi = UNDULATOR.aw ** 2 / (1 + UNDULATOR.aw ** 2);
  const factor = 2 * xi * (besselJ(0, xi) - besselJ(2, xi)) + besselJ(1, xi);
  const source = (current * periods * PERIOD * factor * WAVELENGTH) / (4 * Math.PI);
  const power = (VACUUM_IMPEDANCE * source ** 2) / (16 * Math.PI * size ** 4);
  return [
    alike(
      "harmonic 2 of a bunched beam over its closed form",
      last(run(engine, bunched, setting).highest) / power,
      1,
      0.02,
    ),
  ];
}

/** The share of the light in the box that lies in the Fourier-Bessel modes of one symmetry. */
function shareOf(amplitudes: Float64Array, symmetry: Symmetry): number {
  const points = 64;
  const cell = (2 * BOX.reach) / points;
  const sampled = ({ at }: Mode): Float64Array =>
    new Float64Array(points ** 2).map(
      (_, i) => cell * at(((i % points) + 0.5) * cell - BOX.reach, (Math.floor(i / points) + 0.5) * cell - BOX.reach),
    );
  const [re, im] = [new Float64Array(points ** 2), new Float64Array(points ** 2)];
  basisOf(BOX).modes.forEach((mode, t) => {
    sampled(mode).forEach((value, i) => {
      re[i] += value * amplitudes[2 * t];
      im[i] += value * amplitudes[2 * t + 1];
    });
  });
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const parts = basisOf({ kind: "bessel", reach: BOX.reach, modes: 16, symmetries: [symmetry] }).modes.map(sampled);
  return parts.reduce((sum, part) => sum + dot(part, re) ** 2 + dot(part, im) ** 2, 0) / dot(amplitudes, amplitudes);
}

function bases(engine: Engine): Check[] {
  const round = run(engine, spectral(BESSEL, 12), warm(107));
  const box = run(engine, spectral(BOX, 12), warm(107));
  // The lopsidedness of a sample gives harmonic 2 round light: 4 % of it with 128 beamlets, and 3 % with these 256.
  const even: Setting = { ...warm(107, 2), loading: { particles: 2048, beamlet: 8 } };
  const odd = run(engine, spectral({ ...BESSEL, symmetries: ["round", "odd-x"] }, 16), even);
  const { amplitudes } = engine.withArena((arena) => {
    const model = spectral(BOX, 16)(engine, arena, problemOf(engine, arena, even));
    while (model.step());
    return model.save();
  });
  const [first, second] = [amplitudes.subarray(0, amplitudes.length / 2), amplitudes.subarray(amplitudes.length / 2)];
  return [
    alike("A4 power at 3 m, Bessel against Cartesian, W", last(round.power), last(box.power), 0.05),
    below("A2 beam's loss against light, Cartesian", imbalance(box), 0.02),
    below("A2 beam's loss against light, Bessel with α = 1", imbalance(odd), 0.02),
    between("A4 round share of the fundamental", shareOf(first, "round"), 0.99, 1),
    between("A4 share of harmonic 2 that is odd in x", shareOf(second, "odd-x"), 0.95, 1),
    alike(
      "A4 harmonic 2, Bessel against Cartesian, W",
      last(odd.highest),
      second.reduce((sum, value) => sum + value ** 2, 0),
      0.1,
    ),
  ];
}

export const checks: Paper = async () => {
  const engine = await Engine.create();
  try {
    return [
      steadyPlaneWave,
      energyBalance,
      fieldUpdates,
      besselAgainstRings,
      bases,
      secondHarmonic,
      harmonicsAgainstGrid,
    ].flatMap((part) => part(engine));
  } finally {
    engine.close();
  }
};

export const about: About = {
  label: "Andriyash 2014",
  citation:
    "I. A. Andriyash, R. Lehe and V. Malka, “A spectral unaveraged algorithm for free electron laser " +
    "simulations”, arXiv:1405.1972v2 (2014), published in J. Comput. Phys. 282, 397 (2015).",
  method: "Unaveraged FEL, with the light in Fourier or Fourier-Bessel modes",
  paths: ["src/fel/spectral", "kernels/fel/spectral"],
  shown: {
    "A1 gain length against theory, m": "Gain length in 1D, against theory (m)",
    "A2 beam's loss against light, Bessel": "The beam's loss against the light's gain, in Bessel modes",
  },
  errata: [
    "The Fourier-Bessel source of (10) is half of what the norm of its modes, and the balance of energy, " +
      "demand. Its first term is a second derivative in time.",
    "In (26), ρ belongs outside the root: the gain length is 1/(2√3·ρ·ku).",
  ],
  departures: [
    "The beam's area is taken as π·(95.3 µm)², and 200 MeV as the total energy.",
    "Runs in 3D stop at 3 m, with 24 Bessel modes or 21² Cartesian ones. The paper goes to 9.1 m with 42 or 43².",
    "The shares of each symmetry take 2048 particles, and must exceed 99 % and 95 % for harmonics 1 and 2. The " +
      "paper, with 8000, has 99.96 % and 99.5 %; with 1024 we just miss 95 %.",
  ],
};
