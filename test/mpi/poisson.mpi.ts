import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { npyFile } from "../../src/formats/npy/npy.ts";
import { readArray } from "../../src/study/files/array-files.ts";
import { noise } from "../support/bricks.ts";
import { start } from "../support/command.ts";
import { beamletOn, programOn } from "../support/mpi.ts";

test("the convolution gives the same bits on 1 to 8 ranks, as slabs and as pillars, and sends what the cost model counts", async () => {
  const rows = await programOn(8, "convolution.ts");
  expect(rows.filter(({ wrong }) => wrong > 0)).toEqual([]);
  expect(rows.map(({ sent }) => sent)).toEqual(rows.map(({ counted }) => counted));
  expect(rows.map(({ grid }) => grid.join("×"))).toEqual(expect.arrayContaining(["8×1", "4×2", "2×2", "1×2"]));
});

test("every kernel and boundary agrees with one process on groups of 2 to 8 ranks, and all ranks refuse alike", async () => {
  const ranks = await programOn(8, "poisson.ts");
  const rows = ranks.flatMap((rank) => rank.rows);
  expect(new Set(rows.map(({ size }) => size))).toEqual(new Set([2, 3, 4, 5, 6, 8]));
  // Only the order of the axes' transforms differs.
  expect(rows.filter(({ error }) => !(error !== null && error < 1e-13))).toEqual([]);
  for (const { warnings, expected } of rows) expect(warnings).toEqual(expected);
  expect(new Set(rows.flatMap(({ warnings }) => warnings)).size).toBeGreaterThan(2);
  for (const { refusals, reduced } of ranks) {
    expect(reduced).toEqual([28, 7]);
    expect(refusals).toEqual(
      [
        /ranks 6 and 7 overlap at \[6, 0, 0\]/,
        /only 112 of the 128 cells/,
        /reaches beyond the grid of 8×4×4/,
        /ranks 0 and 5 pose different problems/,
        /anderson runs on one rank only. These can solve it: fourier/,
        /GiB on each of 8 ranks.*mpirun -np \d+/,
        /Infinity at \[3, 1, 2\]/,
        /must have 1×4×4 values, found 15/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  }
});

function folder() {
  const cwd = mkdtempSync(join(tmpdir(), "beamlet-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const save = (name, shape, values) =>
    writeFileSync(join(cwd, name), Buffer.concat([...npyFile({ shape, parts: [values] })]));
  return { cwd, save };
}

test("the command writes the files of one process, from .npy and from HDF5", async () => {
  const { cwd, save } = folder();
  save("w.npy", [3, 7, 5, 9], noise([3, 7, 5, 9], 1));
  const solve = async (ranks, name, ...args) => {
    const line = [
      "poisson",
      ...args.map((arg) => arg.replace("@", name)),
      "--vector",
      "--spacing",
      "1",
      "--threads",
      "1",
    ];
    const { status, stdout, stderr } = await (ranks > 1
      ? beamletOn(ranks, [...line, "--json"], { cwd })
      : start([...line, "--json"], { cwd }).ended);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout).ranks).toBe(ranks);
  };
  const outputs = ["-o", "@.h5:/b/phi", "--curl", "@.h5:/a", "--gradient", "@.npy", "--picture", "@.svg"];
  await Promise.all([solve(1, "one", "w.npy", ...outputs), solve(4, "many", "w.npy", ...outputs)]);
  const again = ["@.h5:/a", "-o", "@.h5:/c"];
  await Promise.all([solve(1, "one", ...again), solve(3, "many", ...again)]);
  // With three open axes, every line goes through the same arithmetic on any number of ranks.
  for (const name of [".h5:/a", ".h5:/b/phi", ".h5:/c", ".npy"]) {
    const [one, many] = [await readArray(join(cwd, `one${name}`)), await readArray(join(cwd, `many${name}`))];
    expect([many.shape, many.values]).toEqual([one.shape, one.values]);
  }
  expect(readFileSync(join(cwd, "many.svg"), "utf8")).toBe(readFileSync(join(cwd, "one.svg"), "utf8"));
  expect(readdirSync(cwd)).toHaveLength(7);
});

test("a fault in the last rank's brick is reported once, by its cell", async () => {
  const { cwd, save } = folder();
  save("nan.npy", [4, 6, 3], new Float64Array(72).fill(Number.NaN, 71));
  const { status, stderr } = await beamletOn(3, ["poisson", "nan.npy", "--spacing", "1", "-o", "o.npy"], { cwd });
  expect([status, stderr.match(/error.*/g), readdirSync(cwd)]).toEqual([
    2,
    ["error: nan.npy: the source has NaN at [3, 5, 2]"],
    ["nan.npy"],
  ]);
});
