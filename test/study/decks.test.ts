import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Case } from "../../conformance/case.ts";
import { DETERMINISTIC, reproduces } from "../../conformance/verdict.ts";
import { check } from "../../src/index.ts";
import { deck, runFiles, withParticles } from "../support/decks.ts";

const FIXTURES = "test/fixtures/impact-t";

test.each(readdirSync(FIXTURES))("%s gives IMPACT-T's numbers", async (name) => {
  await expect(reproduces(DETERMINISTIC)(new Case(join(FIXTURES, name)))).resolves.toMatch(/statistics/);
});

test("files have IMPACT-T's layout, character for character", async () => {
  const inputs = ["ImpactT.in", "partcl.data"].map((name) => [name, readFileSync(join(FIXTURES, "drift", name))]);
  const { text } = await runFiles(Object.fromEntries(inputs));
  for (const unit of [18, 26, 27, 28, 30, 32])
    expect(text(unit)).toBe(readFileSync(join(FIXTURES, "drift/expected", `fort.${unit}`), "utf8"));
  for (const unit of [29, 60, 70]) expect(text(unit)).not.toMatch(/NaN/);
});

test("Npcol and Nprow change nothing", async () => {
  const [one, many] = await Promise.all(
    ["1 1", "4 3"].map((ranks) => runFiles(deck(undefined, { ranks, beam: "1 1 511e3 -1 1e9 0" }))),
  );
  expect(many.text(50)).toBe(one.text(50));
});

test("a stop line that would end the run at once is taken at its word", async () => {
  const { summary } = await runFiles(deck(["0.3 0 0 0 0 0.1 /", "0 0 0 -99 0 0 0.2 /"]));
  expect(summary.beam.meanZ).toBeCloseTo(0.2, 3);
});

test("elegant particles take the deck's scale of pz", async () => {
  const { table } = await runFiles(
    withParticles([[1, 0, 0, 0, 0, 0, 10]], undefined, { source: "25 0 0 -1 0", z: "1 0 0 1 1.1 0.01 0.5" }),
  );
  expect(table(40)[0][5]).toBeCloseTo(11.5, 12);
});

test("files left from an earlier run are pointed out", async () => {
  const { summary } = await runFiles({ "ImpactT.in": deck(), "fort.80": "" });
  expect(summary.warnings).toMatchObject([{ code: "stale-output", message: expect.stringMatching(/: fort.80$/) }]);
});

test("losses are counted by where they happen", async () => {
  const rows = [
    [0, 0, 0, 0, 0.01, 10],
    [0.02, 0, 0, 0, 0.01, 10],
    [0.004, 0, 0, 0, 0.01, 10],
    [0, 0, 0, 0, 0.001, -10],
  ];
  const { summary, table } = await runFiles(
    withParticles(rows, ["0 0 0 -11 0 0.05 0.003 0 0 0 11 /", "0.1 0 0 0 0 0.01 /"]),
  );
  expect(summary.lost).toEqual({ pipe: 1, collimators: 1, ends: 1 });
  expect(table(50).map((row) => row[8])).toEqual([1]);
});

test("a sorted bunch is written in its own order, also when thinned", async () => {
  const header = {
    steps: "1e-12 8 1",
    particles: "1 20001 1 0 1 0 0",
    mesh: "32 32 16 1 0.1 0.1 100",
    beam: "1 1 511e3 -1 1e9 0",
  };
  const { table } = await runFiles(deck(["0 7 101 -2 0 0 0.011 /", "0.1 0 0 0 0 0.1 /"], header));
  expect(table(50).every((row, i) => row[8] === i + 1)).toBe(true);
  expect(table(101).map((row) => row[8])).toEqual(Array.from({ length: 2858 }, (_, i) => 7 * i + 1));
});

test("check names the parameters, and foresees the number of steps", async () => {
  const { path, summary } = await runFiles(deck(["0.2 0 0 1 0.05 1.5 0 0.02 /!name:Q1"]));
  const { beamline, estimate } = await check(path);
  expect(beamline).toMatchObject([{ line: 10, kind: "quadrupole", name: "Q1" }]);
  expect(beamline[0].parameters).toContainEqual({ name: "gradient", value: 1.5, unit: "T/m" });
  expect(Math.abs(estimate.steps - summary.steps)).toBeLessThan(3);
});
