import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-fel-generalised-"));
afterAll(() => rmSync(root, { recursive: true }));

const U = { kind: "undulator", period: "2.5 cm", periods: 100, K: 1.5, focusing: [0.5, 0.5] };
const laser = { kind: "fel", name: "laser", elements: { U }, seed: { power: 1e7 }, particles: 512, gridPoints: 21 };
const studyOf = (keys) => ({
  formatVersion: 1,
  beam: { kind: "fel", current: "500 A", kineticEnergy: "510 MeV", x: { emittance: "0.6 um" } },
  stages: [{ ...laser, ...keys }],
});

async function go(keys) {
  const { stages } = await run(studyOf(keys), { out: mkdtempSync(join(root, "case-")), threads: 1 });
  return Object.fromEntries(Object.entries(stages.laser).map(([name, { value }]) => [name, value]));
}

test("a study with the generalised pusher and the multipole source has a second harmonic", async () => {
  const plain = await go({ beamlet: 8 });
  const refined = await go({ beamlet: 8, pusher: "generalised", source: "multipole", harmonics: [2] });
  expect(refined.peakPower2 / refined.peakPower).toBeGreaterThan(1e-4);
  expect(refined.peakPower2 / refined.peakPower).toBeLessThan(1e-2);
  expect(Math.abs(refined.peakPower / plain.peakPower - 1)).toBeLessThan(0.01);
  expect(refined.energyBalance).toBeCloseTo(1, 2);
});

test.each([
  [{ harmonics: [2] }, /harmonic 2 is even, and needs `source: multipole`/],
  [{ pusher: "generalised", elements: { U: { ...U, helical: true } } }, /planar undulators, and `U` is helical/],
  [{ source: "multipole", integrator: "energy-conserving" }, /multipole source needs the integrator `rk4`/],
])("it refuses %o", async (keys, message) => {
  await expect(check(studyOf(keys))).rejects.toThrow(message);
});
