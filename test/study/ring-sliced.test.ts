import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check, run } from "../../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-sliced-"));
afterAll(() => rmSync(root, { recursive: true }));

const BEAM = { kind: "ring", species: "proton", kineticEnergy: "1 GeV", particles: 1000, x: { emittance: "1 um" } };
const studyOf = (spaceCharge) => ({
  formatVersion: 1,
  beam: { ...BEAM, charge: "50 nC", sigmaZ: "10 cm" },
  stages: [
    {
      kind: "ring",
      name: "ring",
      turns: 64,
      step: "34 cm",
      footprint: 200,
      spaceCharge,
      elements: { F: { kind: "focusing", length: 1, kx: 1.5, ky: 1.5, kz: 0.01 } },
    },
  ],
});

test.each([
  { model: "gaussian", frozen: true },
  { model: "sliced", boundary: "round", radius: "5 mm", mesh: [49, 49], longitudinalModes: 3 },
])("$model lowers a long bunch's tunes as the rms envelope says", async (spaceCharge) => {
  const { out, stages } = await run(studyOf(spaceCharge), { out: mkdtempSync(join(root, "case-")), threads: 1 });
  const rows = readFileSync(join(out, "tunes-ring.csv"), "utf8").trim().split("\n").slice(1);
  const mean = rows.reduce((total, row) => total + Number(row.split(",")[1]), 0) / rows.length;
  const { tuneX, depressedTuneX } = stages.ring;
  // A Gaussian's mean shift is 0.633 of its largest and its rms shift 0.5. The envelope's ellipsoid is 5 % weaker again.
  const ratio = (tuneX.value - mean) / (tuneX.value - depressedTuneX.value);
  expect(Math.abs(ratio / 1.33 - 1)).toBeLessThan(0.06);
});

test("check points at the key that a round pipe does not take", async () => {
  const study = studyOf({ model: "sliced", boundary: "round", radius: "5 mm", width: "1 cm" });
  await expect(check(study)).rejects.toThrow(/width.*no meaning/);
});

const codesOf = async (study) => (await check(study)).warnings.map(({ code }) => code);

test("check warns of a 2.5D model on a bunch that is short in its rest frame", async () => {
  const beam = { ...BEAM, charge: "1 pC", sigmaZ: "1 mm" };
  expect(await codesOf({ ...studyOf({ model: "gaussian" }), beam })).toEqual(["short-bunch"]);
  expect(await codesOf({ ...studyOf({ model: "gaussian-3d" }), beam })).toEqual([]);
  expect(await codesOf(studyOf({ model: "gaussian" }))).toEqual([]);
});

test("check warns if a linac gets the piece of a coasting beam", async () => {
  const [ring] = studyOf({ model: "off" }).stages;
  const channel = { ...ring, elements: { F: { kind: "focusing", length: 1, kx: 1.5, ky: 1.5 } } };
  const linac = { kind: "linac", elements: { D: { kind: "drift", length: 1 } } };
  const study = { formatVersion: 1, beam: { ...BEAM, current: "1 A" } };
  expect(await codesOf({ ...study, stages: [channel, linac] })).toContain("coasting-piece");
  expect(await codesOf({ ...study, stages: [channel] })).toEqual([]);
});
