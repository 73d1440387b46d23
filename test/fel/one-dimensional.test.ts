import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { electronsIn } from "../../src/fel/beam.ts";
import { emptyBeam } from "../../src/fel/loading/load.ts";
import { lumpElectrons } from "../../src/fel/one-dimensional/lumped.ts";
import { OneDimensionalModel } from "../../src/fel/one-dimensional/model.ts";
import { coupling } from "../../src/fel/theory.ts";
import { chicaneR56 } from "../../src/fel/transport.ts";
import { VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { passes } from "../../validation/check.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";
import { pulsedOrder } from "../../validation/lindberg-fel-accuracy/pulsed.ts";
import {
  areaFor,
  CURRENT,
  energyDrift,
  GAMMA,
  problemOf,
  WAVELENGTH,
  WIGGLE,
} from "../../validation/lindberg-fel-accuracy/scaled.ts";
import { linearGain, orders, taper } from "../../validation/lindberg-fel-accuracy/steady.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
afterAll(() => engine.close());

const RHO = 2e-3;
const area = areaFor(RHO);
const SCALED = { rho: RHO, step: 0.2, length: 4, seed: 0.1, particles: 16 };
const SCHEMES = [{}, { integrator: "rk4" }, { scheme: "second-order", averagedSlices: 2, averagingCells: 3 }];
const plane = { emittance: 1e-6, beta: 4, alpha: 0 };
const slice = () => ({ current: CURRENT, gamma: GAMMA, sigmaGamma: 0.1, x: plane, y: { ...plane, beta: 9 } });
const windowOf = (slices) => ({ slices, start: 0, spacing: 4 * WAVELENGTH, timeDependent: true });

function run(problem, options) {
  const model = new OneDimensionalModel(engine, arena, problem, { area, ...options });
  while (model.step());
  return model;
}

test.each([orders, linearGain, taper, (engine) => pulsedOrder(engine, [8], [1, 2, 4])])(
  "Lindberg's tests: %#",
  (part) => {
    expect(part(engine).filter((check) => !passes(check))).toEqual([]);
  },
);

test("energy is conserved for any slices, harmonics, step and scheme", () => {
  const cases = fc.record({
    counts: fc.array(fc.nat(5), { minLength: 6, maxLength: 6 }),
    beamlet: fc.integer({ min: 1, max: 3 }),
    step: fc.double({ min: 0.05, max: 1, noNaN: true }),
    scheme: fc.constantFrom("slices", "second-order"),
    averagedSlices: fc.integer({ min: 1, max: 3 }),
    averagingCells: fc.integer({ min: 1, max: 5 }),
    periodic: fc.boolean(),
  });
  const property = fc.property(cases, ({ counts, beamlet, step, ...options }) => {
    const problem = problemOf(arena, { ...SCALED, step });
    const beam = emptyBeam(arena, { ...windowOf(6), spacing: 40 * WAVELENGTH }, beamlet, (i) => beamlet * counts[i]);
    beam.gamma.fill(GAMMA);
    beam.weight.set(beam.weight.map((_, i) => 20 + (i % 7)));
    beam.theta.set(beam.theta.map((_, i) => (i * i) % 11));
    const harmonics = [...problem.harmonics, { harmonic: 3 }];
    const model = new OneDimensionalModel(engine, arena, { ...problem, beam, harmonics }, { area, ...options });
    expect(energyDrift(model, RHO)).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 8, numRuns: 40 });
});

test.each(SCHEMES)("a stiff, bunched beam radiates its odd harmonics coherently: %o", (options) => {
  const problem = problemOf(arena, {
    ...SCALED,
    seed: 0,
    particles: 3,
    window: { slices: 4, wavelengths: 5, beamlet: 1 },
  });
  problem.beam.theta.fill(0.4);
  const harmonics = [1, 2, 3].map((harmonic) => ({ harmonic }));
  for (const { harmonic, power } of run(
    { ...problem, harmonics },
    { ...options, area: 100, periodic: true },
  ).pulses()) {
    const expected =
      (VACUUM_IMPEDANCE / 100) * ((coupling(WIGGLE, harmonic) * CURRENT * problem.line.length) / (2 * GAMMA)) ** 2;
    expect(Math.abs(power[1] - expected)).toBeLessThanOrEqual(1e-6 * expected);
  }
});

test.each(SCHEMES)("without current, a pulse gains a wavelength in each period: %o", (options) => {
  const seed = (place) => [Math.exp(-(((place - 100) / 20) ** 2)), 0];
  const problem = problemOf(arena, {
    ...SCALED,
    length: 4 * Math.PI * RHO * 120,
    seed,
    window: { slices: 100, wavelengths: 4, beamlet: 4 },
  });
  problem.beam.weight.fill(0);
  const [{ power }] = run(problem, options).pulses();
  expect(power.reduce((sum, value, i) => sum + 4 * i * value, 0) / power.reduce((a, b) => a + b)).toBeCloseTo(220, 2);
});

test("a gap, a phase shifter and a chicane move the phases", () => {
  const problem = problemOf(arena, { ...SCALED, particles: 2 });
  const chicane = { kind: "chicane", name: "c", start: 1, length: 1, dipoleLength: 0.1, driftLength: 0.1, delay: 1e-6 };
  const elements = [{ kind: "phase-shifter", name: "p", start: 0.5, length: 0, phase: 0.7 }, chicane];
  problem.beam.theta.fill(0);
  problem.beam.gamma[1] *= 1 + 1e-6;
  const { beam, z } = run({ ...problem, line: { ...problem.line, elements, length: 3 } });
  expect(z).toBe(3);
  expect(beam.theta[0]).toBeCloseTo(-0.7, 10);
  expect(
    (beam.theta[1] + 0.7) / (1e-6 * ((2 * Math.PI) / WAVELENGTH) * (3 / GAMMA ** 2 + chicaneR56(chicane))),
  ).toBeCloseTo(1, 5);
});

test("the area is that of the beam, and RK4 keeps its order in a taper", () => {
  const power = (step, options) => {
    const problem = problemOf(arena, { ...SCALED, step });
    const line = { ...problem.line, elements: [{ ...problem.line.elements[0], taper: -0.005 }] };
    const beam = loadBeam(engine, arena, problem.beam.window, WAVELENGTH, slice, { particles: 256 });
    return run({ ...problem, line, beam }, { integrator: "rk4", ...options }).pulses()[0].power[0];
  };
  expect(power(0.2, { area: undefined }) / power(0.2, { area: 2 * Math.PI * 6e-9 })).toBeCloseTo(1, 6);
  const [coarse, middle, fine] = [0.1, 0.05, 0.025].map((step) => power(step));
  expect(Math.log2((coarse - middle) / (middle - fine))).toBeCloseTo(4, 0);
});

test("a run that is restored on two threads goes on to the same bits", async () => {
  const other = await Engine.create({ threads: 2 });
  for (const options of SCHEMES) {
    const [model, resumed] = [engine, other].map((engine) => {
      const arena = engine.arena();
      const beam = loadBeam(engine, arena, windowOf(40), WAVELENGTH, slice, { particles: 300, beamlet: 5 });
      return new OneDimensionalModel(engine, arena, { ...problemOf(arena, { ...SCALED, length: 1 }), beam }, options);
    });
    model.step();
    resumed.restore(model.save());
    while (model.step()) resumed.step();
    const bytes = (one) => Buffer.concat(Object.values(one.save()).map(({ buffer }) => Buffer.from(buffer)));
    expect(bytes(resumed).equals(bytes(model))).toBe(true);
    expect(resumed.escaped).toBe(model.escaped);
  }
  other.close();
});

test.each([
  [{ integrator: "euler" }, /one of energy-conserving, rk2, rk4, found euler/],
  [{ area: undefined }, /needs an area/],
  [{ scheme: "second-order", integrator: "rk4" }, /needs the energy-conserving/],
  [{ scheme: "second-order", averagedSlices: 9 }, /averagedSlices must be a whole number from 1 to 8, found 9/],
  [{ scheme: "second-order", averagedSlices: 3, periodic: true }, /whole cells/],
])("%o is refused", (options, message) => {
  expect(() =>
    run(problemOf(arena, { ...SCALED, window: { slices: 8, wavelengths: 1, beamlet: 4 } }), options),
  ).toThrow(message);
});

// A lump's phase follows its electrons' displacement only in part, which leaves 0.84 and 0.95 of the noise.
test.each([
  [4, 0.84, CURRENT],
  [8, 0.95, CURRENT / 1e4],
])("lumps of sorted electrons have shot noise: %d in a beamlet", (beamlet, share, current) => {
  const window = windowOf(4000);
  const beam = loadBeam(engine, arena, window, WAVELENGTH, () => ({ ...slice(), current }), {
    particles: beamlet,
    beamlet,
    noise: "none",
  });
  lumpElectrons(beam, 1);
  let noise = 0;
  for (let i = 0; i < beam.theta.length; i += beamlet) {
    const phases = beam.theta.subarray(i, i + beamlet);
    for (const part of [Math.cos, Math.sin])
      noise += (phases.reduce((sum, theta) => sum + part(theta), 0) / beamlet) ** 2;
  }
  expect(Math.abs((noise * electronsIn(current, window.spacing)) / window.slices / share - 1)).toBeLessThan(
    3 / Math.sqrt(window.slices),
  );
});
