import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { beamlet } from "../support/command.ts";
import { folder } from "../support/decks.ts";
import { beamletOn, RANK_COUNTS } from "../support/mpi.ts";

const STUDY = ["examples/fodo/study.yaml", "--threads", "1"];
const tableIn = (out) => readFileSync(join(out, "trials.csv"), "utf8");

test("a scan gives the same table on any number of ranks, more than its runs too, and tells of each run once", async () => {
  const scan = (out) => ["scan", ...STUDY, "--vary", "gradient=3:4:5", "--out", out];
  const serial = folder();
  expect((await beamlet(...scan(serial))).status).toBe(0);
  for (const ranks of RANK_COUNTS) {
    const out = folder();
    const { status, stderr } = await beamletOn(ranks, scan(out), { family: ranks === 3 ? "mpich" : "openmpi" });
    expect({ status, runs: stderr.match(/^run \d+:/gm)?.length }).toEqual({ status: 0, runs: 5 });
    expect(tableIn(out)).toBe(tableIn(serial));
  }
});

test("a search that began in one process goes on across ranks, along the same path", async () => {
  const search = (out, runs) => [
    "optimize",
    ...STUDY,
    "--vary",
    "gradient=3:4",
    "--minimize",
    "sigmaX",
    "--max-runs",
    runs,
    "--out",
    out,
    "--resume",
  ];
  const [serial, out] = [folder(), folder()];
  await beamlet(...search(serial, "10"));
  await beamlet(...search(out, "6"));
  const { status, stderr } = await beamletOn(3, search(out, "10"));
  expect(status).toBe(0);
  expect(stderr.match(/^run \d+:/gm).length).toBeLessThanOrEqual(4);
  expect(tableIn(out)).toBe(tableIn(serial));
});
