import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";
import { readParticles } from "../../src/study/files/particle-files.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-dipole-"));
afterAll(() => rmSync(root, { recursive: true }));
const plane = { beta: 1, emittance: 1e-12 };
const beam = { kind: "twiss", charge: 0, particles: 20, kineticEnergy: 1e7, sigmaZ: 1e-6, x: plane, y: plane };
const studyOf = (elements, end = 1) => ({ formatVersion: 1, beam, stages: [{ kind: "linac", end, elements }] });
const go = (study) => run(study, { out: mkdtempSync(join(root, "case-")), threads: 1 });
const B = { kind: "dipole", at: 0.4, length: 0.2, gap: 0.01 };

async function verticalRays(elements) {
  const { y, py, pz } = await readParticles(join((await go(studyOf(elements))).out, "particles.h5"));
  return Array.from(y, (height, i) => [height, py[i] / pz[i]]);
}

test.each([
  [0.2, 0, 0],
  [0.2, 0.1, 0.1],
  [0.2, 0, 0.2],
  [-0.2, -0.2, 0],
])("the vertical matrix at %f rad with faces %f and %f is that of the closed form", async (angle, ...faces) => {
  // K. Brown, SLAC-75. The fringe integral of F = 1/(1 + exp(4.5u)) is 1/4.5.
  const h = angle / B.length;
  const drift = ([y, slope], length) => [y + length * slope, slope];
  const edge = ([y, slope], e) => [
    y,
    slope - y * h * Math.tan(e - (((h * B.gap) / 4.5) * (1 + Math.sin(e) ** 2)) / Math.cos(e)),
  ];
  const expected = (await verticalRays({})).map((ray) =>
    drift(edge(drift(edge(drift(ray, -0.6), faces[0]), 0.2), faces[1]), 0.4),
  );
  const rays = await verticalRays({ B: { ...B, angle: `${angle} rad`, faceAngles: faces.map((e) => `${e} rad`) } });
  // The fringe correction alone is 4e-3 of the beam's size.
  const size = Math.max(...expected.flat().map(Math.abs));
  for (const [i, ray] of rays.entries())
    for (const k of [0, 1]) expect(Math.abs(ray[k] - expected[i][k]) / size).toBeLessThan(2e-4);
});

test("with an angle of 0 it is a drift", async () => {
  const [flat, drift] = [await go(studyOf({ B: { ...B, angle: 0 } })), await go(studyOf({}))];
  expect(flat.beam).toEqual(drift.beam);
  await expect(check(studyOf({ B: { kind: "dipole", at: 0.4, bendRadius: 1, gap: 0.01, angle: 0 } }))).rejects.toThrow(
    /needs a `length`/,
  );
});

test("inside it the centroid counts from the reference particle", async () => {
  const { out } = await go(studyOf({ B: { ...B, angle: "10 deg" } }));
  const [names, ...rows] = readFileSync(join(out, "statistics.csv"), "utf8")
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const inside = rows.filter((row) => Math.abs(row[names.indexOf("z")] - 0.5) < 0.1);
  expect(inside.length).toBeGreaterThan(5);
  for (const row of inside) expect(Math.abs(row[names.indexOf("meanX")])).toBeLessThan(1e-5);
});
