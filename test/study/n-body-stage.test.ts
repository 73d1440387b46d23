import { expect, test } from "vitest";
import { checkpointPieces, decodeCheckpoint } from "../../src/formats/checkpoint/checkpoint.ts";
import { COULOMB, ELECTRON_MASS, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { evaluate } from "../../src/study/evaluate.ts";
import { loadStudy } from "../../src/study/load-study.ts";
import { trackStudy } from "../../src/study/track-study.ts";

const BUNCH = {
  kind: "twiss",
  charge: "1 pC",
  particles: 40,
  kineticEnergy: "100 keV",
  x: { beta: 0.01, emittance: 1e-7 },
  sigmaZ: "30 um",
};
const PULSE = {
  kind: "cathode",
  charge: "0.1 pC",
  particles: 12,
  meanTransverseEnergy: 0.1,
  spot: { kind: "uniform", radius: "50 um" },
  pulse: { kind: "flat-top", duration: "1 ps" },
};
const studyOf = (keys, beam = BUNCH, rest = {}) => ({
  formatVersion: 1,
  beam,
  stages: [{ kind: "n-body", timeStep: "5 ps", ...keys }],
  ...rest,
});
const run = (study, set = {}) => evaluate(study, set, { threads: 1 });

test("it ends at a z, with the beam of the linac stage", async () => {
  const spaceCharge = { model: "direct", coreRadius: "10 um" };
  const { beam } = await run(studyOf({ end: "2 mm", timeStep: "1 ps", spaceCharge }));
  const other = await run(studyOf({ kind: "linac", end: "2 mm", timeStep: "0.1 ps", spaceCharge }));
  expect(beam.meanZ).toBeCloseTo(0.002, 11);
  for (const key of ["sigmaX", "sigmaZ", "sigmaEnergy"]) expect(beam[key] / other.beam[key]).toBeCloseTo(1, 2);
});

test("a uniform field gives its energy, and `refine.step` multiplies the steps", async () => {
  const study = studyOf({ duration: "50 ps", electricField: [0, 0, "-1 MV/m"], spaceCharge: { model: "off" } });
  const { beam, steps, time } = await run(study, { "refine.step": 2 });
  expect([steps, time]).toEqual([20, 50e-12]);
  expect(beam.meanKineticEnergy / (1e5 + 1e6 * beam.meanZ)).toBeCloseTo(1, 6);
});

test.each(["direct", "single-frame", "lienard-wiechert"])(
  "%s draws two charges to each other's images",
  async (model) => {
    const beam = { ...BUNCH, particles: 1, kineticEnergy: 1e-12, x: { beta: 1, emittance: 0 }, sigmaZ: 1e-15 };
    const keys = { duration: "1 ps", cathode: {}, spaceCharge: { model } };
    const study = await loadStudy(
      studyOf(keys, { ...beam, at: 1e-3 }, { otherBunches: [{ ...beam, at: 3e-3 }] }),
      {},
      () => {},
    );
    const [near, far] = (await trackStudy(study, { threads: 1 })).beam.bunches.map(({ particles }) => particles.pz[0]);
    const kick = (COULOMB * 1e-24 * SPEED_OF_LIGHT) / ELECTRON_MASS;
    expect(near / (kick * (-1 / 2e-3 ** 2 - 1 / 4e-3 ** 2))).toBeCloseTo(1, 2);
    expect(far / (kick * (1 / 2e-3 ** 2 - 1 / 4e-3 ** 2))).toBeCloseTo(1, 2);
  },
);

test("an emission with retarded fields and adaptive steps goes on from a checkpoint to the same bits", async () => {
  const spaceCharge = { model: "lienard-wiechert", coreRadius: "10 um", records: 5 };
  const keys = { duration: "3 ps", timeStep: "0.2 ps", stepTolerance: 1e-3, cathode: { steps: 10 }, spaceCharge };
  const load = () => loadStudy(studyOf({ ...keys, electricField: [0, 0, -1e6] }, PULSE), {}, () => {});
  const saved = [];
  const keepCheckpoint = (checkpoint) =>
    saved.push(Buffer.concat([...checkpointPieces({ ...checkpoint, inputs: "", outputs: {} })]));
  const whole = await trackStudy(await load(), { threads: 1, checkpointInterval: 0 }, { keepCheckpoint });
  const resumed = decodeCheckpoint(saved[6], "checkpoint");
  expect(await trackStudy(await load(), { threads: 1 }, { resumed, keepCheckpoint })).toEqual(whole);
  expect(whole.results.beam.count + whole.results.lost.ends).toBe(12);
});

test.each([
  [{}, "needs a `duration` or an `end`"],
  [{ end: -1 }, "the beam starts at"],
  [{ end: 1, longestStep: "1 ps" }, "below the first step"],
  [{ duration: "0.5 ps" }, "must cover the emission", PULSE],
  [{ end: 1, spaceCharge: { model: "lienard-wiechert", records: 1e7 } }, "GiB"],
])("it refuses %j", async (keys, message, beam = BUNCH) => {
  await expect(run(studyOf(keys, beam))).rejects.toThrow(message);
});
