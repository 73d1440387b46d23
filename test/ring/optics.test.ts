import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { latticeOptics } from "../../src/ring/optics.ts";
import { drift, fodo, GAMMA, jacobian, PROTON, ring, track } from "./lattices.ts";

const engine = await Engine.create({ threads: 1 });
const lens = (strength) => ({ kind: "multipole", normal: [0, strength] });

test("thin FODO cells have their closed forms, and the tune its integer part", () => {
  const cell = [lens(0.35), drift(2), lens(-0.7), drift(2), lens(0.35)];
  const { tunes, twiss, chromaticity } = latticeOptics(new Array(10).fill(cell).flat(), PROTON);
  const phase = 2 * Math.asin(0.7);
  expect(tunes.x).toBeCloseTo((10 * phase) / (2 * Math.PI), 12);
  expect(twiss[0].x.beta).toBeCloseTo((4 * 1.7) / Math.sin(phase), 11);
  expect(twiss[0].y.beta).toBeCloseTo((4 * 0.3) / Math.sin(phase), 11);
  expect(chromaticity.y).toBeCloseTo((-10 * Math.tan(phase / 2)) / Math.PI, 6);
});

test("a weak-focusing ring has its closed forms", () => {
  const [radius, n] = [5, 0.36];
  const bend = { kind: "bend", length: 2 * Math.PI * radius, angle: 2 * Math.PI, k1: -n / radius ** 2 };
  const { tunes, twiss, momentumCompaction } = latticeOptics([bend], PROTON);
  expect(tunes.x).toBeCloseTo(0.8, 12);
  expect(tunes.y).toBeCloseTo(0.6, 12);
  expect(twiss[1].x.dispersion).toBeCloseTo(radius / (1 - n), 11);
  expect(momentumCompaction).toBeCloseTo(1 / (1 - n), 12);
});

test("sextupoles change the chromaticity by β·D·k₂l/4π", () => {
  const bare = latticeOptics(ring(), PROTON);
  const { chromaticity } = latticeOptics(ring({ kind: "multipole", normal: [0, 0, 0.2] }), PROTON);
  const { x, y } = bare.twiss[1];
  expect(chromaticity.x - bare.chromaticity.x).toBeCloseTo((12 * 0.2 * x.beta * x.dispersion) / (4 * Math.PI), 5);
  expect(chromaticity.y - bare.chromaticity.y).toBeCloseTo((-12 * 0.2 * y.beta * x.dispersion) / (4 * Math.PI), 5);
});

test("tracked particles have the chromaticity of the optics", () => {
  const { tunes, chromaticity } = latticeOptics(fodo(25), PROTON);
  const matrix = jacobian(engine, fodo(25), [0, 0, 0, 0, 0, 1e-5]);
  const tune = Math.acos((matrix[0][0] + matrix[1][1]) / 2) / (2 * Math.PI);
  expect((tune - tunes.x) / 1e-5).toBeCloseTo(chromaticity.x, 4);
});

test("a cavity gives the synchrotron tune, on the right side of transition only", () => {
  const cavity = { kind: "cavity", voltage: 1e4, frequency: 1e7 };
  const { tunes, slipFactor, length } = latticeOptics([...ring(), cavity], PROTON);
  const beta = PROTON.momentum / GAMMA;
  const harmonic = (1e7 * length) / (beta * 299792458);
  const expected = Math.sqrt((-harmonic * slipFactor * 1e4) / (2 * Math.PI * beta ** 2 * GAMMA * PROTON.species.mass));
  expect(tunes.z / expected).toBeCloseTo(1, 4);
  expect(() => latticeOptics([...ring(), { ...cavity, phase: Math.PI }], PROTON)).toThrow(/unstable in z/);
});

test("a one-turn map gives back its numbers, and a skew lens splits equal tunes", () => {
  const x = { tune: 64.31, beta: 2, alpha: 0.5, chromaticity: 3 };
  const map = { kind: "one-turn", length: 100, x, y: { tune: 59.31, beta: 8 }, momentumCompaction: 0.01 };
  const optics = latticeOptics([map], PROTON);
  expect(optics.tunes.x).toBeCloseTo(64.31, 10);
  expect(optics.twiss[0].x.alpha).toBeCloseTo(0.5, 10);
  expect(optics.chromaticity.x).toBeCloseTo(3, 5);
  expect(optics.momentumCompaction).toBeCloseTo(0.01, 12);
  const { tunes } = latticeOptics([map, { kind: "multipole", skew: [0, 1e-3] }], PROTON);
  expect(Math.abs(tunes.x - tunes.y - 5)).toBeCloseTo((1e-3 * 4) / (2 * Math.PI), 7);
});

test("a steered orbit closes under tracking", () => {
  const lattice = [{ kind: "multipole", normal: [1e-3] }, ...ring({ kind: "multipole", normal: [0, 0, 0.2] })];
  const [{ x }] = latticeOptics(lattice, PROTON).twiss;
  const miss = (px) => track(engine, lattice, [[x.orbit, px, 0, 0, 0, 0]])[0][0] - x.orbit;
  let px = 0;
  for (let round = 0; round < 6; round++) px -= (1e-8 * miss(px)) / (miss(px + 1e-8) - miss(px));
  expect(Math.abs(x.orbit)).toBeGreaterThan(1e-4);
  expect(track(engine, lattice, [[x.orbit, px, 0, 0, 0, 0]])[0][1]).toBeCloseTo(px, 11);
});

test("an unstable lattice names its plane and trace", () => {
  expect(() => latticeOptics([drift(1), lens(1)], PROTON)).toThrow(/unstable in y: the trace of its matrix is 3,/);
});
