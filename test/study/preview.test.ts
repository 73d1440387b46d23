import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { sum } from "../../src/beam/particles.ts";
import { RunError } from "../../src/errors.ts";
import { reportHtml } from "../../src/report/html.ts";
import { panelsOf } from "../../src/report/panels.ts";
import { paced, someRows } from "../../src/study/preview.ts";
import { run, runWatched } from "../../src/study/run.ts";

const root = mkdtempSync(join(tmpdir(), "beamlet-preview-"));
afterAll(() => rmSync(root, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

function genesisDeck() {
  writeFileSync(join(root, "a.lat"), "U: UNDULATOR = {lambdau=0.025, nwig=80, aw=1.2};\nFEL: LINE = {U};\n");
  const blocks = [
    "setup\nrootname=a\nlattice=a.lat\nbeamline=FEL\nlambda0=30e-9\ngamma0=1008.3\ndelz=0.25\nnpart=32",
    "time\nslen=2e-6\nsample=8",
    "field\ndgrid=1e-3\nngrid=11",
    "beam\ncurrent=1000\nex=1e-6\ney=1e-6",
    "track",
  ];
  writeFileSync(join(root, "a.in"), blocks.map((block) => `&${block}\n&end\n`).join(""));
  return join(root, "a.in");
}

function impactDeck() {
  const header = "1 1\n2.5e-10 1000 1\n6 200 1 0 1 0 -1\n8 8 8 1 0.1 0.1 10\n2 0 0 -1 1e-12";
  const beam = "1e-3 1e-4 0 1 1 0 0\n1e-3 1e-4 0 1 1 0 0\n1e-3 1e-4 0 1 1 0.01 20\n0.1 1e7 511005 -1 1e9 0";
  writeFileSync(join(root, "ImpactT.in"), `${header}\n${beam}\n0.6 1 1 0 0 0.1 /\n`);
  return join(root, "ImpactT.in");
}

const example = (name) => `examples/${name}/study.yaml`;
const few = { "beam.particles": 100 };
const RUNS = [
  ["an IMPACT-T deck", impactDeck, {}, ["Envelopes", "Phase space", "Slices"]],
  ["a Genesis deck", genesisDeck, {}, ["Stage fel"]],
  [
    "a linac",
    () => example("fodo"),
    { ...few, "cell.timeStep": 8e-10, "cell.spaceCharge.model": "off" },
    ["Envelopes", "Phase space"],
  ],
  [
    "a cloud",
    () => example("photoemission"),
    { ...few, "emission.duration": 1.4e-13, "emission.timeStep": 2e-14, "emission.cathode.steps": 8 },
    ["Stage emission", "Slices"],
  ],
  [
    "a ring",
    () => example("ring"),
    { ...few, "ring.turns": 8, "ring.spaceCharge.model": "off" },
    ["Stage ring", "Envelopes", "Phase space"],
  ],
  [
    "a collider",
    () => example("lhc-collision"),
    { ...few, "lhc.turns": 8, "lhc.slices": 1, "lhc.mesh.0": 16, "lhc.mesh.1": 16 },
    ["Stage lhc", "Slices"],
  ],
  ["a laser", () => example("fel"), { "laser.particles": 64, "laser.step": 1 }, ["Stage laser", "Phase space"]],
];

test.each(RUNS)("previews of %s grow, and change no result", async (name, input, set, titles) => {
  const [plain, watched] = ["plain", "watched"].map((kind) => join(root, `${name} ${kind}`));
  const options = { set, threads: 1, checkpointInterval: 1e9 };
  await run(input(), { ...options, out: plain });
  // On this clock every step takes a second, and a preview no time.
  let [clock, jumps] = [0, true];
  vi.spyOn(performance, "now").mockImplementation(() => {
    if (jumps) clock += 1000;
    return clock;
  });
  const records = [];
  const onProgress = () => {
    jumps = false;
    queueMicrotask(() => (jumps = true));
  };
  const onRecord = (record) => records.push(record);
  const { beam } = await runWatched(input(), { ...options, out: watched, onProgress, onRecord });

  for (const file of readdirSync(plain).filter((file) => file !== "summary.json"))
    expect(readFileSync(join(watched, file)).equals(readFileSync(join(plain, file))), file).toBe(true);
  const last = records.pop();
  expect(reportHtml([last])).toBe(readFileSync(join(plain, "report.html"), "utf8"));
  expect(last.goal).toBeUndefined();
  expect(records.length).toBeGreaterThan(5);
  expect(records.every(({ goal }) => Number.isFinite(goal))).toBe(true);

  const [early, late] = [records[1], records.at(-1)];
  const points = ({ statistics, stages }) => statistics.length + (stages?.at(-1).charts[0]?.series[0].x.length ?? 0);
  expect(points(late)).toBeGreaterThan(points(early));
  if (late.particles && name !== "a cloud")
    expect(sum(late.particles.weight) / Math.abs(beam.charge)).toBeCloseTo(1, 9);
  const panels = panelsOf(late, early);
  expect(panels.map(({ title }) => title)).toEqual(expect.arrayContaining(titles));
  expect(panels[0].plots().join()).toMatch(/^<svg(?![\s\S]*NaN)/);
});

test("previews are spaced by their cost, and one that fails does not end the run", () => {
  for (const cost of [1, 30, 400]) {
    let [clock, shown] = [0, 0];
    const show = () => {
      [clock, shown] = [clock + cost, shown + 1];
      throw new RunError("no picture");
    };
    const preview = paced(show, () => clock);
    for (; clock < 1e5; clock += 100) preview();
    expect(shown * cost).toBeLessThan(0.05 * clock);
    expect(shown).toBeGreaterThan(Math.min(400, (0.03 * clock) / cost));
  }
});

test("long statistics are thinned, and keep both ends", () => {
  const rows = someRows(Array.from({ length: 9999 }, (_, i) => i));
  expect([rows[0], rows.at(-1)]).toEqual([0, 9998]);
  expect(rows.length).toBeGreaterThan(500);
  expect(rows.length).toBeLessThan(1026);
});
