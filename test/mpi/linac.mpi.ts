import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readTable } from "../../conformance/tables.ts";
import { readParticles } from "../../src/study/files/particle-files.ts";
import { run } from "../../src/study/run.ts";
import { expectSameTables, programOn, RANK_COUNTS, tableDifference } from "../support/mpi.ts";
import { INPUTS } from "./linac-inputs.ts";

/** A unit in the last of 8 digits, and of the 7 that slices have. */
const [STATISTICS, SLICES] = [1e-7, 1e-6];
/** Some hundred steps, each with sums of some hundred terms, whose differences give the fields. */
const ROUNDING = 1e-10;

const root = mkdtempSync(join(tmpdir(), "beamlet-linac-"));
const inputOf = (name) => join(root, name, name === "study" ? "study.json" : "");
const outOf = (name, ranks) => join(root, `${name}-${ranks}`);
const serial = {};

beforeAll(async () => {
  for (const [name, files] of Object.entries(INPUTS)) {
    mkdirSync(join(root, name));
    for (const [file, text] of Object.entries(files)) writeFileSync(join(root, name, file), text);
    if (name === "restart") copyFileSync(join(outOf("line", 1), "fort.900"), join(root, name, "fort.900"));
    serial[name] = await run(inputOf(name), { out: outOf(name, 1), threads: 1 });
  }
});
afterAll(() => rmSync(root, { recursive: true }));

const runOn = (ranks, jobs) => programOn(ranks, "linac-runs.ts", [JSON.stringify(jobs)]);

async function expectAsSerial(name, out, summary) {
  const { ending, steps, lost, beam, warnings } = serial[name];
  expect(summary).toMatchObject({ ending, steps, lost });
  expect(summary.warnings.map(({ code }) => code)).toEqual(warnings.map(({ code }) => code));
  for (const [key, value] of Object.entries(beam))
    expect(Math.abs(summary.beam[key] / value - 1), `${name}: ${key}`).toBeLessThan(STATISTICS);
  const reference = outOf(name, 1);
  if (name !== "study") {
    expectSameTables(out, reference, /^fort\.(18|2[4-79]|3\d|99)$/, STATISTICS);
    // Of the first bunch only: the emittance of a slice with one particle is the root of a rounding error.
    expectSameTables(out, reference, /^fort\.(60|70|111)$/, SLICES);
    expectSameTables(out, reference, /^fort\.([45]\d|10\d)$/, ROUNDING);
    const totals = (path) => readTable(join(path, "fort.28")).map((row) => row[4]);
    return expect(totals(out)).toEqual(totals(reference));
  }
  expectSameTables(out, reference, /\.csv$/, STATISTICS);
  for (const file of ["particles.h5", "screen-view.h5"]) {
    const [found, expected] = await Promise.all(
      [out, reference].map(async (path) => {
        const set = await readParticles(join(path, file));
        const columns = ["x", "px", "y", "py", "z", "pz", "weight", "id"];
        return Array.from(set.x, (_, i) => columns.map((column) => set[column][i]).join(" ")).join("\n");
      }),
    );
    expect(tableDifference(found, expected), file).toBeLessThan(ROUNDING);
  }
}

test("the inputs lose particles in each way that the comparisons count on", () => {
  expect(serial.line.lost.pipe).toBeGreaterThan(0);
  for (const name of ["line", "large", "study"]) expect(serial[name].lost.collimators).toBeGreaterThan(50);
});

test.each(RANK_COUNTS)(
  "decks and a study give the serial files on %i ranks, which stay evenly loaded",
  async (ranks) => {
    const names = ["gun", "line", "restart", "study", ...(ranks === 2 ? ["large"] : [])];
    const summaries = await runOn(
      ranks,
      names.map((name) => ({ input: inputOf(name), out: outOf(name, ranks) })),
    );
    for (const [i, name] of names.entries()) await expectAsSerial(name, outOf(name, ranks), summaries[i]);
    const charges = (count) => readFileSync(join(outOf("line", count), "statistics.csv"), "utf8");
    expect(tableDifference(charges(ranks), charges(1))).toBeLessThan(STATISTICS);

    const [first, ...later] = readTable(join(outOf("gun", ranks), "fort.28"));
    expect(first.slice(2)).toEqual([Math.floor(200 / ranks), Math.ceil(200 / ranks), 200]);
    for (const [, , fewest, most, total] of [...later, ...readTable(join(outOf("line", ranks), "fort.28"))]) {
      expect(fewest).toBeGreaterThan(0);
      expect(fewest).toBeLessThanOrEqual(total / ranks);
      expect(most).toBeLessThan((1.1 * total) / ranks + 18);
    }
  },
);

test("runs that stop on three ranks resume on four, and a deck restarts in one process from what ranks saved", async () => {
  const stops = { gun: 5, line: 15, study: 15 };
  const jobs = Object.keys(stops).map((name) => ({ input: inputOf(name), out: outOf(name, "resumed") }));
  const stopped = await runOn(
    3,
    jobs.map((job, i) => ({ ...job, stopAfter: Object.values(stops)[i] })),
  );
  expect(stopped.map(({ ending }) => ending)).toEqual(jobs.map(() => "interrupted"));
  const summaries = await runOn(
    4,
    jobs.map((job) => ({ ...job, resume: true })),
  );
  for (const [i, name] of Object.keys(stops).entries()) await expectAsSerial(name, jobs[i].out, summaries[i]);

  copyFileSync(join(outOf("line", "resumed"), "fort.900"), join(root, "restart", "fort.900"));
  const out = outOf("restart", "alone");
  await expectAsSerial("restart", out, await run(inputOf("restart"), { out, threads: 1 }));
});
