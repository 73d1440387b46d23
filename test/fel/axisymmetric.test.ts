import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { symmetryWarnings } from "../../src/fel/axisymmetric/limits.ts";
import { linearGain } from "../../src/fel/axisymmetric/linear.ts";
import { RadialMesh } from "../../src/fel/axisymmetric/mesh.ts";
import { passes } from "../../validation/check.ts";
import { imbalance, last, problemOf, run } from "../../validation/fel-runs.ts";
import {
  AMPLIFIER,
  COLD,
  linear,
  RINGS,
  rings,
  SEED,
  SLICE,
  wiggler,
} from "../../validation/tran-1988-tda/amplifier.ts";
import { pumpDepletion, smallSignal, vacuum } from "../../validation/tran-1988-tda.ts";

const engine = await Engine.create({ threads: 1 });
afterAll(() => engine.close());

const place = (start, length, element) => ({ name: element.kind, start, length, ...element });
const [section] = wiggler(1).elements;
const brokenLine = (...between) => ({
  ...wiggler(2.5),
  elements: [section, ...between, { ...section, start: 1.5, taper: -0.002 }],
});
const seeded = (changes) => [{ harmonic: 1, seed: () => ({ ...SEED, ...changes }) }];
const pulsed = {
  ...AMPLIFIER,
  line: brokenLine(place(1.2, 0.1, { kind: "quadrupole", strength: 2 })),
  window: { slices: 24, start: 0, spacing: 15e-6, timeDependent: true },
  loading: { particles: 45, beamlet: 5 },
};

test.each([vacuum, smallSignal, pumpDepletion])("the checks of the paper: $name", (part) => {
  expect(part(engine).filter((check) => !passes(check))).toEqual([]);
});

test("the amplifier saturates, and the beam pays for the light", () => {
  const result = run(engine, rings(), AMPLIFIER);
  expect(Math.abs(last(result.power) / 64e6 - 1)).toBeLessThan(0.03);
  expect(imbalance(result)).toBeLessThan(3e-3);
});

test("cold particles follow the linear model through a phase shifter, a chicane and a taper", () => {
  // Dipoles of no length, since the fluid does not feel the focusing of their edges.
  const broken = brokenLine(
    place(1, 0, { kind: "phase-shifter", phase: 1 }),
    place(1.05, 0.4, { kind: "chicane", dipoleLength: 0, driftLength: 0.1, delay: 3e-5 }),
  );
  const line = { ...broken, elements: broken.elements.map((element) => ({ ...element, focusing: [0, 0] })) };
  const [particles, fluid] = [
    run(engine, rings(), { ...COLD, line, step: 0.0125 }),
    linear(engine, "parabolic", line, 0.0125),
  ];
  expect(Math.abs(last(particles.power) / last(fluid.power) - 1)).toBeLessThan(0.01);
  expect(Math.abs(last(particles.size) / last(fluid.size) - 1)).toBeLessThan(0.01);
});

test("without a beam, a pulse slips by a wavelength in each period", () => {
  const harmonics = [{ harmonic: 1, seed: (s) => ({ ...SEED, power: s === 0 ? 1e3 : 0 }) }];
  const setting = { ...pulsed, line: wiggler(1.5), slice: { ...SLICE, current: 0 }, harmonics };
  const { pulse } = run(engine, rings(), setting);
  expect(pulse.findIndex((power) => power > 0)).toBe(10);
  expect(pulse[10]).toBeCloseTo(1e3, 6);
  expect(run(engine, rings({ periodic: true }), { ...setting, line: wiggler(4.5) }).pulse[6]).toBeCloseTo(1e3, 6);
});

test("the balance holds with harmonics, slices of odd length and light that leaves the window", () => {
  const line = { ...pulsed.line, elements: pulsed.line.elements.map((element) => ({ ...element, helical: false })) };
  const result = run(engine, rings(), { ...pulsed, line, harmonics: [...seeded({ power: 1e6 }), { harmonic: 3 }] });
  expect(last(result.highest)).toBeGreaterThan(0);
  expect(imbalance(result)).toBeLessThan(5e-3);
});

test("a restored model, on other threads, goes on to the same bits", async () => {
  const other = await Engine.create({ threads: 2 });
  const setting = { ...pulsed, window: { ...pulsed.window, slices: 2 }, loading: { particles: 1100 } };
  const [first, second] = [engine, other].map((one) => {
    const arena = one.arena();
    return rings()(one, arena, problemOf(one, arena, setting));
  });
  for (let n = 0; n < 7; n++) first.step();
  second.restore(first.save());
  while (first.step()) second.step();
  expect(second.save()).toEqual(first.save());
  expect(second.z).toBe(2.5);
  expect(() => second.restore({})).toThrow("does not fit");
  other.close();
});

test("the spot holds the power", () => {
  engine.withArena((arena) => {
    const { halfWidth, points, intensity } = rings()(engine, arena, problemOf(engine, arena, AMPLIFIER)).spot();
    const power = intensity.reduce((sum, value) => sum + value) * ((2 * halfWidth) / (points - 1)) ** 2;
    expect(power / 1e3).toBeCloseTo(1, 1);
  });
});

test("rings fill the disc, and each holds its middle", () => {
  fc.assert(
    fc.property(fc.integer({ min: 4, max: 200 }), fc.double({ min: 0, max: 10, noNaN: true }), (count, stretch) => {
      const mesh = new RadialMesh({ reach: 2, rings: count, stretch }, 1);
      expect(mesh.areas.reduce((sum, area) => sum + area)).toBeCloseTo(4 * Math.PI, 10);
      expect([...mesh.middles, 2].every((radius, k) => mesh.ringAt(radius) === k)).toBe(true);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.each(["halton", "hammersley", "random"])("%s points fill an ellipsoid evenly, and start quietly", (sequence) => {
  const loading = { particles: 16384, sequence, transverse: "ellipsoid" };
  engine.withArena((arena) => {
    const { x, px, y, py, theta } = problemOf(engine, arena, { ...AMPLIFIER, loading }).beam;
    const radii = x.map((_, i) => Math.hypot(x[i] / 0.26e-3, y[i] / 0.26e-3, px[i] * 26, py[i] * 26));
    expect(Math.max(...radii)).toBeLessThan(1.03);
    expect(Math.abs(radii.filter((radius) => radius ** 4 < 0.5).length / 16384 - 0.5)).toBeLessThan(0.02);
    expect(Math.abs(theta.reduce((sum, phase) => sum + Math.cos(phase), 0))).toBeLessThan(1e-9);
  });
});

test("what the model cannot do is refused by name", () => {
  const attempt = (options, setting) => () => run(engine, rings(options), { ...AMPLIFIER, ...setting });
  expect(attempt({}, { harmonics: seeded({ centre: [1e-4, 0] }) })).toThrow("seed whose centre");
  expect(attempt({}, { harmonics: [{ harmonic: 1 }, { harmonic: 2 }] })).toThrow("harmonic 2");
  expect(attempt({}, { loading: { particles: 128, layout: "cells", sequence: "random" } })).toThrow("`mirrored`");
  expect(attempt({ rings: 2.5 })).toThrow("found 2.5");
  expect(attempt({ pumpFrequency: 2e10 })).toThrow("pump");
  const beam = { current: 1, gamma: 100, size: 0 };
  expect(() => linearGain(engine, { ...RINGS, line: wiggler(), beam, seed: SEED, step: 1 })).toThrow("size");
});

test("offsets and a flat beam are warned of", () => {
  const said = (line, x) => symmetryWarnings(line, { ...SLICE, x: { ...SLICE.x, ...x } }).map(({ message }) => message);
  expect(said(wiggler(), {})).toEqual([]);
  expect(said(wiggler(5, { offset: [0, 1e-4] }), {})).toEqual([expect.stringContaining("the offset of W")]);
  expect(said(wiggler(), { centre: 1e-4 })).toEqual([expect.stringContaining("from the axis in x")]);
  expect(said(wiggler(), { emittance: 2e-5 })).toEqual([expect.stringContaining("flat")]);
});
