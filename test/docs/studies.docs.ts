/** Every block of YAML is a study, or a part that fits into one. */
import { expect, test } from "vitest";
import { parse, parseDocument } from "yaml";
import { check } from "../../src/index.ts";
import { blocksIn } from "./pages.ts";

const x = { beta: "2 m", emittance: "1 um" };
const bunch = { kind: "twiss", charge: "100 pC", particles: 1000, kineticEnergy: "100 MeV", sigmaZ: "1 mm", x };
const protons = { kind: "ring", species: "proton", kineticEnergy: "1 GeV", particles: 1000, x: { emittance: "1 um" } };
const gap = { kind: "drift", length: 0.4 };
const lens = (k1) => ({ kind: "quadrupole", length: 0.1, k1 });
const ring = {
  kind: "ring",
  turns: 1,
  elements: { F: lens(29.6), D: lens(-29.6), gap },
  line: ["F", "gap", "D", "gap"],
};

/** A least study for each kind of stage. */
const FRAMES = [
  [bunch, { kind: "linac", end: "1 m" }],
  [bunch, { kind: "n-body", end: "1 cm", timeStep: "1 ps" }],
  [{ ...protons, current: "1 A" }, ring],
  [{ ...protons, charge: "1 nC", sigmaZ: "1 m", energySpread: "1 keV" }, ring],
  [
    { ...bunch, kineticEnergy: "7 GeV", energySpread: "1 MeV", x: { beta: "0.5 m", emittance: "1 mm" } },
    { kind: "collider", turns: 1, tunes: [64.31, 59.32] },
  ],
  [
    { kind: "fel", current: "500 A", kineticEnergy: "510 MeV", x },
    {
      kind: "fel",
      seed: { power: "1 kW" },
      elements: { U: { kind: "undulator", period: "25 mm", periods: 480, K: 1.5 } },
    },
  ],
];

/** The studies that a part may be meant for: it has keys of a study, or elements, or keys of a stage. */
function studiesWith(part) {
  if (part.formatVersion) return [part];
  if (part.beam || part.stages) return [{ formatVersion: 1, beam: bunch, stages: [FRAMES[0][1]], ...part }];
  const areElements = Object.values(part).every((value) => value.kind);
  return FRAMES.map(([beam, stage]) => ({
    formatVersion: 1,
    beam,
    stages: [{ ...stage, ...(areElements ? { line: undefined, elements: { gap, ...part } } : part) }],
  }));
}

/** The errors of all frames, or none if one takes it. Files are those of the photoinjector. */
async function errorsOf(code) {
  const errors = [];
  const part = parse(code.replaceAll("file: ", "file: examples/photoinjector/"));
  for (const study of studiesWith(part)) {
    try {
      await check(JSON.parse(JSON.stringify(study)), { threads: 1 });
      return [];
    } catch (error) {
      errors.push(error.message);
    }
  }
  return errors;
}

test.each(blocksIn("yaml"))("the YAML at $where", async ({ code }) => {
  // Lines that repeat a key are alternatives.
  const repeats = parseDocument(code).errors.some((error) => error.code === "DUPLICATE_KEY");
  for (const part of repeats ? code.trim().split("\n") : [code]) expect(await errorsOf(part)).toEqual([]);
});

test("a wrong key fits no frame", async () => {
  expect(await errorsOf("spaceCharge: { modle: direct }")).toHaveLength(FRAMES.length);
});
