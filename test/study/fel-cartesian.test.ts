import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-fel-3d-"));
afterAll(() => rmSync(root, { recursive: true }));

const studyOf = (keys) => ({
  formatVersion: 1,
  beam: {
    kind: "fel",
    current: "500 A",
    kineticEnergy: "510 MeV",
    energySpread: "100 keV",
    x: { emittance: "0.6 um" },
  },
  stages: [
    {
      kind: "fel",
      name: "laser",
      elements: { U: { kind: "undulator", period: "2.5 cm", periods: 80, K: 1.5, focusing: [0.5, 0.5] } },
      ...{ seed: { power: "1 MW" }, timeDependent: true, shotNoise: "none", window: "1 um", periodic: true },
      ...{ particles: 128, step: 0.1, sliceSpacing: 7, gridPoints: 15, gridReach: "0.4 mm" },
      ...keys,
    },
  ],
});

async function energyOf(keys) {
  const { stages } = await run(studyOf(keys), { out: mkdtempSync(join(root, "case-")), threads: 1 });
  return stages.laser.pulseEnergy.value;
}

test("each method changes the pulse of a seeded laser, but only a little", async () => {
  const usual = await energyOf({});
  for (const keys of [
    { ordering: "leapfrog", slippage: "copy" },
    { ordering: "source-first" },
    { migration: "beamlets" },
  ]) {
    const change = Math.abs((await energyOf(keys)) / usual - 1);
    expect(change, JSON.stringify(keys)).toBeGreaterThan(0);
    expect(change, JSON.stringify(keys)).toBeLessThan(0.15);
  }
});

test("the two ways of diffraction agree on a grid that resolves the beam, and a filter weakens the source", async () => {
  // They treat the light of single beamlets differently, so there must be many.
  const fine = { window: "0.3 um", particles: 8192, gridPoints: 81 };
  const [adi, fft] = [await energyOf(fine), await energyOf({ ...fine, diffraction: "fft" })];
  expect(Math.abs(fft / adi - 1)).toBeGreaterThan(0);
  expect(Math.abs(fft / adi - 1)).toBeLessThan(0.02);
  expect(await energyOf({ ...fine, diffraction: "fft", sourceFilter: { cut: [0.02, 0.02] } })).toBeLessThan(0.9 * fft);
});

test.each([
  [{ gridPoints: 2 }, /at least 3 points/],
  [{ sourceFilter: { cut: [0.2, 0.2] } }, /needs `diffraction: fft`/],
  [{ migration: "particles", sharedWeights: true }, /migrate alone/],
])("%j is refused before the run", async (keys, message) => {
  await expect(check(studyOf(keys))).rejects.toThrow(message);
});
