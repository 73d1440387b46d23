import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { statisticsCsv } from "../../src/report/csv.ts";
import { deckRecord } from "../../src/report/deck-record.ts";
import { savedRecord } from "../../src/report/saved-record.ts";
import { DiskFolder } from "../../src/study/files/disk.ts";
import { loadDeck } from "../../src/study/impact-t/load.ts";
import { writeReport } from "../../src/study/report.ts";
import { beamlet } from "../support/command.ts";
import { sampleRecord } from "../support/records.ts";

const textOf = (rows) => Buffer.concat([...statisticsCsv("stage", rows)]).toString();

const root = mkdtempSync(join(tmpdir(), "beamlet-report-"));
const run = join(root, "run");
afterAll(() => rmSync(root, { recursive: true }));

/** 100 protons of 1 nC, for 41 steps. */
const DECK = `1 1
1e-11 41 1
6 100 1 0 1 0 0.02
8 8 8 1 0.1 0.1 10
2 0 0 -1 0
1e-3 1e-4 0 1 1 1e-4 0
2e-3 1e-4 0 1 1 0 0
1e-3 1e-4 0 1 1 0.01 0.5
1 1e6 938.272e6 1 1e9 0
0.2 1 1 1 0 5 0 0.1 / !name:Q1
1 1 1 0 0.2 0.1 /
`;

let summary = {};
beforeAll(async () => {
  cpSync("test/fixtures/results-1", join(root, "saved"), { recursive: true });
  mkdirSync(run);
  writeFileSync(join(run, "ImpactT.in"), DECK);
  summary = JSON.parse((await beamlet("run", run, "--json", "--threads", "1")).stdout);
});

test("a deck leaves its summary", () => {
  expect(JSON.parse(readFileSync(join(run, "summary.json"), "utf8")).results.beam).toEqual(summary.beam);
});

const inMemory = (files) => ({
  names: () => Object.keys(files),
  read: (name) => Buffer.from(files[name]),
  label: (name) => name,
});
const noDeck = { lines: [], warnings: [] };

test("the record of a deck ends at the summary of its run, and finds the mass without the deck", () => {
  const record = deckRecord("run", loadDeck(run).deck, new DiskFolder(run));
  expect(record.beamline).toEqual([{ name: "Q1", kind: "quadrupole", from: 0, to: 0.2 }]);
  const last = record.statistics.at(-1);
  // The last row is one step before the end.
  for (const key of Object.keys(summary.beam).filter((key) => key in last))
    expect(last[key] / summary.beam[key], key).toBeCloseTo(1, 1);
  expect(deckRecord("run", noDeck, new DiskFolder(run)).particles.species.mass / 938.272e6).toBeCloseTo(1, 6);
});

test("a run that was cut short or went to NaN is drawn with a warning, and damage is refused", () => {
  const text = readFileSync(join(run, "fort.18"), "utf8");
  const read = (content) => deckRecord("", noDeck, inMemory({ "fort.18": content }));
  const whole = read(text).statistics;
  expect(read(text.trimEnd()).statistics).toEqual(whole);
  const cut = read(text.slice(0, -2));
  expect(cut.statistics.map(({ z }) => z)).toEqual(whole.slice(0, -1).map(({ z }) => z));
  expect(cut.warnings).toMatchObject([{ code: "cut-short" }]);
  expect(read(`${text}1 2 NaN NaN NaN NaN NaN\n`).warnings).toMatchObject([{ line: whole.length + 1 }]);
  expect(() => read(`1 2 3\n${text}`)).toThrow("fort.18:1: expected 7 numbers, found 3");
  expect(() => read(`1 2 x\n${text}`)).toThrow('fort.18:1: expected a number, found "x"');
});

const SUMMARY = readFileSync("test/fixtures/results-1/summary.json");
const saved = (csv, json = SUMMARY) => savedRecord(inMemory({ "summary.json": json, "statistics.csv": csv }));

test("statistics.csv reads back, also as a spreadsheet saves it", () => {
  const { statistics } = sampleRecord("gun", 3, 10);
  const text = fc.string({ unit: fc.constantFrom(...'a ,;"\né') });
  fc.assert(
    fc.property(text, fc.double({ noDefaultInfinity: true }), (stage, z) => {
      const rows = statistics.map((row) => ({ ...row, stage, z: z + 0 }));
      expect(saved(textOf(rows)).statistics).toEqual(rows);
    }),
    { seed: 5 },
  );
  const csv = textOf(statistics);
  const german = `\ufeffLauf 1;;\n${csv.replaceAll(",", ";").replaceAll(".", ",")};;\n`.replaceAll("\n", "\r\n");
  expect(saved(german).statistics).toEqual(statistics);
  expect(() => saved(csv.replace("gun,0", "gun,x"))).toThrow("statistics.csv:2: expected a number for time");
  expect(() => saved(csv, '{ "formatVersion": 2 }')).toThrow("has format 2, and this Beamlet reads up to 1");
});

test("a study of format 1 and a deck are overlaid", async () => {
  const study = join(root, "saved");
  const { file, runs } = await writeReport([study, run], join(root, "both.html"));
  expect(runs[0]).toBe("Sample");
  expect(readFileSync(file, "utf8").match(/aria-label="Density in x and px"/g)).toHaveLength(2);
});

test("the command writes into the folder, and refuses one without results", async () => {
  rmSync(join(run, "report.html"), { force: true });
  expect(await beamlet("report", run)).toMatchObject({ status: 0, stdout: `${join(run, "report.html")}\n` });
  expect(existsSync(join(run, "report.html"))).toBe(true);
  expect(await beamlet("report", root)).toMatchObject({ status: 2, stderr: expect.stringContaining("no results") });
});
