import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { beamlet, results, start } from "../support/command.ts";
import { deck, folder } from "../support/decks.ts";

test("a run writes its files beside the deck, and ends with a summary", async () => {
  const path = folder(deck());
  const { status, stdout } = await beamlet("run", path);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Reached the end[\s\S]*kinetic energy +4\.62\d MeV[\s\S]*emittance[\s\S]*lost +none/);
  expect(readdirSync(path).sort()).toEqual([
    "ImpactT.in",
    ...[18, 24, 25, 26, 27, 28, 29, 30, 31, 32, 40, 50, 60, 70].map((unit) => `fort.${unit}`),
    ...["report.html", "statistics.csv", "summary.json"],
  ]);
});

test("--json prints one object, --quiet nothing, and --out leaves the deck's folder alone", async () => {
  const [path, out] = [folder({ "my deck.in": deck() }), join(folder(), "new", "place")];
  const { stdout } = await beamlet("run", join(path, "my deck.in"), "--json", "--out", out, "--threads", "2");
  expect(JSON.parse(stdout)).toMatchObject({ ending: "end", beam: { count: 200 }, threads: 2, out, warnings: [] });
  expect(await beamlet("run", join(path, "my deck.in"), "--quiet", "--out", out)).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(readdirSync(path)).toEqual(["my deck.in"]);
});

test("beamlet-impactt runs the current folder", async () => {
  const cwd = folder(deck());
  expect((await start([], { cwd, program: "beamlet-impactt" }).ended).status).toBe(0);
  expect(results(cwd)).toHaveProperty(["fort.50"]);
  expect(readdirSync(cwd).filter((name) => !name.startsWith("fort."))).toEqual(["ImpactT.in"]);
});

test("bad input exits with 2, and a failed run with 1; both leave earlier results untouched", async () => {
  const path = folder(deck());
  await beamlet("run", path);
  const earlier = results(path);

  writeFileSync(join(path, "ImpactT.in"), deck(["0.1 0 0 105 0.05 1 1 1 7 /"]));
  const refused = await beamlet("run", path, "--json");
  expect(refused).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: .*ImpactT.in:10: .*rfdata7 is missing\n$/),
  });
  expect(JSON.parse(refused.stdout).error.line).toBe(10);

  writeFileSync(join(path, "ImpactT.in"), deck(["0.1 0 0 1 0.05 1e300 0 0.1 /"]));
  const failed = await beamlet("run", path);
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringMatching(/NaN by step \d+ .*near z = 0\.04/) });
  expect(failed.stderr).not.toMatch(/\n +at /);
  expect(results(path)).toEqual(earlier);
  expect(Object.values(results(join(path, "beamlet-unfinished"))).join()).not.toMatch(/NaN/);
});

test.each([
  [["run", "no/such/place"], /no\/such\/place: cannot be read: no such file/],
  [["run", "test"], /ImpactT.in is missing/],
  [["run", "--threads", "0"], /threads must be/],
  [["run", "--threads", "many"], /Expected a number/],
  [["rnu"], /Did you mean run/],
  [["run", "examples/photoinjector", "--out", "package.json/out"], /cannot write results here/],
])("%j is refused", async (args, message) => {
  expect(await beamlet(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("check and run print the same warnings, and check writes nothing", async () => {
  const path = folder(deck(["0.1 0 0 0 0 0.1 /!name:\x1b[31mD1", "0 0 0 -5 0.05 0 0 /"]));
  const checked = await beamlet("check", path);
  expect(readdirSync(path)).toEqual(["ImpactT.in"]);
  expect(checked).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/ImpactT.in:11: warning: .*\[early-end\]/),
  });
  expect(checked.stdout).toMatch(/drift .\[31mD1 +zedge 0 m, length 0.1 m, radius 0.1 m[\s\S]*cost/);
  expect(checked.stdout).not.toContain("\x1b");
  expect((await beamlet("run", path, "--quiet")).stderr).toBe(checked.stderr);
});
