import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { run } from "../../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-spectral-"));
afterAll(() => rmSync(root, { recursive: true }));

const plane = { beta: 1, emittance: "1 um" };
const beam = {
  kind: "twiss",
  particles: 2000,
  charge: "1 nC",
  kineticEnergy: "5 MeV",
  sigmaZ: "1 mm",
  x: plane,
  y: plane,
};
const elements = { channel: { kind: "focusing", length: 1.3, kx: 1, ky: 1 } };
const pipe = { width: "5 mm", height: "5 mm" };
async function go(spaceCharge, stage = { current: 1 }) {
  const ring = { kind: "ring", turns: 1, match: true, elements, spaceCharge: { ...pipe, ...spaceCharge }, ...stage };
  const options = { out: mkdtempSync(join(root, "case-")), threads: 1 };
  return (await run({ formatVersion: 1, beam, stages: [ring] }, options)).beam;
}

test.each(["gridless", "symplectic-pic", "conventional-pic"])("%s keeps a matched beam at its size", async (model) => {
  const { sigmaX } = await go({ model });
  // k·σ⁴ − K·σ²/4 = ε².
  const momentum = Math.sqrt((1 + 5 / 0.510999) ** 2 - 1);
  const quarter = 2 / (17045 * momentum ** 3) / 4;
  const size = Math.sqrt(quarter / 2 + Math.hypot(quarter / 2, 1e-6 / momentum));
  expect(Math.abs(sigmaX / size - 1)).toBeLessThan(0.02);
});

test.each([
  [{ model: "gridless", length: 1 }, undefined, /length.*the beam is coasting/],
  [{ model: "gridless" }, { match: false }, /needs `length` for a bunch/],
  [{ model: "gridless", modes: [300, 4] }, undefined, /modes.*from 1 to 256/],
  [{ model: "symplectic-pic", mesh: [9, 9], modes: [8, 4] }, undefined, /modes.*at most 7 modes/],
  [{ model: "conventional-pic", mesh: [9, 9, 9] }, undefined, /mesh.*2 for a coasting beam/],
])("a study names the key at fault (%#)", async (spaceCharge, stage, message) => {
  await expect(go(spaceCharge, stage)).rejects.toThrow(message);
});
