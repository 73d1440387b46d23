import { expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { estimateFel, trackFel } from "../../src/fel.ts";

const engine = await createEngine({ threads: 1 });

// The amplifier of Tran and Wurtele.
const beam = {
  current: 200,
  kineticEnergy: 99.5 * 510998.95,
  energySpread: 0.3 * 510998.95,
  x: { emittance: 1e-5 / 6 },
};
const wiggler = { kind: "undulator", period: 0.03, periods: 167, K: 1, helical: true };
const settings = {
  model: "axisymmetric",
  elements: { wiggler },
  wavelength: 3e-6,
  seed: { power: 1e3, waist: 169.26e-6, waistAt: -0.2 },
  step: 0.05,
  particles: 4096,
  beamlet: 4,
  sequence: "hammersley",
  transverse: "ellipsoid",
  gridReach: 8e-3,
  ringStretch: 4.5,
};

test("a study repeats the paper's amplifier and its linear theory", async () => {
  const { pulses, results } = await trackFel(engine, { ...settings, linearTheory: "parabolic" }, beam);
  expect(Math.abs(pulses[0].power[0] / 64.3e6 - 1)).toBeLessThan(0.03);
  expect(Math.abs((10 * Math.LOG10E) / results.linearGainLength.value / 25.81 - 1)).toBeLessThan(0.01);
});

test("without a quiet start, random points bring far more false light than Hammersley's", async () => {
  const short = { ...settings, elements: { wiggler: { ...wiggler, periods: 20 } }, seed: { power: 1e-6 }, beamlet: 1 };
  const power = async (sequence) => (await trackFel(engine, { ...short, sequence }, beam)).pulses[0].power[0];
  expect(await power("random")).toBeGreaterThan(2 * (await power("hammersley")));
});

test("it starts from noise in a periodic window", async () => {
  const noisy = { model: "axisymmetric", elements: { wiggler }, window: "0.1 mm", periodic: true, particles: 256 };
  const { pulses } = await trackFel(engine, noisy, beam);
  expect(Math.min(...pulses[0].power)).toBeGreaterThan(1e3);
});

test.each([
  [{ harmonics: [2], beamlet: 8 }, "harmonic 2"],
  [{ seed: { power: 1, angle: ["0 rad", "0.0001 rad"] } }, "`angle`"],
  [{ pumpFrequency: "20 GHz" }, "pump"],
  [{ rings: 2 }, "rings"],
])("%j is refused", async (changes, words) => {
  await expect(estimateFel({ ...settings, ...changes }, beam)).rejects.toThrow(words);
});

test("a beam off the axis is warned of", async () => {
  const codes = async (offset) =>
    (await estimateFel(settings, { ...beam, x: { ...beam.x, offset } })).warnings.map(({ code }) => code);
  expect(await codes(0)).toEqual([]);
  expect(await codes(1e-4)).toEqual(["fel-not-axisymmetric"]);
});
