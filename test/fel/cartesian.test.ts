import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { FEL_COORDINATES } from "../../src/fel/beam.ts";
import { VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { passes } from "../../validation/check.ts";
import {
  finish,
  imbalance,
  lightPower,
  modelOf,
  SEED,
  undulator,
  WAVELENGTH,
} from "../../validation/hwang-2018-period-averaging/runs.ts";
import {
  gainLength,
  migration,
  orderings,
  slippage,
  smoothSeed,
} from "../../validation/hwang-2018-period-averaging/solver.ts";

const engine = await Engine.create({ threads: 1 });
const threaded = await Engine.create({ threads: 3 });
const arena = engine.arena();
afterAll(() => threaded.close());

const model = (run) => modelOf(engine, arena, run);
const seeded = (seed) => [{ harmonic: 1, seed: () => ({ ...SEED, ...seed }) }];
const PULSE = { length: 1.5, slices: 12, spacing: 7, particles: 64, harmonics: smoothSeed(84) };

test("the paper's tests pass in their quick forms", () => {
  const checks = [
    ...migration(engine),
    ...slippage(engine),
    ...orderings(engine, 32),
    gainLength(engine, 1024, 41, [1, 2]),
  ];
  expect(checks.filter((check) => !passes(check))).toEqual([]);
});

test.each([
  ["in steady state", { length: 9 }],
  ["with the third harmonic", { length: 9, harmonics: [...seeded({}), { harmonic: 3 }] }],
  ["with diffraction by FFT", { length: 9, diffraction: "fft" }],
  ["with shared weights", { length: 9, sharedWeights: true }],
  ["with an odd count of particles", { length: 9, particles: 135, beamlet: 5 }],
  ["in a moving window", { ...PULSE, length: 3 }],
  ["in a periodic window, by FFT", { ...PULSE, length: 3, slices: 4, periodic: true, diffraction: "fft" }],
  ["when slices are copied", { ...PULSE, length: 3, slippage: "copy" }],
  ["when beamlets migrate", { ...PULSE, length: 3, migration: "beamlets" }],
  ["when staggered", { length: 9, ordering: "staggered", elements: [undulator(0, 4), undulator(5, 4)] }],
  ["when staggered and stopped early", { length: 9, ordering: "staggered", stopAt: 7 }],
  ["when staggered and slices are copied", { ...PULSE, length: 3, ordering: "staggered", slippage: "copy" }],
  ["across a gap", { ...PULSE, length: 4, elements: [undulator(0, 1.5), undulator(2.5, 1.5)] }],
])("the light gains what the beam loses %s", (_, run) => {
  expect(Math.abs(imbalance(model({ step: 2, ...run })))).toBeLessThan(5e-3);
});

/** The largest relative error in the moments of a tilted Gauss-Hermite seed, 3 m past its waist. */
function seedError(diffraction, points, step) {
  const seed = { waist: 2e-4, waistAt: 1, order: [1, 2], centre: [1e-4, 0], angle: [0, 2e-5] };
  const grid = { points, halfWidth: 1.2e-3 };
  const run = model({ length: 4, elements: [], particles: 8, step, grid, diffraction, harmonics: seeded(seed) });
  const [light] = finish(run).measureLight(true);
  const spread = WAVELENGTH / (2 * Math.PI * seed.waist);
  const size = Math.hypot(seed.waist / 2, 3 * spread);
  const expected = {
    ...{ power: SEED.power, x: 1e-4, y: 8e-5, sigmaX: Math.sqrt(3) * size, sigmaY: Math.sqrt(5) * size },
    ...{ angleY: 2e-5, divergenceX: Math.sqrt(3) * spread, divergenceY: Math.sqrt(5) * spread },
  };
  return Math.max(...Object.entries(expected).map(([name, value]) => Math.abs(light[name][0] / value - 1)));
}

test("a seed follows its closed form: exactly by FFT, and to second order by ADI", () => {
  expect(seedError("fft", 135, 4)).toBeLessThan(1e-6);
  expect(Math.log2(seedError("adi", 151, 4) / seedError("adi", 301, 2))).toBeCloseTo(2, 1);
});

test("the field on axis and the spot have the seed's intensity", () => {
  const run = model({ length: 1 });
  const [{ axisRe }] = run.measureLight();
  const peak = (2 * SEED.power) / (Math.PI * SEED.waist ** 2);
  expect(axisRe[0] ** 2 / VACUUM_IMPEDANCE / peak).toBeCloseTo(1, 12);
  expect(Math.max(...run.spot().intensity) / peak).toBeCloseTo(1, 12);
});

test("light without a beam keeps its energy, wherever it has slipped to", () => {
  const step = fc.double({ min: 1, max: 60, noNaN: true });
  fc.assert(
    fc.property(step, fc.boolean(), fc.constantFrom("copy", "moving-window"), (step, periodic, slippage) => {
      const run = model({ ...PULSE, slices: 5, particles: 8, slice: { current: 0 }, step, periodic, slippage });
      const before = lightPower(run);
      expect(lightPower(finish(run)) / before).toBeCloseTo(1, 11);
      expect(run.escaped > 0).toBe(!periodic);
    }),
    { numRuns: 12 },
  );
});

test("the beam's moments are those of plain sums, for slices of any size", () => {
  const run = finish(model({ ...PULSE, particles: 135, beamlet: 5, migration: "particles" }));
  const found = run.measureBeam(3);
  const { first, weight, gamma, theta, y, py } = run.beam;
  for (let slice = 0; slice < PULSE.slices; slice++) {
    const members = Array.from({ length: first[slice + 1] - first[slice] }, (_, i) => first[slice] + i);
    const current = members.reduce((sum, i) => sum + weight[i], 0);
    const mean = (of) => members.reduce((sum, i) => sum + weight[i] * of(i), 0) / current;
    const [meanGamma, meanY] = [mean((i) => gamma[i]), mean((i) => y[i])];
    expect(found.current[slice]).toBeCloseTo(current, 9);
    expect(found.sigmaGamma[slice] ** 2).toBeCloseTo(
      mean((i) => (gamma[i] - meanGamma) ** 2),
      11,
    );
    expect(found.yPy[slice]).toBeCloseTo(
      mean((i) => (y[i] - meanY) * py[i]),
      17,
    );
    expect(found.maxPy[slice]).toBe(Math.max(...members.map((i) => py[i])));
    expect(found.bunching[2].im[slice]).toBeCloseTo(
      mean((i) => Math.sin(3 * theta[i])),
      12,
    );
  }
});

test.each([
  ["steady", { length: 1, particles: 4096, grid: { points: 41, halfWidth: 6e-4 } }],
  ["pulsed", { ...PULSE, migration: "beamlets" }],
])("a %s run goes on from what it saved to the same bits, on other threads", (_, run) => {
  const whole = model(run);
  for (let step = 0; step < 5; step++) whole.step();
  const resumed = modelOf(threaded, threaded.arena(), run);
  resumed.restore(whole.save());
  finish(whole);
  finish(resumed);
  expect(resumed.pulses()).toEqual(whole.pulses());
  expect(resumed.spot()).toEqual(whole.spot());
  expect(resumed.escaped).toBe(whole.escaped);
  for (const name of FEL_COORDINATES) expect(resumed.beam[name]).toEqual(whole.beam[name]);
});

test.each([{ length: 1 }, PULSE])("other work runs once during each step, whatever the threads share", (settings) => {
  const run = modelOf(threaded, threaded.arena(), settings);
  let calls = 0;
  while (run.step(() => calls++)) expect(calls).toBe(run.taken);
  expect(calls).toBe(run.steps.length);
});

test("a run stops where it is told to, and changes the energy once in each step", () => {
  const energyChange = ({ length }) => run.beam.gamma.set(run.beam.gamma.map((value) => value - length));
  const run = model({ length: 2, stopAt: 0.95, energyChange, slice: { current: 1e-9 }, harmonics: [{ harmonic: 1 }] });
  finish(run);
  expect(run.z).toBeCloseTo(1, 12);
  expect(run.measureBeam().gamma[0]).toBeCloseTo(999, 9);
});

test.each([
  [{ grid: { points: 2, halfWidth: 1e-3 } }, /at least 3 points/],
  [{ grid: { points: 20001, halfWidth: 1e-3 } }, /4 GiB/],
  [{ sourceFilter: { cut: [1, 1], width: 1 } }, /FFT/],
  [{ migration: "particles", sharedWeights: true }, /migrate alone/],
  [{ harmonics: [{ harmonic: 3 }] }, /start with 1/],
])("%j is refused", (run, message) => {
  expect(() => model({ length: 1, ...run })).toThrow(message);
});
