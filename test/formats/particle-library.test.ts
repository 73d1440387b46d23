import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/particles.ts";
import { folder } from "../support/decks.ts";

const { particleStatistics, readParticles, writeParticles } = library;
const CSV = "x [mm],y,z,px [mc],py [mc],pz [mc],weight [pC]\n1,0,0,0,0,2,3\n-1,0,0,0,0,2,3\n";

test("the public names", () => {
  expect(Object.keys(library).sort()).toEqual(["particleStatistics", "readParticles", "revolveSlab", "writeParticles"]);
});

test("a bunch is read, changed, written and measured", async () => {
  const path = folder({ "in.csv": CSV });
  const codes = [];
  const onWarning = ({ code }) => codes.push(code);
  const set = await readParticles(join(path, "in.csv"), { onWarning });
  const changed = { ...set, x: set.x.map((x) => 2 * x), id: Float64Array.of(7, 9) };
  await writeParticles(join(path, "out"), changed, { format: "astra", onWarning });
  const { count, charge, sigmaX } = particleStatistics(await readParticles(join(path, "out")));
  expect([count, charge, sigmaX]).toEqual([2, expect.closeTo(6e-12, 24), expect.closeTo(2e-3, 15)]);
  expect(codes).toEqual(["species-assumed", "ids-lost"]);
  await expect(writeParticles(join(path, "out"), set)).rejects.toThrow(/the option `format`/);
});

test.each([
  [{ y: Float64Array.of(0) }, /2 values of x, but 1 of y/],
  [{ pz: Float64Array.of(0, Number.NaN) }, /particle 2 has pz = NaN/],
  [{ weight: Float64Array.of(-1, 1) }, /particle 1 has weight = -1/],
  [{ t: [0, 0] }, /t must be of the type Float64Array/],
  [{ species: "electron" }, /positive mass/],
])("a faulty set is refused: %#", async (fault, message) => {
  const path = folder({ "in.csv": CSV });
  const set = { ...(await readParticles(join(path, "in.csv"))), ...fault };
  expect(() => particleStatistics(set)).toThrow(message);
  await expect(writeParticles(join(path, "out.csv"), set)).rejects.toThrow(message);
  expect(existsSync(join(path, "out.csv"))).toBe(false);
});
