import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { readParticles } from "../../src/study/files/particle-files.ts";
import { deck, folder, MASS, withParticles } from "../support/decks.ts";
import { expectSameTables, programOn, RANK_COUNTS } from "../support/mpi.ts";

const COUNT = 203;
const TWISS = {
  kind: "twiss",
  charge: "20 pC",
  particles: COUNT,
  kineticEnergy: "20 MeV",
  energySpread: "1 keV",
  sigmaZ: "0.1 mm",
  x: { beta: 2, alpha: 1, emittance: "1 um" },
};
const CATHODE = {
  kind: "cathode",
  charge: "1 pC",
  particles: COUNT,
  spot: { kind: "gaussian", sigma: "1 mm" },
  pulse: { kind: "gaussian", sigma: "1 ps" },
};

function study(beam, rest = {}, files = {}) {
  const content = { formatVersion: 1, beam, stages: [{ kind: "linac", end: 0.1 }], ...rest };
  return join(folder({ ...files, "study.json": JSON.stringify(content) }), "study.json");
}

async function restarted() {
  const lattice = ["0 0 1000 -3 0 0 0.02 /", "0.03 0 0 0 0 0.1 /"];
  const path = folder(deck(lattice));
  await run(path, { threads: 1, report: false });
  writeFileSync(join(path, "ImpactT.in"), deck(lattice, { source: "2 1 0 -1 0" }));
  return path;
}

async function expectSameParticles(out, serial, name, tolerance) {
  const [found, expected] = await Promise.all([out, serial].map((each) => readParticles(join(each, name))));
  expect(found.id).toEqual(expected.id);
  for (const key of ["x", "px", "z", "pz"]) {
    const scale = Math.max(...expected[key].map(Math.abs));
    expect(Math.max(...found[key].map((value, i) => Math.abs(value - expected[key][i]))) / scale, key).toBeLessThan(
      tolerance,
    );
  }
}

test("shares of every kind of beam are the serial particles, with the serial warnings, and make the serial files", async () => {
  const charged = { beam: `0.1 1 ${MASS} -1 1e9 0` };
  const flat = { ...charged, x: "1e-2 1e-3 0 1 1 0 0" };
  const pulse = { ...charged, steps: "1e-12 100 2", source: "112 0 0 10 1e-11", z: "1e-5 1e-3 0 1e-6 1 0 0" };
  const rows = Array.from({ length: COUNT }, (_, i) => [1e-3 * Math.sin(i), 0, 1e-3 * Math.cos(i), 0, 1 + i / 1e5, 10]);
  // The only proton is on the last rank.
  const mixed = rows.map((row, i) => [...row, i === COUNT - 2 ? 1 / 938e6 : -1 / MASS, -1e-15, i + 0.5]);
  const parmela = rows.map((row) => [...row, 0]);
  const threeStep = { photonEnergy: 4.8, workFunction: 4.3, fermiEnergy: 7 };
  const exact = [
    folder(deck(undefined, { ...charged, particles: "1 1 1 0 1 0 0" })),
    folder({ "ImpactT.in": deck(undefined, pulse), "ImpactT2.in": deck(undefined, pulse) }),
    folder(withParticles(mixed, undefined, { ...charged, source: "166 0 0 -1 0" })),
    folder(withParticles(parmela, undefined, { source: "24 0 0 -1 0" })),
    ...[3, 27].map((kind) => folder(deck(undefined, { ...flat, source: `${kind} 0 0 -1 0` }))),
    await restarted(),
    study({ ...CATHODE, threeStep }, { otherBunches: [{ ...CATHODE, particles: 3, sampling: "random" }] }),
    study({ kind: "file", file: "partcl.data", species: "electron", charge: "1 pC" }, {}, withParticles(rows)),
  ];
  const whitened = study(TWISS);
  const refused = study({ ...TWISS, energySpread: "8 MeV" });
  const results = await programOn(8, "beams.ts", ["3", ...exact, whitened, refused]);
  expect([...new Set(results.map(({ ranks }) => ranks))].sort()).toEqual(RANK_COUNTS);
  for (const { path, ranks, count, largestShare, difference, warnings, serialWarnings, sameFiles } of results) {
    const label = `input ${exact.indexOf(path)} on ${ranks} ranks: ${JSON.stringify(serialWarnings)}`;
    expect({ warnings, sameFiles, loaded: count > 0 }, label).toEqual({
      warnings: serialWarnings,
      sameFiles: true,
      loaded: path !== refused,
    });
    // Exact moments take sums, each of which is off by up to COUNT roundings.
    expect(difference, label).toBeLessThanOrEqual(path === whitened ? COUNT * Number.EPSILON : 0);
    // Bunches that share a pulse draw their sizes.
    expect(largestShare, label).toBeLessThanOrEqual(Math.ceil(count / ranks) * (path === exact[1] ? 1.5 : 1));
  }
  const codes = results.flatMap(({ warnings }) => warnings.map(({ code }) => code));
  expect(codes).toEqual(expect.arrayContaining(["species-mismatch", "degenerate-beam", "waiting-bunch"]));
});

test("a study of several stages gives the serial files, when it stops in each and goes on with other ranks", async () => {
  const linac = { kind: "linac", timeStep: "10 ps", spaceCharge: { mesh: [8, 8, 8] } };
  const elements = { pipe: { kind: "drift", length: 0.05, radius: "0.4 mm" }, view: { kind: "screen", at: 0.03 } };
  const stages = [
    { ...linac, end: 0.05, elements },
    { kind: "envelope", end: 0.1, rows: 4 },
    { ...linac, end: 0.15 },
  ];
  const [path, serial, out] = [study(TWISS, { stages }), folder(), folder()];
  const { lost } = await run(path, { out: serial, threads: 1 });
  expect(lost.pipe).toBeGreaterThan(0);
  expect(await programOn(3, "study-until.ts", [path, out, "0.02"])).toBe("interrupted");
  expect(await programOn(4, "study-until.ts", [path, out, "0.12"])).toBe("interrupted");
  expect(await programOn(3, "study-until.ts", [path, out, "1"])).toBe("end");
  // The energy spread is 5e-5 of the energy, and its square comes from sums that are good to about 1e-14.
  expectSameTables(out, serial, /\.csv$/, 1e-9);
  for (const name of ["particles.h5", "screen-view.h5"]) await expectSameParticles(out, serial, name, 1e-12);
  expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).results.lost).toEqual(lost);
});

test("a stage on the first rank alone gets the serial beam, resumes, and hands it on to all ranks", async () => {
  const beam = { ...TWISS, charge: "2 pC", particles: 2000, kineticEnergy: "500 MeV", sigmaZ: "0.5 um" };
  const drift = { kind: "linac", timeStep: "50 ps", spaceCharge: { model: "off" } };
  const U = { kind: "undulator", period: "25 mm", periods: 40, K: 1.5 };
  const laser = { kind: "fel", model: "1d", particles: 32, sliceSpacing: 10, step: 0.25, elements: { U } };
  const stages = [{ ...drift, end: 0.05 }, laser, { ...drift, end: 1.1 }];
  const [path, serial, out] = [study(beam, { stages }), folder(), folder()];
  await run(path, { out: serial, threads: 1 });
  expect(await programOn(3, "study-until.ts", [path, out, "0.4"])).toBe("interrupted");
  expect(await programOn(4, "study-until.ts", [path, out, "2"])).toBe("end");
  // Smoothing takes differences of z, which is 1e5 times the length of the bunch.
  await expectSameParticles(out, serial, "particles.h5", 1e-9);
});
