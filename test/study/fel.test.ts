import { expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { estimateFel, trackFel } from "../../src/fel.ts";
import { checkpointPieces, decodeCheckpoint } from "../../src/formats/checkpoint/checkpoint.ts";
import { readFieldDump } from "../../src/formats/genesis/dumps.ts";
import { checkStudy } from "../../src/study/check-study.ts";
import { loadStudy } from "../../src/study/load-study.ts";
import { layoutOf, lineOf } from "../../src/study/stages/fel/layout.ts";
import { trackStudy } from "../../src/study/track-study.ts";

const [MASS, C] = [510998.95, 299792458];
const WAVELENGTH = (0.025 * (1 + 1.5 ** 2 / 2)) / 2e6;
const BEAM = { current: 500, kineticEnergy: 999 * MASS, energySpread: 0.2 * MASS, x: { emittance: 0.6e-6 } };
const U = { kind: "undulator", period: "25 mm", periods: 40, K: 1.5, focusing: [0.5, 0.5] };
const SEED = { power: "1 kW" };
const SMALL = { particles: 32, sliceSpacing: 10, step: 0.25 };
const TWISS = {
  ...{ kind: "twiss", charge: "2 pC", kineticEnergy: BEAM.kineticEnergy, sigmaZ: "0.5 um", particles: 2000 },
  ...{ energySpread: "100 keV", x: { beta: 20, alpha: 1, emittance: 0.6e-6 } },
};

const studyOf = (keys, beam = {}, before = [], after = []) => ({
  formatVersion: 1,
  beam: beam.kind ? beam : { kind: "fel", ...BEAM, ...beam },
  stages: [...before, { kind: "fel", name: "laser", elements: { U }, ...keys }, ...after],
});
const valuesOf = (results) => Object.fromEntries(Object.entries(results).map(([name, { value }]) => [name, value]));

async function check(keys, beam = {}, set = {}) {
  const { stages, warnings } = await checkStudy(studyOf(keys, beam), set, 1);
  return { ...valuesOf(stages.laser), warnings: warnings.map(({ code }) => code) };
}

async function run(study, keeper = undefined, options = {}) {
  const warnings = [];
  const loaded = await loadStudy(study, {}, ({ code }) => warnings.push(code));
  const tracked = await trackStudy(loaded, { threads: 1, ...options }, keeper);
  return { ...valuesOf(tracked.results.stages.laser), tracked, warnings };
}

test("`check` gives the resonance, and ρ for the matched size", async () => {
  const { wavelength, rho, slices, warnings } = await check({ seed: SEED });
  const ku = (2 * Math.PI) / 0.025;
  const area = (0.6e-6 * 2) / (1.5 * ku);
  // J₀(ξ) − J₁(ξ) at ξ = K²/(4 + 2K²).
  const coupling = 1.5 * 0.851362;
  expect(wavelength / WAVELENGTH).toBeCloseTo(1, 7);
  expect(rho / Math.cbrt(((500 / 17045) * coupling ** 2) / (16e9 * area * ku ** 2))).toBeCloseTo(1, 4);
  expect([slices, warnings]).toEqual([1, []]);
});

test("an undulator without K is tuned to the wavelength, and tapers follow their laws", async () => {
  const elements = { U: { ...U, K: undefined, taper: 0 }, gap: { kind: "drift", length: 1 } };
  const study = studyOf({
    elements,
    line: ["U", "gap", "U"],
    wavelength: WAVELENGTH,
    taper: { from: 0.5, by: "10 %" },
  });
  const { stage } = (await loadStudy(study, {}, () => {})).stages[0].stage;
  const pieces = lineOf(stage, layoutOf(stage), 1000).elements;
  const law = (z) => (1.5 / Math.SQRT2) * (1 - 0.1 * (Math.max(0, z - 0.5) / 2.5) ** 2);
  expect(pieces.reduce((total, { length }) => total + length, 0)).toBeCloseTo(2, 12);
  for (const { start, length, aw, taper } of pieces)
    for (const share of [0, 0.5, 1]) expect(aw + taper * share * length).toBeCloseTo(law(start + share * length), 3);
});

test("a seeded amplifier grows as Ming Xie says, keeps its match and balances its energy", async () => {
  const result = await run(studyOf({ line: ["7*U"], seed: { power: 1 }, particles: 1024, gridPoints: 61 }));
  expect(Math.abs(result.gainLength / result.xieGainLength - 1)).toBeLessThan(0.15);
  expect(Math.abs(result.energyBalance - 1)).toBeLessThan(0.005);
  const { rows } = result.tracked.history;
  expect(rows[0].normEmitX / 0.6e-6).toBeCloseTo(1, 9);
  expect(rows[0].sigmaEnergy / BEAM.energySpread).toBeCloseTo(1, 9);
  for (const { sigmaX } of rows) expect(sigmaX / rows[0].sigmaX).toBeCloseTo(1, 3);
});

test("a beam matched to a FODO cell comes out of it as it went in", async () => {
  const quadrupole = (k1) => ({ kind: "quadrupole", length: 0.1, k1 });
  const elements = { U: { ...U, focusing: undefined }, QF: quadrupole(5), QD: quadrupole(-4) };
  const keys = { elements, lines: { cell: ["U", "QF", "U", "QD"] }, line: ["2*cell"], seed: SEED, particles: 64 };
  const { rows } = (await run(studyOf({ ...keys, gridPoints: 15 }))).tracked.history;
  for (const size of ["sigmaX", "sigmaY"]) expect(rows.at(-1)[size] / rows[0][size]).toBeCloseTo(1, 3);
  expect(rows.at(-1).z).toBeCloseTo(4.4, 12);
});

test("it warns of resonance, window, grid and keys that the model does not use", async () => {
  const warningsOf = async (keys) => (await check(keys)).warnings;
  expect(await warningsOf({ seed: SEED, wavelength: 1.1 * WAVELENGTH })).toEqual(["fel-off-resonance"]);
  expect(await warningsOf({ window: 20 * WAVELENGTH })).toEqual(["fel-short-window"]);
  expect(await warningsOf({ model: "1d", gridPoints: 51 })).toEqual(["unused-key"]);
  expect(await warningsOf({ seed: SEED, window: "1 um" })).toEqual(["unused-key"]);
  const { warnings } = await run(studyOf({ seed: SEED, particles: 64, gridReach: "0.1 mm", gridPoints: 15 }));
  expect(warnings).toEqual(["field-at-edge"]);
});

test.each([
  [{ window: "1 m" }, {}, /need .* GiB/],
  [{ timeDependent: false }, {}, /needs a `seed`/],
  [{ particles: 30 }, {}, /multiple of the 4/],
  [{ seed: { ...SEED, harmonic: 3 }, beamlet: 4 }, {}, /harmonic 3 needs at least 6/],
  [{ elements: { U: { ...U, K: undefined } } }, {}, /give its `K`/],
  [{ elements: { U: { ...U, K: undefined } }, wavelength: "1 nm" }, {}, /cannot be tuned/],
  [{ elements: { D: { kind: "drift", length: 1 } } }, {}, /needs an undulator/],
  [{ taper: { from: 1, by: 0.1 } }, {}, /before the last undulator ends/],
  [{}, { length: 1e-6, sigmaZ: 1e-6 }, /Gaussian bunch/],
  [{}, { ...TWISS, species: "proton" }, /electrons or positrons/],
])("it refuses %j", (keys, beam, message) => expect(check(keys, beam)).rejects.toThrow(message));

test("a later stage's keys are refused before the first runs", () =>
  expect(loadStudy(studyOf({ particles: 30 }, TWISS, [{ kind: "linac", end: 1 }]), {}, () => {})).rejects.toThrow(
    /multiple of the 4/,
  ));

test("refinements act, and a chirp narrows the slices", async () => {
  const [keys, beam] = [{ line: ["8*U"] }, { length: "20 um" }];
  const plain = await check(keys, beam);
  const fine = await check(keys, beam, { "refine.step": 5, "refine.particles": 2 });
  expect(plain.step / fine.step).toBeCloseTo(5, 9);
  expect(fine.particles / fine.slices).toBe((2 * plain.particles) / plain.slices);
  expect(fine.slices).toBeGreaterThan(4 * plain.slices);
  // The ends are 5 % off in energy and 10 % in frequency.
  expect((await check(keys, { ...beam, chirp: (0.05 * 1000 * MASS) / 10e-6 })).slices).toBeGreaterThan(
    2 * plain.slices,
  );
});

test("a bunch passes from a linac through the laser to the next stage, matched and with its charge", async () => {
  const linac = (name, end) => ({ kind: "linac", name, end, timeStep: "100 ps", spaceCharge: { model: "off" } });
  const keys = { ...SMALL, sliceSpacing: 5, model: "1d", match: true };
  const { tracked, peakCurrent, warnings } = await run(studyOf(keys, TWISS, [linac("in", 0.3)], [linac("out", 1.6)]));
  const { beam } = tracked.results;
  expect(peakCurrent / ((2e-12 * C) / (Math.sqrt(2 * Math.PI) * 0.5e-6))).toBeCloseTo(1, 1);
  expect(beam.charge / -2e-12).toBeCloseTo(1, 2);
  expect(beam.meanZ).toBeCloseTo(1.6, 9);
  const last = tracked.history.rows.findLast(({ stage }) => stage === "laser");
  expect(last.z).toBeCloseTo(1.3, 12);
  expect(last.sigmaX / Math.sqrt((0.6e-6 * 2 * 0.025) / (1.5 * 2 * Math.PI))).toBeCloseTo(1, 1);
  expect(warnings).toEqual([]);
});

test.each(["3d", "axisymmetric", "1d"])("SASE in %s resumes to the same bits", async (model) => {
  const study = studyOf({ ...SMALL, model, ...(model === "3d" && { gridPoints: 9 }) }, { length: "1 um" });
  const keeperOf = (resumed) => {
    const [saved, written] = [[], {}];
    const files = {
      create: (name) => Object.assign(written, { [name]: [] }),
      append: (name, bytes) => written[name].push(Buffer.from(bytes)),
    };
    const keepCheckpoint = (checkpoint) =>
      saved.push(Buffer.concat([...checkpointPieces({ ...checkpoint, inputs: "", outputs: {} })]));
    return { written, saved, files, resumed, keepCheckpoint };
  };
  const first = keeperOf();
  const whole = await run(study, first, { checkpointInterval: 0 });
  const second = keeperOf(decodeCheckpoint(first.saved[1], "checkpoint"));
  expect(JSON.stringify(await run(study, second))).toBe(JSON.stringify(whole));
  expect(second.written["pulse-laser.csv"].join()).toBe(first.written["pulse-laser.csv"].join());
  expect(whole.pulseEnergy).toBeGreaterThan(0);
  if (model !== "3d") return;
  const field = await readFieldDump(Buffer.concat(second.written["field-laser.fld.h5"]), "field");
  let power = 0;
  for (let slice = 0; slice < field.window.slices; slice++)
    for (const part of Object.values(field.slice(slice))) for (const value of part) power += value ** 2;
  expect((power * field.window.spacing) / C / whole.pulseEnergy).toBeCloseTo(1, 9);
});

test("the library gives what a study gives, and takes its own spent beam", async () => {
  const engine = await createEngine({ threads: 1 });
  const settings = { elements: { U }, ...SMALL, model: "1d" };
  const beam = { ...BEAM, length: 100 * WAVELENGTH };
  const places = [];
  const { results, particles, pulses } = await trackFel(engine, settings, beam, { onStep: (z) => places.push(z) });
  expect(results.pulseEnergy.value).toBe((await run(studyOf(settings, beam))).pulseEnergy);
  expect(Math.max(...pulses[0].power)).toBe(results.peakPower.value);
  expect(places).toEqual([0.25, 0.5, 0.75, 1]);
  const charge = particles.weight.reduce((total, each) => total + each);
  expect(charge / ((500 * beam.length) / C)).toBeCloseTo(1, 6);
  expect((await estimateFel(settings, particles)).results.wavelength.value / WAVELENGTH).toBeCloseTo(1, 4);
  await expect(trackFel(engine, { ...settings, modle: "1d" }, beam)).rejects.toThrow(/^modle: unknown key/);
  engine.close();
});
