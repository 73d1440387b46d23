import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import { besselJ } from "../../src/numerics/bessel.ts";
import { passes } from "../../validation/check.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";
import { PERIOD, undulator, WAVELENGTH } from "../../validation/hwang-2018-period-averaging/figure-one.ts";
import { pusherChecks, radiationChecks } from "../../validation/hwang-2018-period-averaging/generalised.ts";
import { integralError } from "../../validation/hwang-2018-period-averaging/integrals.ts";
import { amplify, REFINED } from "../../validation/hwang-2018-period-averaging/multipoles.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const plane = { emittance: 0.6e-6, beta: 5.2, alpha: 0 };
const slice = { current: 500, gamma: 1000, sigmaGamma: 0.2, x: plane, y: plane };
const grid = { points: 15, halfWidth: 4e-4 };
afterAll(() => arena.dispose());

function pulsed(options, { on = engine, memory = arena, periods = 30, step = 2.7 * PERIOD, power = 1e7 } = {}) {
  const window = { slices: 8, start: 0, spacing: (power > 0 ? 4 : 1) * WAVELENGTH, timeDependent: true };
  const beam = loadBeam(on, memory, window, WAVELENGTH, () => slice, { particles: 160, beamlet: 8, noise: "none" });
  const seed = (s) => ({
    power,
    phase: 0.2 * Math.sin((2 * Math.PI * s) / (8 * window.spacing)),
    waist: 1e-4,
    waistAt: 0,
  });
  const harmonics = [{ harmonic: 1, seed }, { harmonic: 2 }];
  return new CartesianModel(on, memory, { line: undulator(periods).line, beam, harmonics, step }, { grid, ...options });
}

function finish(model) {
  while (model.step());
  return model;
}

test("the closed forms equal their integrals", () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 7 }),
    fc.integer({ min: 0, max: 499 }),
    (h, xi) => integralError(h, xi / 1000) < 1e-6,
  );
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test("the pusher follows exact orbits, and the source gives the radiation integral", () => {
  expect([...pusherChecks(engine), ...radiationChecks(engine)].filter((check) => !passes(check))).toEqual([]);
});

test("an amplifier keeps its energy balance, and its second harmonic is odd in x", () => {
  const { imbalance, odd } = amplify(engine, REFINED, 4096);
  expect(imbalance).toBeLessThan(5e-3);
  expect(odd).toBeGreaterThan(0.9);
});

test("the dipole in θ gives a detuned wave the coupling of its own frequency", () => {
  const power = (detuning) => {
    const options = { source: "multipole", periodic: true, slippage: "copy" };
    const model = pulsed(options, { periods: 0.01, power: 0 });
    const { theta, weight, x, y } = model.beam;
    // The dipole joins neighbouring slices, so all must light the same cells.
    for (const place of [x, y]) place.fill(0);
    for (let i = 0; i < 8 * 160; i++)
      weight[i] *= 1 + 0.1 * Math.cos(theta[i] + 2 * Math.PI * detuning * Math.floor(i / 160));
    return finish(model)
      .pulses()[0]
      .power.reduce((sum, value) => sum + value);
  };
  // A central difference sees this part of the detuning.
  const seen = Math.sin(Math.PI / 4) / (2 * Math.PI);
  const coupling = (ratio) => besselJ(0, (ratio * 2.25) / 8.5) - besselJ(1, (ratio * 2.25) / 8.5);
  expect(power(1 / 8) / power(-1 / 8)).toBeCloseTo((coupling(1 + seen) / coupling(1 - seen)) ** 2, 2);
});

test.each([
  { periodic: true },
  { ordering: "leapfrog", slippage: "copy", periodic: true },
  { migration: "beamlets" },
  { diffraction: "fft" },
])("a pulse is as with the conventional pusher and source, for %o", (options) => {
  const [plain, refined] = [{}, REFINED].map(
    (more) => finish(pulsed({ ...options, ...more }, { periods: 20 })).pulses()[0].power,
  );
  for (let i = 0; i < 8; i++) expect(Math.abs(refined[i] - plain[i])).toBeLessThan(2e-3 * Math.max(...plain));
});

test("a resumed run has the same bits, on any number of threads", async () => {
  const whole = pulsed(REFINED);
  for (let i = 0; i < 4; i++) whole.step();
  const on = await Engine.create({ threads: 2 });
  const resumed = pulsed(REFINED, { on, memory: on.arena() });
  resumed.restore(whole.save());
  expect(finish(resumed).pulses()).toEqual(finish(whole).pulses());
  on.close();
});
