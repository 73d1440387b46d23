import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parse } from "yaml";
import { check, createEngine, run } from "../../src/index.ts";
import { latticeOptics, matchBeam, measureTune, sampleBeam, trackRing } from "../../src/ring.ts";
import { evaluate } from "../../src/study/evaluate.ts";
import { writeReport } from "../../src/study/report.ts";

const TEXT = readFileSync("examples/space-charge-channel/study.yaml", "utf8");
const EXAMPLE = parse(TEXT);
const root = mkdtempSync(join(tmpdir(), "beamlet-ring-"));
afterAll(() => rmSync(root, { recursive: true }));
const folder = () => mkdtempSync(join(root, "case-"));
const go = (study, options = {}) => run(study, { out: folder(), threads: 1, ...options });
const text = (out, name) => readFileSync(join(out, name), "utf8");

function table(out, name) {
  const [header, ...rows] = text(out, name).trim().split("\n");
  return rows.map((row) => Object.fromEntries(row.split(",").map((cell, i) => [header.split(",")[i], Number(cell)])));
}

/** No two elements of a study share a name. */
const { QF, QD, D } = EXAMPLE.stages[0].elements;
const SECOND = { name: "on", elements: { F: QF, G: QD, O: D }, line: ["O", "F", "2*O", "G", "O"] };

const studyOf = (beam, ...stages) => ({
  ...EXAMPLE,
  beam: { ...EXAMPLE.beam, particles: 200, ...beam },
  stages: stages.map((stage) => ({ ...EXAMPLE.stages[0], turns: 20, ...stage })),
});

test("a matched KV beam keeps its size, its particles have the depressed tune and its centroid the bare one", async () => {
  const spaceCharge = { model: "gridless", width: "6 mm", height: "6 mm" };
  const { out, stages } = await go(
    studyOf({ distribution: "kv", particles: 1000 }, { turns: 40, footprint: 40, spaceCharge }),
  );
  // The phase advances of Qiang (2017).
  expect(360 * stages.channel.tuneX.value).toBeCloseTo(87, 2);
  expect(360 * stages.channel.depressedTuneY.value).toBeCloseTo(74, 1);
  const rows = table(out, "turns-channel.csv");
  expect(rows.map(({ turn }) => turn)).toEqual([...Array(41).keys()]);
  for (const { sigmaX } of rows) expect(Math.abs(sigmaX / 0.7037e-3 - 1)).toBeLessThan(0.03);
  const tunes = table(out, "tunes-channel.csv");
  expect(Math.abs(tunes.reduce((sum, { tuneX }) => sum + tuneX, 0) / tunes.length - 74 / 360)).toBeLessThan(0.003);
  const { x, y } = JSON.parse(text(out, "charts.json")).stages[0].charts.at(-1).series[0];
  expect(Math.abs(x[y.indexOf(Math.max(...y))] - 87 / 360)).toBeLessThan(1 / 80);
  const report = text(out, "report.html");
  await writeReport([out]);
  expect(
    text(out, "report.html")
      .match(/<svg.*?<\/svg>/gs)
      .slice(0, 8),
  ).toEqual(report.match(/<svg.*?<\/svg>/gs).slice(0, 8));
});

test("a bunch that arrives is reshaped to match, and two stages give what one does", async () => {
  const beam = {
    kind: "twiss",
    species: "proton",
    kineticEnergy: "1 GeV",
    charge: "1 nC",
    particles: 100,
    sigmaZ: "1 mm",
    energySpread: "10 keV",
    x: { beta: 5, emittance: 1e-6 },
  };
  const first = { match: true, current: "100 A" };
  const whole = await go({ ...studyOf({}, { ...first, turns: 4 }), beam });
  const [start] = table(whole.out, "turns-channel.csv");
  expect(start.sigmaX / 0.7037e-3).toBeCloseTo(1, 1);
  expect(start.sigmaX ** 2 / (start.normEmitX / 1.807618)).toBeCloseTo(0.8956, 2);
  const halves = studyOf({}, { turns: 2 }, { ...SECOND, turns: 2 });
  const [one, two] = [
    await evaluate(studyOf({}, { turns: 4 }), {}, { threads: 1 }),
    await evaluate(halves, {}, { threads: 1 }),
  ];
  for (const key of ["sigmaX", "normEmitY", "count"]) expect(two.beam[key] / one.beam[key], key).toBeCloseTo(1, 9);
  // Between stages z is taken modulo the 1 mm that is tracked.
  expect(Math.abs(two.beam.meanZ - 4)).toBeLessThan(0.5e-3);
  expect((await check(halves)).end).toBeCloseTo(4, 12);
});

test("losses are counted, and a run resumed in either stage gives the same files", async () => {
  const stage = { turns: 17, footprint: 10, aperture: { shape: "round", radius: "2.5 mm" } };
  const study = studyOf({ particles: 101 }, stage, { ...stage, ...SECOND });
  const whole = await go(study);
  expect(whole.lost.pipe).toBe(101 - whole.beam.count);
  expect(table(whole.out, "losses-channel.csv").reduce((sum, row) => sum + row.aperture, 0)).toBe(
    whole.stages.channel.lost.value,
  );
  expect(whole.warnings[0].code).toBe("ring-losses");
  const out = folder();
  for (const steps of [5, 25, Number.POSITIVE_INFINITY]) {
    const stop = new AbortController();
    const onProgress = (progress) => progress.steps === steps && stop.abort();
    const checkpointInterval = steps < 99 ? 0 : undefined;
    const resumed = await go(study, { out, resume: steps > 5, checkpointInterval, signal: stop.signal, onProgress });
    expect(resumed.ending).toBe(steps < 99 ? "interrupted" : "end");
    if (steps > 99) expect(resumed.warnings).toEqual(whole.warnings);
  }
  for (const name of readdirSync(whole.out).filter((each) => /csv$|^charts|html$/.test(each)))
    expect(text(out, name), name).toBe(text(whole.out, name));
});

test("a beam that is all lost ends the run", async () => {
  const { ending, lost, beam } = await go(studyOf({}, { aperture: { shape: "round", radius: "1 um" } }));
  expect([ending, lost.pipe, beam]).toEqual(["all-lost", 200, null]);
});

test("refinement acts on the steps and the modes", async () => {
  const study = studyOf({}, { turns: 1 });
  const sizes = [];
  for (const set of [{}, { "refine.step": 2 }, { "refine.mesh": 2 }])
    sizes.push((await evaluate(study, set, { threads: 1 })).beam.sigmaX);
  expect(new Set(sizes).size).toBe(3);
});

test.each([
  ["29.58865", "90", /:29: .*line: the lattice is unstable in x/],
  ["2*D", "2*QFF", /:29: .*no element or line "QFF". The nearest is "QF"/],
  ["2*D", "999999*D", /:29: .*100000 elements at most/],
  ["    line: [D,", "    lines: { a: [b], b: [a] }\n    line: [a,", /:29: .*"a" holds itself/],
  ["model: gridless", "model: gridles", /:23: .*nearest is "gridless"/],
  ["width:", "widht:", /:23: .*nearest is "width"/],
  ["step: 10 cm", "order: 3", /:22: .*must be even/],
  ["current: 100 A", "charge: 1 nC", /:10: beam: a bunch needs/],
  ["current: 100 A", "current: 1 A\n  charge: 1 nC", /:10: beam: give either/],
  ["2*D", "0*D", /a repeat must be/],
])("%s as %s is refused with its line", async (from, to, message) => {
  const path = join(folder(), "study.yaml");
  writeFileSync(path, TEXT.replace(from, to).replace("20000", "10"));
  await expect(check(path)).rejects.toThrow(message);
});

test("a beam that cannot be matched is refused", async () => {
  const study = studyOf({ current: undefined, charge: "1 nC", sigmaZ: "1 mm" }, { spaceCharge: { model: "off" } });
  await expect(check(study)).rejects.toThrow(/beam: the bunch cannot be matched in z/);
});

test("the library tracks the user's arrays, and leaves them alone", async () => {
  const engine = await createEngine({ threads: 1 });
  const lattice = [{ kind: "focusing", length: 1, kx: 4, ky: 1 }];
  const protons = { species: { mass: 938.272e6, charge: 1 }, momentum: 1.8 };
  expect(latticeOptics(lattice, protons).tunes.x).toBeCloseTo(1 / Math.PI, 12);
  const none = [0, 0];
  const beam = { ...protons, x: [1, 1e-3], px: none, y: none, py: none, z: none, pz: none };
  const position = [];
  const aperture = { shape: "round", radius: 0.01 };
  const after = trackRing(engine, lattice, beam, { turns: 64, aperture, onTurn: (_, { x }) => position.push(x[0]) });
  expect([[...after.index], [...after.lost], beam.x]).toEqual([[1], [1], [1, 1e-3]]);
  expect(after.x[0]).toBeCloseTo(1e-3 * Math.cos(128), 14);
  expect(measureTune(engine, { position })).toBeCloseTo(1 / Math.PI, 5);

  const matched = matchBeam(lattice, protons, { current: 100, normEmitX: 1e-6, normEmitY: 1e-6 });
  const spaceCharge = { model: "gridless", width: 0.01, height: 0.01 };
  const { y } = trackRing(engine, lattice, sampleBeam(matched, { particles: 1000 }), {
    turns: 2,
    step: 0.1,
    spaceCharge,
  });
  expect(Math.hypot(...y) / Math.sqrt(y.length) / matched.y.sigma).toBeCloseTo(1, 1);
  expect(() => trackRing(engine, lattice, beam, { spaceCharge })).toThrow(/need their `charge`/);
  expect(() => trackRing(engine, lattice, { ...beam, py: [0] })).toThrow(/py must be an array of 2/);
  engine.close();
});
