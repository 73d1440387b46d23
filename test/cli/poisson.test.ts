import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { npyFile } from "../../src/formats/npy/npy.ts";
import { readArray } from "../../src/study/files/array-files.ts";
import { start } from "../support/command.ts";
import { relativeError } from "../support/numbers.ts";

const SHAPE = [36, 30, 24];
const SPACING = [0.25, 0.3, 0.375];
const GRID = ["--spacing", SPACING.join()];

/** φ = exp(−r²/2) times a weight, about the middle of the grid. */
function sampled(f) {
  return Float64Array.from({ length: 36 * 30 * 24 }, (_, at) => {
    const x = [Math.floor(at / 720), Math.floor(at / 24) % 30, at % 24].map(
      (i, axis) => (i + 0.5 - SHAPE[axis] / 2) * SPACING[axis],
    );
    const r2 = Math.hypot(...x) ** 2;
    return f(x, r2) * Math.exp(-r2 / 2);
  });
}
const source = (weight = 1) => sampled((_, r2) => weight * (r2 - 3));
const joined = (...parts) => parts.flatMap((part) => [...part]);

function folder() {
  const cwd = mkdtempSync(join(tmpdir(), "beamlet-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const save = (name, shape, ...parts) => writeFileSync(join(cwd, name), Buffer.concat([...npyFile({ shape, parts })]));
  save("rho.npy", SHAPE, source());
  copyFileSync("test/fixtures/arrays/several.h5", join(cwd, "several.h5"));
  return {
    cwd,
    save,
    load: (name) => readArray(join(cwd, name)),
    content: () => readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "latin1")]),
    poisson: (...args) => start(["poisson", ...args, "--threads", "1"], { cwd }).ended,
  };
}

test("writes the potential, its gradient and a picture, and reports", async () => {
  const { cwd, poisson, load } = folder();
  const outputs = ["-o", "phi.npy", "--gradient", "grad.npy", "--picture", "phi.png"];
  const { status, stdout } = await poisson("rho.npy", ...GRID, "--boundary", "open:open", ...outputs, "--json");
  expect(status).toBe(0);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ shape: SHAPE, method: "fourier", centring: "cell", warnings: [] });
  expect(Math.min(report.setupSeconds, report.solveSeconds)).toBeGreaterThan(0);
  const [phi, gradient] = [await load("phi.npy"), await load("grad.npy")];
  expect([phi.shape, gradient.shape]).toEqual([SHAPE, [3, ...SHAPE]]);
  // The errors are of order h², and any mix-up of axes or signs is of order 1.
  const potential = sampled(() => 1);
  expect(relativeError(phi.values, potential)).toBeLessThan(0.03);
  expect(relativeError(gradient.values, joined(...[0, 1, 2].map((i) => sampled((x) => -x[i]))))).toBeLessThan(0.08);
  expect(readFileSync(join(cwd, "phi.png"), "latin1")).toMatch(/^\x89PNG/);
});

test("a vector source gives three potentials and their curl", async () => {
  const { cwd, poisson, save, load } = folder();
  const w = [1, -2, 3];
  save("w.npy", [3, ...SHAPE], ...w.map((weight) => source(weight)));
  const outputs = ["-o", "a.npy", "--curl", "u.h5", "--gradient", "u.h5", "--picture", "a.svg"];
  expect(await poisson("w.npy", "--vector", ...GRID, ...outputs, "-q")).toEqual({ status: 0, stdout: "", stderr: "" });
  const potentials = w.map((weight) => sampled(() => weight));
  expect(relativeError((await load("a.npy")).values, joined(...potentials))).toBeLessThan(0.03);
  const curl = [0, 1, 2].map((i) => sampled((x) => x[(i + 2) % 3] * w[(i + 1) % 3] - x[(i + 1) % 3] * w[(i + 2) % 3]));
  expect(relativeError((await load("u.h5:/curl")).values, joined(...curl))).toBeLessThan(0.08);
  expect((await load("u.h5:/gradient")).shape).toEqual([3, 3, ...SHAPE]);
  expect(readFileSync(join(cwd, "a.svg"), "utf8")).toContain("potential z, x = 4.625");
});

test("adds the potential to the HDF5 file that it read, whatever that is called", async () => {
  const { cwd, poisson, load } = folder();
  copyFileSync("test/fixtures/arrays/single.h5", join(cwd, "run.dat"));
  expect((await poisson("run.dat", "--spacing", "1", "-o", "run.dat")).status).toBe(0);
  expect((await poisson("several.h5:/big", "--spacing", "1", "-o", "phi.npy")).status).toBe(0);
  expect((await load("run.dat:/potential")).values).toEqual((await load("phi.npy")).values);
  expect((await load("run.dat:/rho")).values).toEqual((await load("several.h5:/big")).values);
});

test.each([
  ["nan.npy --spacing 1 -o o.npy", "nan.npy: the source has NaN at [1, 2, 3]"],
  ["rho.npy --spacing 1,1 -o o.npy", "rho.npy: the grid has 3 axes, so it needs 3 spacings, found 2"],
  ["rho.npy --spacing 1,0,1 -o o.npy", "rho.npy: spacings must be"],
  ["rho.npy --spacing 1 --boundary open:periodic -o o.npy", "open on one side and periodic on the other"],
  ["rho.npy --spacing 1 --vector -o o.npy", "(3, n0, n1, n2), found (36, 30, 24)"],
  ["rho.npy --spacing 1 --curl o.npy", "--curl needs"],
  ["rho.npy --spacing 1 --walls nan.npy -o o.npy", "nan.npy: the array of wall values needs the source's shape"],
  ["rho.npy --spacing 1", "add -o FILE"],
  ["rho.npy --spacing 1 -o link.npy", "link.npy: is an input"],
  ["rho.npy --spacing 1 -o o.npy --gradient ./o.npy", "is named for two outputs"],
  ["rho.npy --spacing 1 -o o.npy --gradient no/g.npy", "there is no folder no"],
  ["rho.npy --spacing 1 -o o.npy --picture p.jpg", "p.jpg: the name of a picture"],
  ["several.h5:/fields/rho --spacing 1 -o several.h5:/alias", "/alias is an input"],
  ["archive.npz --spacing 1 -o o.npy", "archive.npz: is a .npz"],
  ["none.npy --spacing 1 -o o.npy", "none.npy: cannot be read"],
])("refuses %s, and writes nothing", async (line, cause) => {
  const { cwd, poisson, save, content } = folder();
  save("nan.npy", [2, 3, 4], new Float64Array(24).fill(Number.NaN, 23));
  symlinkSync("rho.npy", join(cwd, "link.npy"));
  copyFileSync("test/fixtures/arrays/archive.npz", join(cwd, "archive.npz"));
  const before = content();
  const { status, stderr } = await poisson(...line.split(" "));
  expect(stderr).toContain(cause);
  expect(stderr).not.toContain("    at ");
  expect(status).toBe(2);
  expect(content()).toEqual(before);
});
