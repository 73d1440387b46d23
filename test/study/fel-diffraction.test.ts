import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { trackFel } from "../../src/study/stages/fel/library.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

/** At 6 µm, where kσ² is less than the period. */
async function infrared(keys) {
  const elements = { u: { kind: "undulator", period: "25 mm", periods: 110, K: 1.2, helical: true } };
  const beam = { current: "200 A", kineticEnergy: "35 MeV", energySpread: "30 keV", x: { emittance: "4 um" } };
  return (await trackFel(engine, { elements, ...keys }, beam, { seed: 1 })).results;
}

test("strong diffraction keeps the balance of energy in the steady state", async () => {
  const { energyBalance } = await infrared({ seed: { power: "1 kW" }, particles: 1024 });
  expect(Math.abs(energyBalance.value - 1)).toBeLessThan(0.003);
});

test("under strong diffraction, SASE keeps its balance, and both integrators give one pulse energy", async () => {
  const sase = { particles: 64, window: "100 um", periodic: true, gridPoints: 61, gridReach: "2 mm" };
  const classical = await infrared(sase);
  const conserving = await infrared({ ...sase, integrator: "energy-conserving" });
  expect(Math.abs(classical.energyBalance.value - 1)).toBeLessThan(0.003);
  expect(Math.abs(conserving.pulseEnergy.value / classical.pulseEnergy.value - 1)).toBeLessThan(0.03);
});
