import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { SPECIES } from "../../src/beam/species.ts";
import { check, run } from "../../src/index.ts";
import { shiftedHalton } from "../../src/numerics/quasi-random.ts";
import { Random } from "../../src/numerics/random.ts";
import { writeParticles } from "../../src/particles.ts";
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

test("a uniform triaxial ellipsoid, whose emittance cannot grow, follows the tracker through a quadrupole", async () => {
  const halton = shiftedHalton(new Random(1));
  const cube = Array.from({ length: 8000 }, (_, i) => [0, 1, 2].map((axis) => 2 * halton(i, axis) - 1));
  const ball = cube.filter((point) => Math.hypot(...point) < 1);
  const [x, y, z] = [1e-3, 0.5e-3, 0.1e-3].map((edge, axis) => Float64Array.from(ball, (point) => edge * point[axis]));
  const all = (value) => x.map(() => value);
  const file = join(root, "ellipsoid.csv");
  const others = { px: all(0), py: all(0), pz: all(10), t: all(0), weight: all(5e-11 / x.length) };
  await writeParticles(file, { species: SPECIES.electron, x, y, z, ...others, status: new Int32Array(all(1)) });
  // The tracker's steps of 2 cm meet the edges.
  const elements = { Q: { kind: "quadrupole", at: 0.1, length: 0.1, gradient: -0.2 } };
  const timeStep = (0.02 * Math.hypot(1, 10)) / (10 * 299792458);
  const through = async (stage) => {
    const study = { formatVersion: 1, beam: { kind: "file", file }, stages: [{ end: 0.6, elements, ...stage }] };
    return (await run(study, { out: mkdtempSync(join(root, "case-")), threads: 1 })).beam;
  };
  const envelope = await through({ kind: "envelope" });
  expectSame(envelope, await through({ kind: "linac", timeStep, spaceCharge: { mesh: [24, 24, 24] } }), SIZES, 0.02);
  expect(envelope.sigmaX / (await through({ kind: "envelope", model: "off" })).sigmaX).toBeGreaterThan(1.3);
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
  const { beam } = await go([{ kind: "envelope", end: 1.5, model: "off", cold: true }]);
  const start = await go([{ kind: "envelope", end: 1e-9 }]);
  expectSame(beam, { sigmaX: start.beam.sigmaX / 2, sigmaY: start.beam.sigmaY }, ["sigmaX", "sigmaY"], 1e-3);
});

test("a cold beam passes through its longitudinal focus", async () => {
  const { beam } = await go([{ kind: "envelope", end: 3, cold: true }], { charge: "1 pC", chirp: "-1 GeV/m" });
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
