import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { npyFile, readNpy } from "../../src/formats/npy/npy.ts";
import { check, run } from "../../src/index.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { writeField } from "../../src/study/field.ts";
import { beamlet } from "../support/command.ts";
import { C } from "../support/decks.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-models-"));
afterAll(() => rmSync(root, { recursive: true }));
const plane = { beta: 1, emittance: 1e-6 };
const beam = { kind: "twiss", charge: 1e-9, particles: 201, kineticEnergy: 5e6, sigmaZ: 1e-4, x: plane, y: plane };
const studyOf = (spaceCharge, changes = {}, stage = {}) => ({
  formatVersion: 1,
  beam: { ...beam, ...changes },
  stages: [{ kind: "linac", name: "line", end: 0.01, timeStep: 1e-11, spaceCharge, ...stage }],
});
const go = (study) => run(study, { out: mkdtempSync(join(root, "case-")), threads: 1 });
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test("a spread of energies is named once, unless the model suits it", async () => {
  const [mesh, wide] = [[4, 4, 4], { energySpread: 1.2e6 }];
  expect(codes(await go(studyOf({ mesh }, wide, { end: 0.07 })))).toEqual(["energy-spread"]);
  expect(codes(await go(studyOf({ mesh, binWidth: 0.1 }, wide, { end: 0.003 })))).toEqual([]);
  expect(codes(await go(studyOf({ mesh }, { energySpread: 1e5 })))).toEqual([]);
});

test.each(["linac", "n-body"])(
  "a tree in a %s stage reports its error, and says if it is over the tolerance",
  async (kind) => {
    const kept = await go(studyOf({ model: "treecode", tolerance: 1e-5 }, {}, { kind }));
    expect(kept.stages.line.fieldError.value).toBeLessThan(1e-5);
    const missed = await go(studyOf({ model: "fmm", tolerance: 1e-5 }, { energySpread: 1e5 }, { kind }));
    expect(missed.stages.line.fieldError.value).toBeGreaterThan(1e-5);
    expect(codes(missed)).toEqual(["tolerance-missed"]);
  },
);

test("keys that a model does not use are named or refused", async () => {
  expect(codes(await check(studyOf({ model: "direct", tolerance: 1e-3 })))).toEqual(["unused-key"]);
  await expect(check(studyOf({ model: "fmm", boundary: { kind: "pipe", radius: 1 } }))).rejects.toThrow(
    "needs the model",
  );
});

test("space charge in a weak bend is that of a drift", async () => {
  const spread = async (elements) => {
    const stage = { end: 0.12, timeStep: 4e-12, elements };
    return (await go(studyOf({ model: "direct", coreRadius: 3e-4 }, { particles: 51 }, stage))).beam.sigmaEnergy;
  };
  const bent = await spread({ B: { kind: "dipole", at: 0.03, length: 0.06, gap: 0.002, angle: "0.01 rad" } });
  expect(Math.abs(bent / (await spread({})) - 1)).toBeLessThan(0.02);
});

function saved(name, shape, values) {
  writeFileSync(join(root, name), Buffer.concat([...npyFile({ shape, parts: [Float64Array.from(values)] })]));
  return join(root, name);
}

test("the command writes E and B of two moving charges", async () => {
  const [file, out] = [
    saved("pair.npy", [2, 7], [0, 0, 0, 1e-12, 0, 0, 0.75, 2, 0, 0, 0, 0, 0, 0.75]),
    join(root, "e.npy"),
  ];
  const { status, stdout } = await beamlet(
    "field",
    file,
    "--method",
    "fmm",
    "--tolerance",
    "1e-6",
    "-o",
    out,
    "--json",
  );
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { count: 2, method: "fmm", tolerance: 1e-6 }]);
  const { shape, values } = readNpy(readFileSync(out), out);
  expect(shape).toEqual([2, 6]);
  expect(values[6] / ((COULOMB * 1e-12) / 4)).toBeCloseTo(1.25, 12);
  expect((C * values[10]) / values[6]).toBeCloseTo(0.6, 12);
});

test.each([
  [[0, 4], [], "holds no values"],
  [[4, 2], Array(8).fill(0), "transpose it"],
  [[2, 4], [0, 0, 0, 1, 0, Number.NaN, 0, 1], "row 2 (index 1): y must be a finite number"],
])("an array of shape %j is refused", async (shape, values, message) => {
  await expect(
    writeField(saved("bad.npy", shape, values), { method: "direct", out: join(root, "no.npy") }),
  ).rejects.toThrow(message);
});
