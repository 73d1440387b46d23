import { expect, test } from "vitest";
import { checkpointPieces, decodeCheckpoint } from "../../src/formats/checkpoint/checkpoint.ts";
import { ELEMENTARY_CHARGE } from "../../src/numerics/constants.ts";
import { checkStudy } from "../../src/study/check-study.ts";
import { loadStudy } from "../../src/study/load-study.ts";
import { trackStudy } from "../../src/study/track-study.ts";

const [POPULATION, EMITTANCE, BETA, LENGTH] = [1e11, 2.5e-6, 0.5, 0.01];
const [PROTON_RADIUS, GAMMA] = [1.5346983e-18, 1 + 7e12 / 938272089.43];
const XI = (-PROTON_RADIUS * POPULATION) / (4 * Math.PI * EMITTANCE);
const SIZE = Math.sqrt((EMITTANCE * BETA) / GAMMA);
const LUMINOSITY = POPULATION ** 2 / (4 * Math.PI * SIZE ** 2);

const studyOf = (keys, beam = {}) => ({
  formatVersion: 1,
  beam: {
    kind: "twiss",
    species: "proton",
    charge: POPULATION * ELEMENTARY_CHARGE,
    particles: 1000,
    kineticEnergy: "7 TeV",
    energySpread: "700 MeV",
    sigmaZ: LENGTH,
    x: { beta: BETA, emittance: EMITTANCE },
    ...beam,
  },
  stages: [{ kind: "collider", name: "ip", turns: 4, tunes: [64.31, 59.32], mesh: [32, 32], footprint: 0, ...keys }],
});
const valuesOf = (results) => Object.fromEntries(Object.entries(results).map(([name, { value }]) => [name, value]));
const check = async (keys, beam) => valuesOf((await checkStudy(studyOf(keys, beam), {}, 1)).stages.ip);

async function run(keys, beam, set = {}, keeper = undefined, options = {}) {
  const warnings = [];
  const study = await loadStudy(studyOf(keys, beam), set, ({ code }) => warnings.push(code));
  const tracked = await trackStudy(study, { threads: 1, ...options }, keeper);
  return { ...valuesOf(tracked.results.stages.ip), tracked, warnings };
}

test("`check` gives ξ and the luminosity of round beams, with Piwinski's factor", async () => {
  const results = await check({ crossingAngle: "1 mrad", slices: 2, collisionFrequency: "1 kHz" });
  expect(results.xiX / XI).toBeCloseTo(1, 5);
  const factor = 1 / Math.hypot(1, (5e-4 * LENGTH) / SIZE);
  expect(results.nominalLuminosity / (1e3 * LUMINOSITY * factor)).toBeCloseTo(1, 3);
  const { tuneShiftY } = await check({});
  const phase = 2 * Math.PI * 0.32;
  expect(Math.cos(phase + 2 * Math.PI * tuneShiftY)).toBeCloseTo(
    Math.cos(phase) - 2 * Math.PI * XI * Math.sin(phase),
    7,
  );
});

test("the opposing beam has its own species, energy, population and emittance", async () => {
  const opposing = {
    species: "H-",
    population: 2e11,
    emittance: [2 * EMITTANCE, 2 * EMITTANCE],
    kineticEnergy: "14 TeV",
  };
  const results = await run(
    { opposing: { ...opposing, particles: 500 } },
    {},
    { "refine.particles": 2, "refine.mesh": 2 },
  );
  expect(results.xiX / XI).toBeCloseTo(-2, 2);
  expect(results.opposingXiX / XI).toBeCloseTo(-0.5, 2);
  expect(results.opposingNormEmitY / EMITTANCE).toBeCloseTo(2, 1);
  expect(results.luminosityPerCrossing / LUMINOSITY).toBeCloseTo(2, 1);
});

test("the σ mode keeps the tune, and the π mode moves by Yokoya's factor", async () => {
  const results = await run({ turns: 256, displacement: [0.2, 0.2] }, { charge: 3 * POPULATION * ELEMENTARY_CHARGE });
  expect(results.sigmaModeTuneX).toBeCloseTo(64.31, 4);
  expect(Math.abs((results.piModeTuneY - 59.32) / (3 * XI) - 1.21)).toBeLessThan(0.1);
});

test("lumped long-range encounters shift the tunes by ∓2ξ/d² each, and leave the orbit alone", async () => {
  const long = { kind: "long-range", tuneAdvance: [0.25, 0.25], separation: [1000, 0], count: 20 };
  const keys = {
    model: "weak-strong",
    offset: [0, 1],
    encounters: [long],
    turns: 64,
    displacement: [1, 1],
    opposing: { emittance: [EMITTANCE, EMITTANCE] },
  };
  // A beam this thin has no spread of tunes.
  const results = await run(keys, { particles: 100, x: { beta: BETA, emittance: 1e-4 * EMITTANCE } });
  const shift = (20 * 2 * XI) / 100;
  expect(results.tuneShiftX / shift).toBeCloseTo(-1, 1);
  expect((results.coherentTuneY - 59.32) / shift).toBeCloseTo(1, 1);
  // Without steering, the kicks would move the beam by half its size.
  expect(Math.abs(results.tracked.history.rows[0].meanX)).toBeLessThan(0.03 * SIZE);
});

test("a second interaction point doubles the shift and has its own luminosity", async () => {
  const second = { kind: "interaction-point", tuneAdvance: [32.155, 29.66] };
  const { tuneShiftX } = await check({ encounters: [second] });
  expect(tuneShiftX / XI).toBeCloseTo(2, 1);
  const results = await run({ model: "weak-strong", encounters: [{ ...second, offset: [2 * SIZE, 0] }] });
  expect(results.luminosityPerCrossing2 / LUMINOSITY).toBeCloseTo(Math.exp(-1), 1);
});

test("chromaticity spreads the tunes by Q′σδ", async () => {
  const { tracked } = await run(
    { model: "weak-strong", turns: 32, chromaticity: [10, 0], footprint: 200 },
    { charge: 0, particles: 200 },
  );
  const [{ x, y }] = tracked.history.stages[0].charts.find((chart) => chart.x.label === "Horizontal tune").series;
  const spread = (tunes, bare) => Math.hypot(...tunes.map((tune) => tune - bare)) / Math.sqrt(tunes.length);
  expect(spread(x, 64.31) / 1e-3).toBeCloseTo(1, 1);
  expect(spread(y, 59.32)).toBeLessThan(2e-5);
});

test("the beam is matched to β*, and radiation leads to the equilibrium emittance", async () => {
  const keys = { model: "weak-strong", betaStar: [2, 2] };
  const matched = await run(keys, { charge: 0, x: { beta: BETA, alpha: 1, emittance: EMITTANCE } });
  expect(matched.sigmaX / SIZE).toBeCloseTo(2, 4);
  expect(matched.tracked.results.beam.normEmitX / EMITTANCE).toBeCloseTo(1, 6);
  const damped = await run(
    { ...keys, turns: 50, dampingTurns: [3, 3, 3], equilibriumEmittance: [1e-6, 1e-7] },
    { charge: 0 },
  );
  expect(damped.normEmitY / 1e-7).toBeCloseTo(1, 1);
});

test("with radiation, losses and strays, it goes on from a checkpoint to the same bits and files", async () => {
  const keys = {
    turns: 20,
    slices: 2,
    dampingTurns: [9, 9, 9],
    apertureSigmas: [3, 3],
    meshSigmas: 1,
    footprint: 9,
    mesh: [16, 16],
  };
  const keeperOf = (texts, resumed) => {
    const saved = [];
    const files = {
      create: (name) => Object.assign(texts, { [name]: "" }),
      append: (name, bytes) =>
        Object.assign(texts, { [name]: name.endsWith("csv") && texts[name] + Buffer.from(bytes) }),
    };
    const keepCheckpoint = (checkpoint) =>
      saved.push([Buffer.concat([...checkpointPieces({ ...checkpoint, inputs: "", outputs: {} })]), { ...texts }]);
    return { texts, saved, files, resumed, keepCheckpoint };
  };
  const first = keeperOf({});
  const whole = await run(keys, { particles: 200 }, {}, first, { checkpointInterval: 0 });
  const second = keeperOf(first.saved[9][1], decodeCheckpoint(first.saved[9][0], "checkpoint"));
  expect(await run(keys, { particles: 200 }, {}, second)).toEqual(whole);
  expect(second.texts).toEqual(first.texts);
  expect(first.texts["turns-ip.csv"].trim().split("\n")).toHaveLength(21);
  expect(whole.warnings).toEqual(["ring-losses", "outside-field"]);
  expect(whole.lost + whole.tracked.results.beam.count).toBe(200);
});

test("two stages in a row give what one gives, even for a bunch as long as β*", async () => {
  const keys = { model: "weak-strong", betaStar: [BETA, BETA], match: false };
  const once = await run(keys, { sigmaZ: BETA, charge: 0, particles: 100 });
  const study = studyOf({ ...keys, turns: 2 }, { sigmaZ: BETA, charge: 0, particles: 100 });
  study.stages.push({ ...study.stages[0], name: "again" });
  const { results } = await trackStudy(await loadStudy(study, {}, () => {}), { threads: 1 });
  expect(results.beam.sigmaX / once.tracked.results.beam.sigmaX).toBeCloseTo(1, 9);
});

test("a run that loses a whole beam ends, and says so", async () => {
  const { tracked, lost } = await run({ apertureSigmas: [1e-3, 1e-3] });
  expect([tracked.results.ending, lost]).toEqual(["all-lost", 1000]);
});

test("a wide crossing angle asks for slices, which `refine.step` multiplies", async () => {
  const codes = async (set) =>
    (await checkStudy(studyOf({ crossingAngle: "2 mrad" }), set, 1)).warnings.map(({ code }) => code);
  expect([await codes({}), await codes({ "refine.step": 3 })]).toEqual([["few-slices"], []]);
});

test.each([
  [{ tunes: [0.5, 0.3] }, "stages.0.tunes: a whole or half tune"],
  [{ tunes: [0.31, 0.505] }, "the first beam is unstable in y"],
  [{ opposing: { tunes: [1.005, 0.3] } }, "opposing.tunes: the opposing beam is unstable in x"],
  [{ equilibriumEmittance: [1e-6, 1e-6] }, "give `dampingTurns`"],
  [{ synchrotronTune: 0.01 }, "needs a beam with an `energySpread`", { energySpread: 0 }],
  [{}, "an emittance in x and in y", { y: { beta: 1, emittance: 0 } }],
  [{ opposing: { particles: 1e9 } }, "GiB"],
  [{ mesh: [4, 64] }, "must be from 8 to 1024"],
])("it refuses %j", async (keys, message, beam = {}) => {
  await expect(check(keys, beam)).rejects.toThrow(message);
});
