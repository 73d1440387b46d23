import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";
import { passes } from "../../validation/check.ts";
import { checks } from "../../validation/fubiani-2006-energy-spread/ellipsoids.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-envelope-"));
afterAll(() => rmSync(root, { recursive: true }));

const BEAM = {
  kind: "twiss",
  charge: "100 pC",
  particles: 2000,
  kineticEnergy: "5 MeV",
  energySpread: "1 keV",
  sigmaZ: "0.2 mm",
  x: { beta: 3, alpha: 1, emittance: "1 um" },
  y: { beta: 1, emittance: "0.5 um" },
};
const studyOf = (stages, beam = {}) => ({ formatVersion: 1, beam: { ...BEAM, ...beam }, stages });
const go = (stages, beam = {}) => run(studyOf(stages, beam), { out: mkdtempSync(join(root, "case-")), threads: 1 });
const SIZES = ["sigmaX", "sigmaY", "sigmaZ"];
function expectSame(found, expected, names, tolerance) {
  for (const name of names) expect(Math.abs(found[name] / expected[name] - 1), name).toBeLessThan(tolerance);
}

test("shells, form factors and envelopes meet the paper's numbers", async () => {
  expect((await checks()).filter((each) => !passes(each))).toEqual([]);
});

test("with quadrupoles and space charge, the envelope follows the tracker", async () => {
  const elements = {
    D: { kind: "drift", length: 0.1 },
    Q: { kind: "quadrupole", length: 0.1, gradient: -0.3 },
  };
  const envelope = await go([{ kind: "envelope", end: 0.6, elements }]);
  const tracked = await go([
    { kind: "linac", end: 0.6, timeStep: "10 ps", spaceCharge: { mesh: [24, 24, 24] }, elements },
  ]);
  const neutral = await go([{ kind: "envelope", end: 0.6, model: "off", elements }]);
  expectSame(envelope.beam, tracked.beam, SIZES, 0.04);
  expect(envelope.beam.sigmaX / neutral.beam.sigmaX).toBeGreaterThan(1.3);
});

test("a solenoid that turns the beam by a right angle exchanges its planes", async () => {
  const rigidity = Math.sqrt(5e6 * (5e6 + 2 * 510998.95069)) / 299792458;
  const elements = { S: { kind: "solenoid", length: 1, field: 2 * Math.PI * rigidity } };
  const half = await go([{ kind: "envelope", model: "off", end: 0.5, elements }]);
  expectSame(half.beam, { normEmitX: 0.5e-6, normEmitY: 1e-6 }, ["normEmitX", "normEmitY"], 1e-3);
});

test("two stages give what one does, and the last row is that of the bunch handed on", async () => {
  const S = { kind: "solenoid", length: 0.2, field: 0.08 };
  const one = await go([{ kind: "envelope", end: 1, elements: { S } }]);
  const two = await go([
    { kind: "envelope", end: 0.4, elements: { S } },
    { kind: "envelope", end: 1 },
  ]);
  const names = [...SIZES, "normEmitX", "normEmitY", "meanKineticEnergy"];
  expectSame(two.beam, one.beam, [...names, "meanZ"], 1e-6);
  const rows = readFileSync(join(one.out, "statistics.csv"), "utf8").trim().split(/\r?\n/);
  const [head, last] = [rows[0], rows.at(-1)].map((row) => row.split(","));
  const row = Object.fromEntries(head.map((name, i) => [name, Number(last[i])]));
  expectSame(row, one.beam, names, 1e-6);
  expectSame(row, one.beam, ["sigmaEnergy"], 1e-3);
});

test("without emittance and charge, sizes change linearly", async () => {
  const { beam } = await go([{ kind: "envelope", end: 1.5, model: "off", emittance: false }]);
  const start = await go([{ kind: "envelope", end: 1e-9 }]);
  expectSame(beam, { sigmaX: start.beam.sigmaX / 2, sigmaY: start.beam.sigmaY }, ["sigmaX", "sigmaY"], 1e-3);
});

test("a cold beam passes through its longitudinal focus", async () => {
  const { beam } = await go([{ kind: "envelope", end: 3, emittance: false }], { charge: "1 pC", chirp: "-1 GeV/m" });
  expect(beam.sigmaZ).toBeGreaterThan(2e-4);
  expect(beam.sigmaZ).toBeLessThan(2e-3);
});

test("the cylinders are close to the ellipsoid for a long bunch, and warn of a short one", async () => {
  const long = { sigmaZ: "3 mm", charge: "1 nC", y: BEAM.x };
  const ellipsoid = await go([{ kind: "envelope", end: 1 }], long);
  for (const model of ["cylinder", "chao-cylinder"]) {
    const { beam, warnings } = await go([{ kind: "envelope", end: 1, model }], long);
    expectSame(beam, ellipsoid.beam, SIZES, 0.15);
    expect(warnings).toEqual([]);
  }
  const { warnings } = await go([{ kind: "envelope", end: 1, model: "cylinder" }], { sigmaZ: "10 um" });
  expect(warnings.map(({ code }) => code)).toEqual(["short-cylinder"]);
});

test.each([
  [{}, {}, /needs elements or an `end`/],
  [{ end: -1 }, {}, /the beam starts at/],
  [{ end: 1, model: "cylinder", profile: "gaussian" }, {}, /is for the ellipsoids/],
  [{ end: 1 }, { particles: 1 }, /no size in x/],
])("check refuses %j with %j", async (stage, beam, message) => {
  await expect(check(studyOf([{ kind: "envelope", ...stage }], beam))).rejects.toThrow(message);
});
