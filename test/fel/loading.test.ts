import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { electronsIn } from "../../src/fel/beam.ts";
import {
  disperse,
  modulateEnergy,
  resliced,
  toHarmonic,
  toSubharmonic,
  unsliced,
} from "../../src/fel/loading/alter.ts";
import { BunchSource } from "../../src/fel/loading/bunch-source.ts";
import { loadFrom } from "../../src/fel/loading/load.ts";
import { adjusted, atPlane, inLaboratory, weightedMean } from "../../src/fel/loading/macroparticles.ts";
import { besselJ } from "../../src/numerics/bessel.ts";
import { SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { loadBeam } from "../../validation/gaussian-slices.ts";
import { bunchingSquared, noiseLevels, profileError } from "../../validation/hwang-2018-period-averaging/loading.ts";

const engine = await Engine.create({ threads: 2 });
const arena = engine.arena();
const WAVELENGTH = 1e-8;
const steady = { slices: 1, start: 0, spacing: WAVELENGTH, timeDependent: false };
const plane = { emittance: 1e-6, beta: 8, alpha: -1.2, centre: 1e-5, momentum: 2e-3 };
const slice = { current: 800, gamma: 2000, sigmaGamma: 0.5, x: plane, y: { ...plane, emittance: 2e-6, alpha: 0.4 } };
const load = (changes, loading, window = steady) =>
  loadBeam(engine, arena, window, WAVELENGTH, () => ({ ...slice, ...changes }), loading);
const bunching = (beam, h) => Math.sqrt(bunchingSquared(beam, h, 0, beam.theta.length));
const total = (values) => values.reduce((a, b) => a + b);
const near = (value, expected, tolerance) => expect(Math.abs(value / expected - 1)).toBeLessThan(tolerance);

function moments(beam, weight = beam.weight) {
  const mean = (name) => weightedMean(weight, (i) => beam[name][i]);
  const moment = (a, b, [ma, mb] = [mean(a), mean(b)]) =>
    weightedMean(weight, (i) => (beam[a][i] - ma) * (beam[b][i] - mb));
  const optics = (a, b) => {
    const emittance = Math.sqrt(moment(a, a) * moment(b, b) - moment(a, b) ** 2);
    const [beta, alpha] = [(mean("gamma") * moment(a, a)) / emittance, -moment(a, b) / emittance];
    return { emittance, beta, alpha, centre: mean(a), momentum: mean(b) };
  };
  const sigmaGamma = Math.sqrt(moment("gamma", "gamma"));
  return { current: total(weight), gamma: mean("gamma"), sigmaGamma, x: optics("x", "px"), y: optics("y", "py") };
}

test("a quiet start has exactly the moments asked for, and no bunching, whatever its size", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 20; trial++) {
    const beamlet = 4 + Math.floor(6 * random.uniform());
    const layout = trial % 4 ? "mirrored" : "cells";
    const beam = load({}, { particles: beamlet * (32 + Math.floor(300 * random.uniform())), beamlet, layout });
    const found = moments(beam);
    for (const key of ["current", "gamma", "sigmaGamma"]) near(found[key], slice[key], 1e-9);
    for (const axis of "xy") for (const key in plane) near(found[axis][key], slice[axis][key], 1e-9);
    for (let h = 1; h < beamlet; h++) expect(bunching(beam, h)).toBeLessThan(1e-12);
  }
  for (const particles of [4, 8, 12, 20]) expect(load({}, { particles }).py.every(Number.isFinite)).toBe(true);
});

test.each([
  { particles: 4, noise: "phases" },
  { particles: 4, noise: "weights" },
  { particles: 4, layout: "electrons" },
])("shot noise has the level of real electrons: %o", (loading) => {
  // 2000 slices leave 3 % of scatter at the top harmonic.
  // Fawley's model is exact at the fundamental alone: at h = 2 it is high by about 11/N.
  for (const level of noiseLevels(engine, 2000, loading.noise === "phases" ? 1e4 : 100, loading)) near(level, 1, 0.1);
});

test("shot noise keeps its level with few electrons in a beamlet", () => {
  for (const electrons of [6, 12, 30]) near(noiseLevels(engine, 6000, electrons, { particles: 4 })[0], 1, 0.05);
});

test("the kernels draw the numbers of Random, in the tails too", () => {
  const [particles, slices, seed] = [60_000, 3, 2 ** 40 + 7];
  const window = { ...steady, slices, timeDependent: true };
  const [quiet, noisy] = ["none", "phases"].map((noise) => load({}, { particles, beamlet: 2, noise, seed }, window));
  const ratios = [];
  let largest = 0;
  for (let i = 0; i < slices * particles; i += 2) {
    const random = new Random(seed, Math.floor(i / particles));
    random.seek(i % particles);
    const normal = random.normal();
    largest = Math.max(largest, Math.abs(normal));
    ratios.push((noisy.theta[i] - quiet.theta[i]) / normal);
  }
  expect(largest).toBeGreaterThan(3.5);
  expect(ratios.filter((ratio) => !(Math.abs(ratio / ratios[0] - 1) < 1e-7))).toEqual([]);
});

test.each([1, 2 ** 33 - 1500])(
  "the phases follow Halton's sequence through all slices, from point %i",
  (firstPoint) => {
    const { theta } = load({}, { particles: 3, beamlet: 1, firstPoint }, { ...steady, slices: 1100 });
    const mirrored = (index) => [...index.toString(2)].reduce((value, digit) => (value + Number(digit)) / 2, 0);
    expect(theta).toEqual(theta.map((_, i) => mirrored(firstPoint + i) * (2 * Math.PI)));
  },
);

test("a slice does not depend on those after it", () => {
  const [short, long] = [2, 5].map((slices) => load({}, { particles: 32 }, { ...steady, slices, timeDependent: true }));
  expect(long.theta.subarray(0, 64)).toEqual(short.theta);
});

test("imposed bunching and a flat profile give their closed forms", () => {
  near(
    bunching(load({ bunching: { amplitude: 0.2, phase: 1 } }, { particles: 64, beamlet: 16 }), 1),
    besselJ(1, 0.4),
    1e-9,
  );
  expect(profileError(engine, 8, 128)).toBeLessThan(0.01);
});

test.each([0.3, 0.6, 0.95])("a flat top has the bunching %f itself, and the harmonics of even phases", (amplitude) => {
  for (const phase of [0, 1, -2.5]) {
    const beam = load({ bunching: { amplitude, phase, flatTop: true } }, { particles: 8192, beamlet: 16 });
    const mean = (part, h) => weightedMean(beam.weight, (i) => part(h * (beam.theta[i] - phase)));
    const halfWidth = Math.max(...beam.theta.map((theta) => Math.acos(Math.cos(theta - phase))));
    expect(mean(Math.cos, 1)).toBeCloseTo(amplitude, 3);
    for (const h of [1, 2, 3]) {
      expect(mean(Math.cos, h)).toBeCloseTo(Math.sin(h * halfWidth) / (h * halfWidth), 2);
      expect(mean(Math.sin, h)).toBeCloseTo(0, 2);
    }
  }
});

test("a bad slice or loading is refused", () => {
  expect(() => load({}, { particles: 10 })).toThrow("multiple of the 4");
  expect(() => load({ current: -1 }, { particles: 8 })).toThrow("at s = 0 m in the bunch, the current");
  expect(() => load({ x: { ...plane, beta: 0 } }, { particles: 8 })).toThrow("beta function in x");
  expect(() => load({ current: 1e9 }, { layout: "electrons" })).toThrow("4 GiB");
});

test("a laser and a chicane give the bunching of high-gain harmonic generation", () => {
  const beam = load({}, { particles: 16384, beamlet: 16 });
  const shear = 0.6;
  modulateEnergy(beam, WAVELENGTH, WAVELENGTH, () => ({ amplitude: 2, phase: 0.3 }));
  disperse(beam, WAVELENGTH, (shear * 2000 * WAVELENGTH) / (2 * Math.PI), 2000);
  toHarmonic(beam, 3);
  near(bunching(beam, 1), besselJ(3, 3 * shear * 2) * Math.exp(-((3 * shear * 0.5) ** 2) / 2), 0.01);
});

test("a subharmonic keeps the old bunching, and has only shot noise of its own", () => {
  const window = { slices: 1500, start: 0, spacing: 3 * WAVELENGTH, timeDependent: true };
  const beam = load({ bunching: { amplitude: 0.1, phase: 0 } }, { particles: 4 }, window);
  expect(bunching(toSubharmonic(engine, arena, beam, WAVELENGTH, 3), 1)).toBeLessThan(1e-12);
  const noisy = toSubharmonic(engine, arena, beam, WAVELENGTH, 3, 1);
  near(bunching(noisy, 3), bunching(beam, 1), 1e-3);
  const level = total(Array.from({ length: 1500 }, (_, i) => bunchingSquared(noisy, 1, 12 * i, 12 * i + 12))) / 1500;
  near(level * electronsIn(800, window.spacing), 1, 0.1);
});

test("sorting into finer slices keeps places and counts the charge that is left out", () => {
  const window = { slices: 4, start: 0, spacing: 2 * WAVELENGTH, timeDependent: true };
  const beam = load({ current: 1 }, { layout: "electrons" }, window);
  const sorted = resliced(arena, beam, WAVELENGTH, { ...window, slices: 6, spacing: WAVELENGTH });
  const [before, after] = [beam, sorted.beam].map((each) => unsliced(each, WAVELENGTH));
  near(total(after.charge) + sorted.lost, total(before.charge), 1e-12);
  near(total(after.s), total(before.s.filter((s) => s < 6 * WAVELENGTH)), 1e-12);
  expect(sorted.beam.theta.every((theta) => theta >= 0 && theta < 2 * Math.PI)).toBe(true);
});

/** Gaussian in s with σ = 10 µm, with a curved chirp far larger than its spread, a tilt, and x flat rather than Gaussian. */
function chirped(count) {
  const random = new Random(7);
  const column = (value) => Float64Array.from({ length: count }, (_, i) => value(i));
  const s = column(() => 1e-5 * random.normal());
  return {
    s,
    gamma: column((i) => 2000 + 2e6 * s[i] + 5e10 * s[i] ** 2 + 0.1 * random.normal()),
    x: column((i) => 20 * s[i] + 5e-5 * Math.sqrt(12) * (random.uniform() - 0.5)),
    px: column(() => 0.02 * random.normal()),
    y: column(() => 5e-5 * random.normal()),
    py: column((i) => 0.02 * (1 + 2e4 * s[i]) * random.normal()),
    charge: column(() => (2e-10 * random.uniform()) / count),
  };
}

test("slicing keeps current, chirp, slice emittances, spread and shape, and adds no bunching", () => {
  const bunch = chirped(20000);
  const source = new BunchSource(bunch, 2e-6);
  for (const s of [-1e-5, 0, 8e-6]) {
    const beam = loadFrom(engine, arena, { ...steady, start: s }, WAVELENGTH, source, { particles: 4096 });
    // About 1000 macroparticles are in a slice, which leaves 3 % of scatter.
    for (const found of [moments(beam), source.parameters(s)]) {
      near(found.current, (1e-10 * SPEED_OF_LIGHT * Math.exp(-5e9 * s * s)) / (1e-5 * Math.sqrt(2 * Math.PI)), 0.1);
      expect(Math.abs(found.gamma - 2000 - 2e6 * s - 5e10 * s * s)).toBeLessThan(0.02);
      near(found.sigmaGamma, 0.1, 0.1);
      near(found.x.emittance, 1e-6, 0.1);
      near(found.y.emittance, 1e-6 * (1 + 2e4 * s), 0.1);
    }
    expect(bunching(beam, 1)).toBeLessThan(1e-12);
    const { centre, emittance, beta } = moments(beam).x;
    expect(weightedMean(beam.weight, (i) => (beam.x[i] - centre) ** 4) / ((emittance * beta) / 2000) ** 2).toBeLessThan(
      2.5,
    );
  }
  const window = { slices: 200, start: -5e-5, spacing: 5e-7, timeDependent: true };
  const beam = loadFrom(engine, arena, window, WAVELENGTH, source, { particles: 64 });
  expect([beam.gamma, beam.theta, beam.py].every((values) => values.every(Number.isFinite))).toBe(true);
  const back = unsliced(beam, WAVELENGTH);
  near(total(back.charge), total(bunch.charge), 2e-3);
  near(moments(back, back.charge).x.emittance, moments(bunch, bunch.charge).x.emittance, 0.01);
  expect(source.warnings(window)).toEqual([]);
  expect(source.warnings({ ...window, slices: 100 })[0].code).toBe("fel-charge-outside-window");
  expect(new BunchSource(chirped(60)).warnings(steady)[0].code).toBe("fel-few-macroparticles");
});

test("a bunch goes to the laboratory and back, and can be centred and matched", () => {
  const bunch = adjusted(chirped(500), { centre: { gamma: 30, x: 1e-4 }, match: { y: { beta: 3, alpha: -2 } } });
  const { gamma, x, y } = moments(bunch, bunch.charge);
  for (const ratio of [gamma / 30, x.centre / 1e-4, y.beta / 3, y.alpha / -2]) near(ratio, 1, 1e-10);
  const fast = chirped(500);
  const { bunch: back, crossing } = atPlane(inLaboratory(fast, { z: 2, t: 1e-8 }));
  const ahead = crossing.z - 2 - SPEED_OF_LIGHT * (crossing.t - 1e-8);
  for (let i = 0; i < 500; i++) {
    expect(back.s[i] + ahead).toBeCloseTo(fast.s[i], 12);
    expect(back.x[i] - ((crossing.z - 2) * fast.px[i]) / fast.gamma[i]).toBeCloseTo(fast.x[i], 14);
  }
});

test("a profile shared among slices keeps its charge, and its slope is no bunching", () => {
  const window = { slices: 12, start: 0, spacing: 2 * WAVELENGTH, timeDependent: true };
  const ramp = (s) => ({ ...slice, current: (100 * s) / WAVELENGTH });
  const [own, shared] = ["own", "shared"].map((profile) =>
    loadBeam(engine, arena, window, WAVELENGTH, ramp, { particles: 2048, beamlet: 16, noise: "none", profile }),
  );
  const inSlice = (beam) => Math.sqrt(bunchingSquared(beam, 1, beam.first[2], beam.first[3]));
  near(inSlice(own), 1 / (2 * Math.PI * 5), 0.02);
  expect(inSlice(shared)).toBeLessThan(1e-3 * inSlice(own));
  near(total(shared.weight), total(own.weight), 1e-4);
});
