import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { handleOf } from "../../src/compute/handle.ts";
import { FdtdModel } from "../../src/fel/fdtd/model.ts";
import { estimateFel, trackFel } from "../../src/fel.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";

const core = await Engine.create({ threads: 1 });
const engine = handleOf(core);
afterAll(() => core.close());

const undulator = { kind: "undulator", period: 0.03, periods: 8, K: 1.417 };
const stage = {
  ...{ model: "fdtd", elements: { undulator }, particles: 128, sliceSpacing: 1 },
  ...{ shotNoise: "none", gridReach: 1.6e-3, gridPoints: 17, cellsPerWavelength: 20 },
};
const beam = { current: 20, kineticEnergy: 50.8e6, length: 6e-6, ends: 3e-6, x: { emittance: 1e-6, beta: 12 } };
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const gammas = ({ px, py, pz }) => pz.map((_, i) => Math.hypot(1, px[i], py[i], pz[i]));

test.each([false, true])(
  "a bunched beam takes from a seed what the averaged model says: helical %s",
  async (helical) => {
    const elements = { undulator: { ...undulator, helical, K: helical ? 1 : 1.417 } };
    const seed = { power: 1e6, waist: 1e-3, waistAt: 0.1, phase: "1 rad", duration: 4e-14, ahead: -6e-6 };
    const [found, expected] = await Promise.all(
      ["fdtd", "3d"].map(async (model) => {
        const { results, particles } = await trackFel(
          engine,
          { ...stage, model, elements, seed },
          { ...beam, bunching: 0.3 },
        );
        const spread = Math.sqrt(mean(gammas(particles).map((gamma) => (gamma - 1 - 50.8e6 / ELECTRON_MASS) ** 2)));
        return { energy: results.pulseEnergy.value, spread, x: mean(particles.x) };
      }),
    );
    expect(found.energy / expected.energy).toBeCloseTo(1, 2);
    expect(found.spread / expected.spread).toBeCloseTo(1, 1);
    expect(Math.abs(found.x - expected.x)).toBeLessThan(5e-6);
  },
);

test("a bunched beam radiates the averaged model's pulse, at the resonance and as Poynting flux", async () => {
  // A wide beam in a helical undulator emits little but the fundamental.
  const wide = {
    elements: { undulator: { ...undulator, helical: true, K: 1, focusing: [0, 0] } },
    gridReach: 4e-3,
    gridPoints: 13,
    particles: 512,
  };
  const bunched = { ...beam, bunching: 0.3, x: { emittance: 1e-6, beta: 100 } };
  const energies = [];
  for (const keys of [{ model: "3d" }, {}, { stencil: "standard", radiatedPower: "poynting" }]) {
    const { results } = await trackFel(engine, { ...stage, ...wide, ...keys }, bunched);
    energies.push(results.pulseEnergy.value);
  }
  for (const energy of energies) expect(Math.abs(energy / energies[0] - 1)).toBeLessThan(0.15);
});

function small(engine, current, options = {}) {
  const gamma = 100;
  const wavelength = 0.03 / gamma ** 2;
  const element = { kind: "undulator", name: "u", start: 0, length: 0.18, period: 0.03, aw: 1, helical: false };
  const line = { elements: [{ ...element, focusing: [0, 0] }], length: 0.18, gamma, wavelength };
  const plane = { emittance: 1e-9, beta: 4000, alpha: 0 };
  const arena = engine.arena();
  const window = { slices: 3, start: 0, spacing: wavelength, timeDependent: true };
  const slice = () => ({ current, gamma, sigmaGamma: 0, x: plane, y: plane });
  const beam = loadBeam(engine, arena, window, wavelength, slice, { particles: 32, noise: "none" });
  const box = { reach: 1e-3, points: 9, cellsPerWavelength: 20, margin: 9e-6, stencil: "non-standard", walls: "mur-2" };
  return new FdtdModel(engine, arena, { line, beam, harmonics: [{ harmonic: 1 }], step: 0.06 }, { ...box, ...options });
}

test("without current, resonant particles keep their phase, energy and place through the fringe and the undulator", () => {
  const model = small(core, 1e-9);
  const before = ["theta", "gamma", "x", "px"].map((name) => model.beam[name].slice());
  while (model.step());
  const [theta, gamma, x, px] = ["theta", "gamma", "x", "px"].map((name, n) =>
    Math.max(...model.beam[name].map((value, i) => Math.abs(value - before[n][i]))),
  );
  expect(theta).toBeLessThan(0.05);
  expect(gamma).toBeLessThan(0.01);
  expect(x).toBeLessThan(3e-6);
  expect(px).toBeLessThan(0.01);
});

test("a run with space charge that is restored on two threads goes on to the same bits", async () => {
  const other = await Engine.create({ threads: 2 });
  const [model, resumed] = [core, other].map((engine) => small(engine, 100, { spaceCharge: true }));
  model.step();
  resumed.restore(model.save());
  while (model.step()) resumed.step();
  const bytes = (one) => Buffer.concat(Object.values(one.save()).map((values) => Buffer.from(values.slice().buffer)));
  expect(bytes(resumed).equals(bytes(model))).toBe(true);
  const { gamma } = model.beam;
  expect(mean(gamma.slice(-32))).toBeGreaterThan(mean(gamma.slice(0, 32)));
  other.close();
});

test("space charge does not depend on how far before the undulator the box makes the bunch start", () => {
  const [near, far] = [6e-6, 15e-6].map((margin) => {
    const model = small(core, 100, { spaceCharge: true, margin, points: 7 });
    model.step();
    return mean(model.beam.gamma.slice(-32)) - mean(model.beam.gamma.slice(0, 32));
  });
  expect(far / near).toBeCloseTo(1, 1);
});

test.each([
  [3, 0],
  [1, 0.1],
])("a rigid beam's far field is the integral along its path: harmonic %i, taper %f", (harmonic, taper) => {
  const [gamma, period, periods, current, squeeze] = [100, 0.03, 3, 1e-3, 0.6];
  const [wavelength, length] = [period / gamma ** 2, periods * period];
  const element = { kind: "undulator", name: "u", start: 0, length, period, aw: 1, taper: -taper / length };
  const line = { elements: [{ ...element, helical: false, focusing: [0, 0] }], length, gamma, wavelength };
  const plane = { emittance: 1e-9, beta: 4000, alpha: 0 };
  const bunching = { amplitude: squeeze / 2, phase: 0 };
  const slice = () => ({ current, gamma, sigmaGamma: 0, x: plane, y: plane, bunching });
  const arena = core.arena();
  const window = { slices: 10, start: 0, spacing: wavelength, timeDependent: true };
  const beam = loadBeam(core, arena, window, wavelength, slice, {
    particles: 64,
    beamlet: 16,
    noise: "none",
    filaments: true,
  });
  const factor = mean(beam.theta.slice(0, 64).map((theta) => Math.cos(harmonic * theta)));
  const harmonics = [...new Set([1, harmonic])].map((harmonic) => ({ harmonic }));
  const box = { reach: 6e-3, points: 7, cellsPerWavelength: 48, margin: 6e-6, stencil: "non-standard", walls: "mur-2" };
  const model = new FdtdModel(core, arena, { line, beam, harmonics, step: length }, box);
  while (model.step());

  // The source is the wiggle a(u), at the phase by which the electron has fallen behind the light.
  const du = 1e-3;
  let [re, im, phase] = [0, 0, 0];
  for (let u = du / 2 - 6; u < 2 * Math.PI * periods; u += du) {
    const a = Math.SQRT2 * (u < 0 ? Math.exp((-u * u) / 2) : (1 - (taper * u) / (2 * Math.PI * periods)) * Math.cos(u));
    const middle = phase + ((1 + a * a) * du) / 4;
    re += a * Math.cos(harmonic * middle) * du;
    im += a * Math.sin(harmonic * middle) * du;
    phase = 2 * middle - phase;
  }
  const expected =
    (VACUUM_IMPEDANCE * current * factor * Math.hypot(re, im) * period) / (Math.PI * Math.sqrt(8) * gamma);
  const pulse = model.pulses().at(-1);
  const found = Math.hypot(pulse.re[7], pulse.im[7]) * model.box.grid.spacing[0] ** 2;
  expect(Math.abs(found / expected - 1)).toBeLessThan(0.02);
});

test.each([
  [{ gridPoints: 201 }, /cellsPerWavelength: .*stable only if .* at least 3\d/],
  [{ stencil: "standard", courant: 0.995 }, /courant: must be at most 0\.98/],
  [{ courant: 0.5 }, /stable only at 1/],
  [{ harmonics: [5], particles: 120 }, /harmonic 5 needs 30/],
  [{ timeDependent: false, seed: { power: 1 } }, /no steady state/],
  [{ spaceCharge: {} }, /potentials: all/],
  [{ elements: { undulator, gap: { kind: "drift", length: 0.1 } } }, /a drift at 0\.24/],
  [{ elements: { undulator, q: { kind: "quadrupole", length: 0.1, k1: 1 } } }, /q: .*no quadrupole/],
])("%o is refused", async (keys, message) => {
  await expect(estimateFel({ ...stage, ...keys }, beam)).rejects.toThrow(message);
});

const long = { undulator: { ...undulator, periods: 400 } };

test.each([
  [{ cellsPerWavelength: 10 }, ["fel-coarse-cells"]],
  [{ particles: 32 }, ["fel-few-filaments"]],
  [{ elements: long, particles: 1024 }, ["growing-short-waves"]],
  [{ elements: long, particles: 1024, stencil: "standard" }, []],
])("warnings %#", async (keys, codes) => {
  const { warnings } = await estimateFel({ ...stage, ...keys }, beam);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});
