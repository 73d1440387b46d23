import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { AxisymmetricModel } from "../../src/fel/axisymmetric/model.ts";
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import { EnergyChanges, effectWarnings } from "../../src/fel/energy/changes.ts";
import { METALS } from "../../src/fel/energy/wakes.ts";
import { OneDimensionalModel } from "../../src/fel/one-dimensional/model.ts";
import { bessel, ladderK } from "../../src/numerics/bessel.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE as Z0 } from "../../src/numerics/constants.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";
import { bunchingSquared } from "../../validation/hwang-2018-period-averaging/loading.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
afterAll(() => engine.close());

const [GAMMA, WAVELENGTH, SIGMA] = [2207.94, 1e-8, Math.sqrt(1e-5 / 2207.94)];
const undulator = {
  kind: "undulator",
  name: "U",
  start: 0,
  length: 0.6,
  aw: 1.5,
  period: 0.03,
  helical: false,
  focusing: [0, 1],
};
const line = { elements: [undulator], length: 1.1, gamma: GAMMA, wavelength: WAVELENGTH };
const GAMMA_Z = GAMMA / Math.hypot(1, 1.5);
const plane = { emittance: 1e-6, beta: 10, alpha: 0 };
const steady = { slices: 1, start: 0, spacing: WAVELENGTH, timeDependent: false };
const windowOf = (slices, spacing) => ({ slices, start: 0, spacing, timeDependent: true });
const near = (value, expected, tolerance) => expect(Math.abs(value / expected - 1)).toBeLessThan(tolerance);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const rms = (values, centre = mean(values)) => Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));

function load(window, particles = 32, changes = () => ({})) {
  const at = (s) => ({ current: 1000, gamma: GAMMA, sigmaGamma: 0, x: plane, y: plane, ...changes(s) });
  return loadBeam(engine, arena, window, WAVELENGTH, at, { particles, beamlet: 8, noise: "none" });
}

function kicked(beam, effects, step = { z: 0, length: 0.15, undulator }) {
  const changes = new EnergyChanges(engine, arena, line, beam, effects);
  changes.apply(step);
  return changes;
}

const wakeOf = (chamber, beam) => kicked(beam, { chamber: { radius: 2e-3, ...chamber } }).wakeField;
const gap = { length: 0.01, every: 2 };

test("a very short bunch feels the wake at the origin, which is π²/16 as large between plates", () => {
  const beam = load(windowOf(10, 1e-9));
  const round = (-1000 * 9.5e-9 * Z0) / (Math.PI * 4e-6);
  near(wakeOf({ wall: METALS.copper }, beam)[0], round, 1e-4);
  near(wakeOf({ wall: METALS.copper, flat: true }, beam)[0], (round * Math.PI ** 2) / 16, 1e-4);
});

// The figures of Genesis 4.6.14 in these tests are from decks with the same beam and line.
test("the wakes on a flat bunch are those of Genesis", () => {
  const beam = load(windowOf(200, 5e-7));
  // Near their peak, where it does not matter that Genesis starts the bunch half a slice later.
  near(wakeOf({ wall: METALS.copper }, beam)[180], -128431, 0.02);
  near(wakeOf({ wall: METALS.aluminium, flat: true }, beam)[180], -101326, 0.02);
  near(wakeOf({ gap }, beam)[0], -13462, 0.005);
  near(wakeOf({ gap, flat: true }, beam)[0], -12869, 0.005);
  // Genesis gives this one the opposite sign, with which the head would gain energy.
  near(wakeOf({ roughness: { amplitude: 1e-7, period: 3e-5 } }, beam)[180], -1809, 0.02);
});

test("fine roughness acts on a long bunch as an inductance, and the head loses", () => {
  const [sigma, roughness] = [1e-5, { amplitude: 2e-8, period: 5e-6 }];
  const current = (s) => 1000 * Math.exp(-(((s - 5e-5) / sigma) ** 2) / 2);
  const field = wakeOf(
    { roughness },
    load(windowOf(200, 5e-7), 8, (s) => ({ current: current(s) })),
  );
  const inductance = (Z0 * roughness.amplitude ** 2) / (2 * 2e-3 * roughness.period);
  // The next order in the wavenumber k, for which 2/σ² stands at one σ from the centre.
  const kappa = (2 * Math.PI) / roughness.period;
  const correction = 1 + (1.5 / kappa ** 2 + (2e-3 * roughness.amplitude ** 2 * kappa) / 4) * (2 / sigma ** 2);
  near(field[120], (-inductance * correction * current(6e-5)) / sigma, 0.005);
});

test("a wake takes time to catch up", () => {
  const beam = load(windowOf(200, 5e-7));
  const [whole, early] = [wakeOf({ gap }, beam), wakeOf({ gap, start: -0.005 }, beam)];
  // After 0.08 m it has reached what is more than 25 µm behind.
  near(early[0], whole[0] * (1 - Math.sqrt(25 / 99.75)), 1e-4);
  expect(Math.abs(early[160])).toBeLessThan(1e-6);
});

test("long-range space charge is that of a charged cylinder, as in Genesis", () => {
  const field = kicked(load(windowOf(100, 1e-8)), { longRange: { disc: 1 } }).longRangeField;
  const inRest = (distance) => distance - Math.hypot(distance, SIGMA / GAMMA_Z);
  near(field[10], ((1000 * Z0) / (2 * Math.PI * SIGMA ** 2)) * (inRest(10.5e-8) - inRest(89.5e-8)), 1e-9);
  near(field[10], -156504, 1e-3);
  near(field[75], 54154, 1e-3);
});

test("short-range space charge is that of a bunched wide beam, as in Genesis", () => {
  const beam = load(steady, 32768, () => ({ bunching: { amplitude: 0.1, phase: 0 } }));
  const { shortRangeField } = kicked(beam, { shortRange: { harmonics: 1, rings: 50 } });
  const onAxis = (2 * bessel(0.2).j1 * 1000 * Z0 * WAVELENGTH) / (2 * Math.PI * SIGMA) ** 2;
  near(shortRangeField[0], onAxis / Math.sqrt(6), 0.02);
  near(rms(beam.gamma), 5.04e-4, 0.03);
  expect(mean(beam.gamma.map((gamma, i) => (gamma - GAMMA) * Math.sin(beam.theta[i])))).toBeGreaterThan(0);
});

test("the rings give the free-space field of two thin beams, at two harmonics", () => {
  const beam = load(steady, 8);
  const [k, apart] = [(2 * Math.PI) / WAVELENGTH, GAMMA_Z * WAVELENGTH * 0.2];
  // Two point sources that balance about the centre, and witnesses without charge.
  beam.weight.set([1, 1, 0, 0, 0, 0, 0, 0]);
  beam.theta.set([0, 0, 1, 1, 1, 1, 1, 1]);
  beam.x.set([0.3, -0.3, 0.6, 0, 0, 0, 0, 0].map((x) => x * apart));
  beam.y.set([0.4, -0.4, 0.8, 1, 1, 1, 1, 1].map((y) => y * apart));
  kicked(beam, { shortRange: { harmonics: 2, orders: 12, rings: 1000 } });
  for (const witness of [2, 3]) {
    let field = 0;
    for (const source of [0, 1]) {
      for (const h of [1, 2]) {
        const x = (h * k * Math.hypot(beam.x[witness] - beam.x[source], beam.y[witness] - beam.y[source])) / GAMMA_Z;
        field += (Z0 * h * k * Math.sin(h) * ladderK(0, x).scaled * Math.exp(-x)) / (Math.PI * GAMMA_Z ** 2);
      }
    }
    near(((beam.gamma[witness] - GAMMA) * ELECTRON_MASS) / 0.15, field, 0.01);
  }
});

test("spontaneous radiation gives Larmor's loss and Genesis's spread, and no bunching", () => {
  const beam = load(steady, 32768);
  for (const z of [0, 0.15, 0.3, 0.45]) kicked(beam, { spontaneous: { spread: true } }, { z, length: 0.15, undulator });
  near(rms(beam.gamma), 8.87e-4, 0.06);
  beam.gamma.forEach((gamma, i) => {
    beam.theta[i] += 1e3 * (gamma - GAMMA);
  });
  expect(bunchingSquared(beam, 1, 0, 32768)).toBeLessThan(1e-24);
  const cold = load(steady);
  kicked(cold, { spontaneous: { loss: true } });
  // 0.633 keV·(E/GeV)²·(B/T)²·L/m, with the peak field from K = 93.37·B·λu.
  const tesla = (1.5 * Math.SQRT2) / (93.37 * 0.03);
  near((GAMMA - cold.gamma[0]) * ELECTRON_MASS, 633 * (GAMMA * ELECTRON_MASS * 1e-9 * tesla) ** 2 * 0.15, 2e-3);
});

test.each([
  ["3D", CartesianModel, { grid: { points: 11, halfWidth: 1e-3 } }],
  ["axisymmetric", AxisymmetricModel, { reach: 1e-3 }],
  ["1D", OneDimensionalModel, {}],
])("a given loss acts all along the line of the %s model", (_, Model, options) => {
  const beam = load(steady);
  const energyChange = new EnergyChanges(engine, arena, line, beam, { loss: () => 1000 }).apply;
  const model = new Model(
    engine,
    arena,
    { line, beam, harmonics: [{ harmonic: 1 }], step: 0.15, energyChange },
    options,
  );
  while (model.step());
  near((GAMMA - mean(model.beam.gamma)) * ELECTRON_MASS, 1100, 1e-6);
});

test("wakes in steady state are warned of, and bad settings refused", () => {
  expect(effectWarnings({ chamber: { radius: 1e-3, gap } }, steady)[0].code).toBe("fel-needs-time");
  expect(() => wakeOf({ radius: 0, gap }, load(windowOf(2, 1e-8)))).toThrow("radius of the chamber");
  expect(() => kicked(load(steady), { shortRange: { harmonics: 1.5 } })).toThrow("whole number from 1 to 32");
});
