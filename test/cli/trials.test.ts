import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { beamlet, start } from "../support/command.ts";
import { C, folder, MASS } from "../support/decks.ts";

const MOMENTUM = Math.sqrt((1e7 / MASS + 1) ** 2 - 1);
const EMITTANCE = 1e-6 / MOMENTUM;

/** 10 MeV electrons at a waist, 0.1 m before a quadrupole of 0.2 m, followed to z = 1 m. */
function study({ gradient = 0, beam = {}, stage = {} } = {}) {
  const lens = { kind: "quadrupole", at: 0.1, length: 0.2, gradient };
  const content = {
    formatVersion: 1,
    beam: {
      kind: "twiss",
      charge: 0,
      particles: 2000,
      kineticEnergy: "10 MeV",
      sigmaZ: 1e-4,
      x: { beta: 2, emittance: 1e-6 },
      ...beam,
    },
    stages: [{ kind: "linac", timeStep: "50 ps", end: 1, elements: { lens }, ...stage }],
  };
  const path = folder({ "study.yaml": JSON.stringify(content) });
  return { path, file: join(path, "study.yaml") };
}

const driftedSize = (beta) => Math.sqrt(EMITTANCE * (beta + 1 / beta));

async function json(...args) {
  const { status, stdout, stderr } = await beamlet(...args, "--json");
  return { status, stderr, ...JSON.parse(stdout) };
}

test("a scan runs every combination, and goes on past a run that fails", async () => {
  const { path, file } = study();
  const { status, trials } = await json(
    "scan",
    file,
    "--vary",
    "beam.x.beta=50cm:2m:4",
    "--vary",
    "beam.particles=2000,-1",
  );
  expect(status).toBe(0);
  expect(trials.map(({ set }) => set["beam.x.beta"])).toEqual([0.5, 1, 1.5, 2, 0.5, 1, 1.5, 2]);
  for (const { set, results } of trials.slice(0, 4))
    expect(results.sigmaX / driftedSize(set["beam.x.beta"])).toBeCloseTo(1, 2);
  expect(trials[4].failure).toMatch(/particles/);
  expect(readFileSync(join(path, "results/scan/trials.csv"), "utf8")).toMatch(
    /^beam.x.beta,beam.particles,meanKineticEnergy,.*\n0.5,2000,/,
  );
  expect(readFileSync(join(path, "results/scan/report.html"), "utf8")).toContain("<svg");
  expect((await json("scan", file, "--vary", "beam.x.beta=3")).stderr).toContain("trials-replaced");
  expect(JSON.parse(readFileSync(join(path, "results/scan/trials.previous.json"), "utf8")).trials).toHaveLength(8);
});

test("--set changes every run, and not what is varied", async () => {
  const args = ["scan", study().path, "--vary", "beam.x.beta=1", "--set"];
  const { trials } = await json(...args, "beam.kineticEnergy=20 MeV");
  expect(trials[0].results.meanKineticEnergy / 2e7).toBeCloseTo(1, 4);
  expect((await json(...args, "beam.x.beta=2")).error.message).toContain("both set and varied");
});

test("a killed scan resumes with the runs that it lacks, unless the study has changed", async () => {
  const { file } = study();
  const args = ["scan", file, "--vary", "beam.x.beta=1:2:12"];
  const { child, ended } = start([...args, "--threads", "1"]);
  child.stderr.once("data", () => child.kill("SIGKILL"));
  await ended;
  const { trials, stderr } = await json(...args, "--resume");
  expect(trials.filter(({ results }) => results)).toHaveLength(12);
  expect(stderr.match(/^run /gm).length).toBeLessThan(12);
  writeFileSync(file, readFileSync(file, "utf8").replace("10 MeV", "11 MeV"));
  expect(await json(...args, "--resume")).toMatchObject({
    status: 2,
    error: { message: expect.stringContaining("has changed") },
  });
});

test("the beam is smallest after a drift if β is its length, and a constraint moves that", async () => {
  const { file } = study({ beam: { y: { beta: 2, emittance: 1e-6 } } });
  const free = await json(
    "optimize",
    file,
    "--vary",
    "beam.x.beta=0.2m:5m",
    "--minimize",
    "sigmaX",
    "--tolerance",
    "0.002",
  );
  expect(free).toMatchObject({ status: 0, converged: true });
  expect(free.best.set["beam.x.beta"]).toBeCloseTo(1, 1);
  const limit = `sigmaX<=${1e3 * driftedSize(3)}mm`;
  const held = await json(
    "optimize",
    file,
    "--vary",
    "beam.x.beta=1m:5m",
    "--maximize",
    "sigmaX",
    "--constraint",
    limit,
  );
  expect(Math.abs(held.best.set["beam.x.beta"] - 3)).toBeLessThan(0.08);
  const hopeless = await json(
    "optimize",
    file,
    "--vary",
    "beam.x.beta=1:5",
    "--minimize",
    "sigmaX",
    "--constraint",
    "sigmaY<1nm",
    "--max-runs",
    "3",
  );
  expect(hopeless).toMatchObject({ status: 1, feasible: false });
});

test.each([
  ["random", "5 ps"],
  ["quasi-random", "90 ps"],
])("the error bars hold the sizes after a thick quadrupole: %s, %s", async (sampling, timeStep) => {
  const gradient = -0.2;
  const { file } = study({ gradient, beam: { sampling }, stage: { timeStep } });
  const { results, refine } = await json("converge", file);
  const k = Math.sqrt((-gradient * C) / (MOMENTUM * MASS));
  const size = (cos, sin, sign) => {
    const cosineLike = cos + 0.7 * sign * k * sin;
    return Math.sqrt(EMITTANCE * (2 * cosineLike ** 2 + (0.1 * cosineLike + sin / k + 0.7 * cos) ** 2 / 2));
  };
  const exact = {
    sigmaX: size(Math.cos(0.2 * k), Math.sin(0.2 * k), -1),
    sigmaY: size(Math.cosh(0.2 * k), Math.sinh(0.2 * k), 1),
    normEmitX: 1e-6,
  };
  for (const [name, value] of Object.entries(exact)) {
    expect(Math.abs(results[name].value - value), name).toBeLessThan(results[name].error);
    expect(results[name].error, name).toBeLessThan(0.3 * value);
  }
  const limit = sampling === "random" ? "particles" : "step";
  expect(results.sigmaY.limitedBy).toBe(limit);
  expect(refine[limit]).toBeGreaterThan(1);
});

test.each([
  [["scan", "--vary", "lens.gradent=1,2"], /The nearest is "gradient"/],
  [["scan", "--vary", "lens.gradient=1m,2m"], /converts to T\/m/],
  [["scan", "--vary", "lens.gradient=1:2:1e9"], /from 1 to 10000/],
  [["optimize", "--vary", "lens.gradient=2:1", "--minimize", "sigmaX"], /must rise/],
  [["optimize", "--vary", "lens.gradient=1:2", "--minimize", "size"], /a result is one of/],
])("%j is refused", async ([command, ...flags], message) => {
  const { status, stderr } = await beamlet(command, study().file, ...flags);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each([
  ["examples/photoinjector", /needs a study.*beamlet convert/],
  ["examples/genesis/sase.in", /needs a study.*Genesis deck/],
])("the deck %s is refused with what to do instead", async (path, message) => {
  expect(await beamlet("scan", path, "--vary", "a=1,2")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
