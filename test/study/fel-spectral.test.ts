import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { createEngine } from "../../src/engine.ts";
import { SpectralModel } from "../../src/fel/spectral/model.ts";
import { resonantWavelength } from "../../src/fel/theory.ts";
import { estimateFel, trackFel } from "../../src/fel.ts";
import { besselAgainstRings, secondHarmonic } from "../../validation/andriyash-2014-spectral-fel.ts";
import { passes } from "../../validation/check.ts";
import { run } from "../../validation/fel-runs.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";

const engine = await createEngine({ threads: 1 });
const core = await Engine.create({ threads: 1 });

const beam = { current: 110, kineticEnergy: "199.5 MeV", x: { emittance: 1e-6 } };
const U = { kind: "undulator", period: 0.028, periods: 40, K: 1.95, focusing: [0.5, 0.5] };
const settings = { model: "spectral", elements: { U }, seed: { power: 1e4 }, particles: 256 };

test.each([besselAgainstRings, secondHarmonic])("the paper's laser: %o", (part) => {
  expect(part(core).filter((check) => !passes(check))).toEqual([]);
});

test.each([false, true])(
  "a pulse through gaps, a shifter and a taper is that of the averaged model (helical: %s)",
  async (helical) => {
    const both = {
      elements: {
        U: { ...U, helical },
        gap: { kind: "drift", length: 0.1 },
        shift: { kind: "phase-shifter", phase: "1 rad" },
      },
      line: ["U", "gap", "shift", "U"],
      taper: { from: 1.5, by: 0.005 },
      seed: { power: 1e4, duration: 2e-14, phase: "0.7 rad" },
      shotNoise: "none",
      particles: 16,
      // The averaged model misplaces the pulse by nearly a slice.
      sliceSpacing: 1,
      step: 0.028,
    };
    const cold = { ...beam, x: { emittance: 1e-8 }, current: 1 };
    const [averaged] = (await trackFel(engine, { ...both, model: "1d" }, cold)).pulses;
    const { pulses, results } = await trackFel(engine, { ...both, model: "spectral", basis: "1d" }, cold);
    const peak = Math.max(...averaged.power);
    const at = averaged.power.indexOf(peak);
    expect(peak).toBeGreaterThan(3e4);
    expect(Math.max(...pulses[0].power.map((power, i) => Math.abs(power - averaged.power[i])))).toBeLessThan(
      0.05 * peak,
    );
    expect(pulses[0].phase[at]).toBeCloseTo(averaged.phase[at], 1);
    expect(results.energyBalance.value).toBeCloseTo(1, 2);
  },
);

test("beamlets are quiet in the whole band, and shot noise starts the light of the averaged model", async () => {
  const sase = { elements: { U }, particles: 64, sliceSpacing: 4, window: 2e-5, periodic: true };
  const total = async (more) =>
    (await trackFel(engine, { ...sase, ...more }, beam)).pulses[0].power.reduce((a, b) => a + b);
  const spectral = { model: "spectral", basis: "1d", bandwidth: 0.25 };
  const noisy = await total(spectral);
  expect(Math.abs(noisy / (await total({ model: "1d" })) - 1)).toBeLessThan(0.1);
  expect(await total({ ...spectral, shotNoise: "none" })).toBeLessThan(1e-6 * noisy);
});

const undulator = { kind: "undulator", period: 0.028, aw: 1.38, helical: false, focusing: [0.5, 0.5] };
const wavelength = resonantWavelength(undulator, 391);
const lineOf = (length) => ({
  elements: [{ ...undulator, name: "U", start: 0, length }],
  length,
  gamma: 391,
  wavelength,
});
const plane = { emittance: 1e-6, beta: 1.8, alpha: 0 };
const slice = { current: 110, gamma: 391, sigmaGamma: 0.04, x: plane, y: plane };

test("a tilted seed off the axis diffracts in the box as a Gaussian beam does", () => {
  const seed = () => ({ power: 1e4, phase: 0, waist: 2e-4, waistAt: 0.1, centre: [2e-4, 0], angle: [1e-4, 0] });
  const options = { basis: { kind: "cartesian", reach: 1e-3, modes: 17 }, bandwidth: 0, stepsPerPeriod: 8 };
  const { power, size } = run(core, (...parts) => new SpectralModel(...parts, options), {
    line: lineOf(0.56),
    harmonics: [{ harmonic: 1, seed }],
    step: 0.28,
    slice: { ...slice, current: 1e-6 },
    loading: { particles: 8 },
  });
  const rayleigh = (Math.PI * 2e-4 ** 2) / wavelength;
  expect(power.at(-1) / 1e4).toBeCloseTo(1, 3);
  expect(size.at(-1) / (1e-4 * Math.hypot(1, 0.46 / rayleigh))).toBeCloseTo(1, 2);
});

test("a run resumes to the same bits on other threads, with particles too far apart for one series", async () => {
  const line = lineOf(0.14);
  const window = { slices: 9, start: 0, spacing: wavelength, timeDependent: true };
  const basis = { kind: "bessel", reach: 1e-3, modes: 4, symmetries: ["round", "odd-y"] };
  const make = (on, shift) => {
    const arena = on.arena();
    const loaded = loadBeam(on, arena, window, wavelength, () => slice, { particles: 35, beamlet: 5 });
    const problem = { line, beam: loaded, harmonics: [{ harmonic: 1 }], step: 0.028 };
    // A whole turn for each slice that it moves back: the particles of slice 0 then stand where those of the others did.
    for (let i = 0; shift && i < 35; i++) {
      const other = i + 35 * (i % 9);
      for (const name of ["gamma", "theta", "x", "px", "y", "py"])
        [loaded[name][i], loaded[name][other]] = [loaded[name][other], loaded[name][i]];
      loaded.theta[i] += 2 * Math.PI * (i % 9);
      loaded.theta[other] -= 2 * Math.PI * (i % 9);
    }
    return new SpectralModel(on, arena, problem, {
      basis,
      bandwidth: 0.8,
      stepsPerPeriod: 12,
      secondOrder: true,
      coherentEmission: true,
    });
  };
  const two = await Engine.create({ threads: 2 });
  const [whole, resumed, plain] = [make(core, true), make(two, true), make(core, false)];
  whole.step();
  resumed.restore(whole.save());
  for (const model of [whole, resumed, plain]) while (model.step());
  expect(resumed.save()).toEqual(whole.save());
  expect(whole.pulses()[0].power[8] / plain.pulses()[0].power[8]).toBeCloseTo(1, 3);
  two.close();
});

test.each([
  [{ stepsPerPeriod: 6 }, "fel-coarse-modes"],
  [{ transverseModes: 2 }, "fel-coarse-modes"],
  [{ timeDependent: true, bandwidth: 0.9 }, "fel-coarse-modes"],
  [{ timeDependent: true, wavelength: 2.67e-7, bandwidth: 0.01 }, "fel-band-off-resonance"],
  [{ bandwidth: 0.1 }, "unused-key"],
])("%j gives a warning", async (more, code) => {
  expect((await estimateFel({ ...settings, ...more }, beam)).warnings.map((warning) => warning.code)).toEqual([code]);
});

test.each([
  [{ basis: "1d", harmonics: [2] }, "even harmonics"],
  [{ symmetries: ["round"], harmonics: [2] }, "`odd-x`"],
  [{ seed: { power: 1, offset: [1e-4, 0] } }, "`cartesian`"],
  [{ transverseModes: 1e6 }, "at most 400"],
  [{ elements: { U, H: { ...U, helical: true } }, line: ["U", "H"] }, "one polarisation"],
])("%j is refused", async (more, message) => {
  await expect(estimateFel({ ...settings, ...more }, beam)).rejects.toThrow(message);
});
