/** What an earlier release stored must open whole. Never write these fixtures again: see docs/compatibility.md. */
import { cpSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, InputError, run } from "../../src/index.ts";
import { readParticles, writeParticles } from "../../src/particles.ts";
import { reportHtml } from "../../src/report/html.ts";
import { savedRecord } from "../../src/report/saved-record.ts";
import { DiskFolder } from "../../src/study/files/disk.ts";
import { scan } from "../../src/study/trials/scan.ts";
import { restored } from "../../src/web/storage/project.ts";
import { folder } from "../support/decks.ts";
import { FIXTURES, outcomeOf, storedRuns } from "./stored-runs.ts";

const jsonAt = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

function copyOf(fixture) {
  const path = folder();
  cpSync(join(FIXTURES, fixture), path, { recursive: true });
  return path;
}

/** For `toMatchObject`. A later release may round otherwise. */
function nearly(value) {
  if (typeof value === "number") {
    const allowed = 1e-6 * Math.abs(value) + 1e-20;
    return expect.toSatisfy((found) => Math.abs(found - value) <= allowed, `near ${value}`);
  }
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, nearly(item)]));
}

function halfRun(fixture) {
  const path = copyOf(fixture);
  const out = folder();
  const { unfinishedAs, ...expected } = jsonAt(path, "expected.json");
  renameSync(join(path, "unfinished"), join(out, unfinishedAs));
  const resume = () => run(path, { out, resume: true, threads: 1 });
  return { resume, expected, checkpoint: join(out, unfinishedAs, "checkpoint") };
}

test.each(storedRuns())("%s resumes, and ends with the results and files of an unbroken run", async (fixture) => {
  const { resume, expected } = halfRun(fixture);
  const summary = await resume();
  expect(summary.warnings.map(({ code }) => code)).not.toContain("nothing-to-resume");
  const { files, ...results } = expected;
  const outcome = outcomeOf(summary);
  expect(outcome).toMatchObject(nearly(results));
  for (const [name, columns] of Object.entries(files))
    expect(outcome.files[name]?.slice(0, columns.length), name).toBe(columns);
});

test.each(["results-1", "results-1-fel"])("%s opens with every warning, row, result and point", (fixture) => {
  const path = join(FIXTURES, fixture);
  const record = savedRecord(new DiskFolder(path));
  const { title, beamline, warnings } = jsonAt(path, "summary.json");
  expect(record).toMatchObject({ title, beamline, warnings });
  const [columns, ...rows] = readFileSync(join(path, "statistics.csv"), "utf8").trim().split("\n");
  const numbers = columns.split(",").slice(1);
  expect(record.statistics.map((row) => numbers.map((name) => row[name]))).toEqual(
    rows.map((row) => row.split(",").slice(1).map(Number.parseFloat)),
  );
  // As text, a gap is null again.
  if (fixture.endsWith("fel"))
    expect(JSON.parse(JSON.stringify(record.stages))).toEqual(jsonAt(path, "charts.json").stages);
  expect(reportHtml([record])).not.toContain("NaN");
});

const GRADIENTS = new Map([["Q1.gradient", [0.2, 0.4]]]);
const rescan = (out) => scan(join(FIXTURES, "runs-1/linac/study.yaml"), GRADIENTS, { out, resume: true, threads: 1 });

test("a stored scan resumes with all its runs, and repeats none", async () => {
  const out = copyOf("scan-1");
  const { trials } = jsonAt(out, "trials.json");
  trials[0].results.lost = 99;
  writeFileSync(join(out, "trials.json"), JSON.stringify({ ...jsonAt(out, "trials.json"), trials }));
  expect((await rescan(out)).trials).toEqual(trials);
});

function raised(file) {
  writeFileSync(file, JSON.stringify({ formatVersion: 2, all: "else differs" }));
}

const NEWER = {
  async checkpoint() {
    const { resume, checkpoint } = halfRun("runs-1/linac");
    writeFileSync(checkpoint, readFileSync(checkpoint).fill(2, 8, 9));
    await resume();
  },
  study: () => check({ formatVersion: 2, all: "else differs" }),
  ...Object.fromEntries(
    ["summary.json", "charts.json"].map((name) => [
      name,
      () => {
        const path = copyOf("results-1-fel");
        raised(join(path, name));
        savedRecord(new DiskFolder(path));
      },
    ]),
  ),
  async "trials.json"() {
    const out = folder();
    raised(join(out, "trials.json"));
    await rescan(out);
  },
  async openPMD() {
    const file = join(folder(), "ions.h5");
    await writeParticles(file, await readParticles(join(FIXTURES, "particles/ions-1.csv")));
    const bytes = readFileSync(file);
    bytes.write("3", bytes.indexOf("2.0.0"));
    writeFileSync(file, bytes);
    await readParticles(file);
  },
  "browser store": () => restored("", { title: "", entry: "", files: {} }, { formatVersion: 2 }),
};

test.each(Object.keys(NEWER))("a newer %s is refused with the cause", async (format) => {
  const error = await (async () => NEWER[format]())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/has format \d, and this Beamlet reads up to \d: upgrade it/);
});
