import { expect, test } from "vitest";
import { evaluate } from "../../src/study/evaluate.ts";

const GOLD = { photonEnergy: "4.65 eV", workFunction: "4.45 eV", fermiEnergy: "5 eV" };

function emitted(keys) {
  const beam = {
    kind: "cathode",
    charge: 0,
    particles: 3000,
    spot: { kind: "gaussian", sigma: "1 mm" },
    pulse: { kind: "gaussian", sigma: "20 fs" },
    ...keys,
  };
  return evaluate(
    { formatVersion: 1, beam, stages: [{ kind: "linac", timeStep: "1 ps", end: "0.2 um" }] },
    {},
    { threads: 1 },
  );
}

test("a three-step cathode has Dowell and Schmerge's emittance", async () => {
  const { beam } = await emitted({ threeStep: GOLD });
  expect(beam.normEmitX / (1e-3 * Math.sqrt(0.2 / (3 * 510998.95)))).toBeCloseTo(1, 1);
});

test.each([
  [{ threeStep: { ...GOLD, photonEnergy: "4.45 eV" } }, "frees no electron"],
  [{ threeStep: { ...GOLD, photonEnergy: "1 eV", temperature: "1 meV" } }, "frees no electron"],
  [{ threeStep: { ...GOLD, photonEnergy: "20 eV" } }, "where the band ends"],
  [{ threeStep: { ...GOLD, temperature: 300 } }, "is kT"],
  [{ threeStep: { ...GOLD, fermiEnergy: "5 MeV" } }, "holds up to 100 eV"],
  [{ threeStep: GOLD, meanTransverseEnergy: 0 }, "cannot be given too"],
])("a cathode that cannot emit so is refused: %j", async (keys, message) => {
  await expect(emitted(keys)).rejects.toThrow(message);
});
