import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { estimateFel, trackFel } from "../../src/fel.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

const elements = { u: { kind: "undulator", period: "3 cm", periods: 10, K: 2, focusing: [0.5, 0.5] } };
const stage = { elements, model: "1d", particles: 32, shotNoise: "none", sliceSpacing: 10, seed: { power: 1e-6 } };
const beam = { current: 1000, kineticEnergy: "1 GeV", energySpread: 0, length: "10 um", x: { emittance: 1e-6 } };

async function energies(keys) {
  const { pz, px, py } = (await trackFel(engine, { ...stage, ...keys }, beam)).particles;
  return pz.map((_, i) => Math.hypot(1, px[i], py[i], pz[i]) * ELECTRON_MASS - ELECTRON_MASS - 1e9);
}
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test("a stage applies a given loss, the wake of gaps, space charge and spontaneous radiation", async () => {
  expect(mean(await energies({ energyLoss: "2 keV/m" }))).toBeCloseTo(-600, 0);
  const atTail = (1000 * VACUUM_IMPEDANCE * Math.sqrt(2 * 0.01 * 1e-5)) / (Math.PI ** 2 * 2e-3);
  const gaps = await energies({ chamber: { radius: "2 mm", gap: { length: "1 cm", every: 1 } } });
  expect(mean(gaps) / (-0.3 * (2 / 3) * atTail)).toBeCloseTo(1, 1);
  const repelled = await energies({ spaceCharge: {} });
  expect(repelled.at(-1)).toBeGreaterThan(1000);
  expect(repelled[0] / repelled.at(-1)).toBeCloseTo(-1, 2);
  expect(mean(await energies({ spontaneousLoss: true }))).toBeCloseTo(-633 * 0.714 ** 2 * 0.3, 0);
});

test("a chamber that can have no wake is refused or warned of", async () => {
  await expect(estimateFel({ ...stage, chamber: { radius: 1e-3 } }, beam)).rejects.toThrow("has no wake");
  const chamber = { radius: 1e-3, metal: "copper", conductivity: "1e9 S/m" };
  const { warnings } = await estimateFel({ ...stage, timeDependent: false, chamber }, beam);
  expect(warnings.map(({ code }) => code)).toContain("fel-needs-time");
});
