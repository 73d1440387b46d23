import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { beamlet } from "../support/command.ts";
import { folder } from "../support/decks.ts";
import { beamletOn, RANK_COUNTS } from "../support/mpi.ts";

const STUDY = `formatVersion: 1
variables: { gradient: 4 T/m }
beam:
  kind: twiss
  particles: 100
  charge: 100 pC
  kineticEnergy: 100 MeV
  sigmaZ: 1 mm
  x: { beta: 3 m, emittance: 1 um }
  y: { beta: 1 m, emittance: 1 um }
stages:
  - kind: linac
    timeStep: 20 ps
    spaceCharge: { mesh: [8, 8, 8] }
    elements:
      Q: { kind: quadrupole, length: 10 cm, gradient: $gradient }
      D: { kind: drift, length: 20 cm }
`;
const study = () => [join(folder({ "study.yaml": STUDY }), "study.yaml"), "--threads", "1"];
const tableIn = (out) => readFileSync(join(out, "trials.csv"), "utf8");

test("a scan gives the same table on any number of ranks, more than its runs too, and tells of each run once", async () => {
  const scan = (out) => ["scan", ...study(), "--vary", "gradient=3:4:5", "--out", out];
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
    ...study(),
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
