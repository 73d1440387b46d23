import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";
import { readParticles } from "../../src/study/files/particle-files.ts";
import { convertDeck } from "../../src/study/impact-t/convert.ts";

const MASS = 510998.95069;
const root = mkdtempSync(join(tmpdir(), "beamlet-coverage-"));
afterAll(() => rmSync(root, { recursive: true }));
const folder = () => mkdtempSync(join(root, "case-"));
const go = (input) => run(input, { out: folder(), threads: 1 });
const table = (out, name) =>
  readFileSync(join(out, name), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(","));

const BEAM = {
  kind: "twiss",
  charge: 0,
  particles: 50,
  kineticEnergy: 1e8,
  sigmaZ: 1e-4,
  x: { beta: 1, emittance: 1e-14 },
};
const studyOf = (beam, stage) => ({ formatVersion: 1, beam, stages: [{ kind: "linac", ...stage }] });

function deckIn(out, { restart = 0, dist = 2 }, lines) {
  const header = `1 1\n1e-12 1000 1\n6 40 1 0 1 0 0.02\n8 8 8 1 0.1 0.1 10\n${dist} ${restart} 0 -1 1e-12
1e-3 1e-3 0 1 1 0 0\n1e-3 1e-3 0 1 1 0 0\n1e-4 1e-3 0 1 1 0.001 ${dist === 2 ? 3 : 0}\n0.1 1e6 ${MASS} -1 1e9 0`;
  writeFileSync(join(out, "ImpactT.in"), [header, ...lines, "0.05 0 0 1 0.01 0.5 0 0.1 /\n"].join("\n"));
}

async function converted(out) {
  await convertDeck(out, join(out, "study.yaml"));
  const [deck, study] = [await go(out), await go(join(out, "study.yaml"))];
  for (const [key, value] of Object.entries(deck.beam)) expect(study.beam[key] / value, key).toBeCloseTo(1, 8);
  return study;
}

test("a deck's mixed species give its results, and are written apart", async () => {
  const out = folder();
  deckIn(out, { dist: 166 }, ["0 0 0 -18 1 /"]);
  const rows = Array.from({ length: 40 }, (_, i) => {
    const [x, y, z] = [1, 2, 3].map((n) => 5e-4 * Math.sin(n * i + n));
    return `${x} 0 ${y} 0 ${z} 3 ${i % 4 ? `${-1 / MASS} -1e-12` : `${1 / 938272089} 1e-12`} ${i + 1}`;
  });
  writeFileSync(join(out, "partcl.data"), `40\n${rows.join("\n")}\n`);
  const study = await converted(out);
  const protons = await readParticles(join(study.out, "particles.h5"));
  expect([protons.x.length, protons.species.charge]).toEqual([10, 1]);
  expect((await readParticles(join(study.out, "particles.1.2.h5"))).x.length).toBe(30);
  expect(table(study.out, "fields-linac.csv")[200].slice(2, 4)).toEqual(["gradient", "0.5"]);
});

test("a deck that restarts goes on from its checkpoint", async () => {
  const out = folder();
  const lines = [
    "0 0 0 -1 0.004 0.004 1e-4 0 0 0 0 0 /",
    "0 0 0 -5 0 0 0.005 /",
    "0 0 0 -4 0 0 0.01 2e-12 /",
    "0 0 900 -3 0 0 0.02 /",
  ];
  deckIn(out, {}, lines);
  const whole = await run(out, { threads: 1 });
  deckIn(out, { restart: 1 }, lines);
  expect((await converted(out)).steps).toBeLessThan(whole.steps - 30);
});

test("bunches have statistics of their own, and losses a cause", async () => {
  const elements = { slit: { kind: "collimator", at: 0.005, x: [0, 1] } };
  const { out, lost } = await go({
    ...studyOf(BEAM, { end: 0.01, elements }),
    otherBunches: [{ ...BEAM, species: "proton", kineticEnergy: 5e9 }],
  });
  const energies = table(out, "bunches-stage1.csv")
    .slice(-2)
    .map((row) => Math.round(row[5] / 1e6));
  expect(energies).toEqual([100, 5000]);
  expect(lost.collimators).toBeGreaterThan(30);
  expect(table(out, "losses-stage1.csv").at(-1).slice(1).map(Number)).toEqual([0, lost.collimators, 0]);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("Particles lost: ");
});

test("a chicane of dipoles has the R56 of its geometry, and no dispersion", async () => {
  const [angle, radius, drift, chirp] = [0.1, 2, 0.5, 1e8];
  const dipole = (turn, faces) => ({
    kind: "dipole",
    angle: `${turn * angle} rad`,
    bendRadius: radius,
    gap: 0.005,
    faceAngles: faces.map((face) => `${face * turn * angle} rad`),
  });
  const space = (length) => ({ kind: "drift", length });
  const elements = {
    a: space(0.05),
    B1: dipole(1, [0, 1]),
    b: space(drift),
    B2: dipole(-1, [1, 0]),
    c: space(0.1),
    B3: dipole(-1, [0, 1]),
    d: space(drift),
    B4: dipole(1, [1, 0]),
    e: space(0.05),
  };
  const { beam, warnings } = await go(studyOf({ ...BEAM, chirp }, { elements }));
  const gamma = 1 + 1e8 / MASS;
  const spread = chirp / (MASS * gamma * (1 - gamma ** -2));
  const r56 = 4 * radius * (Math.tan(angle) - angle) + 2 * drift * Math.tan(angle) ** 2 + 2 / gamma ** 2;
  expect(warnings).toEqual([]);
  expect((beam.sigmaZ / 1e-4 - 1) / spread / r56).toBeCloseTo(1, 2);
  expect(beam.sigmaX).toBeLessThan(1e-7);
});

test.each([
  [{ bendRadius: 1 }, /either `length` or `bendRadius`/],
  [{ gap: 0.1 }, /would overlap/],
  [{ angle: "90 deg" }, /over 80°/],
  [{ at: 0 }, /starts inside/],
])("a dipole with %o is refused", async (change, message) => {
  const B = { kind: "dipole", at: 1, angle: "5 deg", length: 0.2, gap: 0.01, ...change };
  await expect(check(studyOf(BEAM, { elements: { B } }))).rejects.toThrow(message);
});
