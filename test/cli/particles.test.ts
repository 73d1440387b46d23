import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readParticles } from "../../src/study/files/particle-files.ts";
import { beamlet } from "../support/command.ts";

const folder = mkdtempSync(join(tmpdir(), "beamlet-particles-"));
afterAll(() => rmSync(folder, { recursive: true }));

const ASTRA =
  "0 0 1 0 0 1e6 2 0 1 5\n1e-3 0 1e-3 50 0 0 0 -0.1 1 5\n-1e-3 0 -1e-3 0 0 0 0 -0.1 1 3\n0 0 0 9 0 0 0 -0.1 1 -15\n";
const input = join(folder, "bunch");
writeFileSync(input, ASTRA);

test("stats gives the same for a file and its conversion", async () => {
  const output = join(folder, "bunch.h5");
  expect(await beamlet("convert", input, output)).toMatchObject({ status: 0, stderr: "" });
  const results = await Promise.all([input, output].map((file) => beamlet("stats", file, "--json")));
  const [before, after] = results.map(({ stdout }) => JSON.parse(stdout));
  expect(before).toMatchObject({ format: "astra", species: "electron", count: 3 });
  expect(before.meanEnergy / Math.hypot(1e6, 510998.95)).toBeCloseTo(1, 8);
  for (const key of ["count", "charge", "meanEnergy", "sigmaX", "normEmitX"])
    expect(after[key] / before[key]).toBeCloseTo(1, 12);
});

test("a run takes ASTRA's probes as live particles", async () => {
  expect([...(await readParticles(input)).status]).toEqual([1, 1, -15]);
});

test("convert neither guesses a format nor overwrites its input", async () => {
  const output = join(folder, "bunch.txt");
  const results = await Promise.all([
    beamlet("convert", input, output),
    beamlet("convert", input, input, "--format", "csv"),
  ]);
  expect(results.map(({ status }) => status)).toEqual([2, 2]);
  expect([existsSync(output), readFileSync(input, "utf8")]).toEqual([false, ASTRA]);
});

test.each(["h5", "csv", "sdds"])("a stored .%s file still opens whole", async (ending) => {
  const { species, status, id, weight, z, pz } = await readParticles(`test/fixtures/particles/ions-1.${ending}`);
  expect([...status, ...id, ...weight, ...z, species.charge]).toEqual([1, -15, 7, 9, 1e-12, 3e-12, 1.5, 1.5, 2]);
  expect(species.mass).toBeCloseTo(3727379411.8, 4);
  expect(pz[1]).toBeCloseTo(3, 13);
});
