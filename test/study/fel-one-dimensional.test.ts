import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-fel-1d-"));
afterAll(() => rmSync(root, { recursive: true }));

const studyOf = (keys) => ({
  formatVersion: 1,
  beam: { kind: "fel", current: "500 A", kineticEnergy: "510 MeV", x: { emittance: "0.6 um" } },
  stages: [
    {
      kind: "fel",
      name: "laser",
      model: "1d",
      elements: { U: { kind: "undulator", period: "2.5 cm", periods: 400, K: 1.5, focusing: [0.5, 0.5] } },
      particles: 64,
      step: 0.25,
      ...keys,
    },
  ],
});

async function go(keys) {
  const { stages } = await run(studyOf(keys), { out: mkdtempSync(join(root, "case-")), threads: 1 });
  return Object.fromEntries(Object.entries(stages.laser).map(([name, { value }]) => [name, value]));
}

test("a seed grows and saturates as the 1D theory says", async () => {
  const { rho, gainLength, saturationPower } = await go({ seed: { power: 1e3 } });
  expect(Math.abs((gainLength * 4 * Math.PI * Math.sqrt(3) * rho) / 0.025 - 1)).toBeLessThan(0.03);
  expect(Math.abs(saturationPower / (1.372 * rho * 500 * 510.511e6) - 1)).toBeLessThan(0.03);
});

test("both schemes make the same pulse from lumped noise", async () => {
  const keys = { particles: 16, window: "12 um", periodic: true, shotNoise: "lumped" };
  const [slices, nodes] = [await go(keys), await go({ ...keys, scheme: "second-order" })];
  expect(slices.peakPower).toBeGreaterThan(1e8);
  expect(Math.abs(nodes.pulseEnergy / slices.pulseEnergy - 1)).toBeLessThan(0.03);
  expect(nodes.energyBalance).toBeCloseTo(1, 9);
});

test("lumped noise starts the other models too", async () => {
  const keys = { model: "axisymmetric", rings: 16, particles: 16, window: "3 um", periodic: true };
  const [lumped, quiet] = [await go({ ...keys, shotNoise: "lumped" }), await go({ ...keys, shotNoise: "none" })];
  expect(lumped.peakPower).toBeGreaterThan(1e3 * (1 + quiet.peakPower));
});

test("the 3D model takes the energy-conserving step", async () => {
  const keys = { model: "3d", gridPoints: 15, integrator: "energy-conserving", seed: { power: 1e6 } };
  expect((await go(keys)).energyBalance).toBeCloseTo(1, 9);
});

test("check gives an ideal beam's current, and the particles that will be loaded", async () => {
  const { beam } = await check(studyOf({ seed: { power: 1e3 } }));
  expect(beam).toMatchObject({ count: 64, current: 500 });
});

test.each([
  [{ scheme: "second-order", integrator: "rk4" }, /needs the energy-conserving integrator/],
  [{ harmonics: [2] }, /even harmonics/],
  [{ model: "3d", integrator: "rk2" }, /is for the model `1d`/],
  [{ model: "3d", integrator: "energy-conserving", ordering: "leapfrog" }, /ordering: split/],
])("%o is refused before the run", async (keys, message) => {
  await expect(check(studyOf(keys))).rejects.toThrow(message);
});
