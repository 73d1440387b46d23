import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { run } from "../../src/index.ts";
import { readParticles } from "../../src/particles.ts";
import { downloadResults, estimated, isHdf5, retype, runToEnd } from "../support/app.ts";
import { launch, serveStatic, serveUi, visit } from "../support/browser.ts";
import { relativeError } from "../support/numbers.ts";

/** The number of threads changes the order of sums, and two versions of V8 may differ in the last bit of a sine. */
const ROUNDING = 1e-9;

const scratch = mkdtempSync(join(tmpdir(), "beamlet-runs-"));
const [browser, isolated, plain] = await Promise.all([launch(), serveUi(), serveStatic()]);
afterAll(async () => {
  await browser.close();
  isolated.close();
  plain.close();
  rmSync(scratch, { recursive: true });
});

async function open(url) {
  const visited = await visit(browser, url);
  onTestFinished(visited.close);
  await estimated(visited.page);
  return visited;
}

/** Returns the folder that they are unpacked in. */
async function resultsOf(page) {
  await runToEnd(page);
  const out = mkdtempSync(join(scratch, "download-"));
  for (const [name, bytes] of Object.entries(await downloadResults(page))) writeFileSync(join(out, name), bytes);
  return out;
}

const summaryOf = (out) => JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));

function columnsOf(path) {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const columns = names.map((name, i) => [name, rows.map((row) => Number(row[i]))]);
  return Object.fromEntries(columns.filter(([name]) => name !== "stage"));
}

/** The centroid of a symmetric beam is itself rounding, so it counts against the beam's size. */
function expectColumns(actual, expected, names = Object.keys(expected)) {
  for (const name of names) {
    const size = expected[name.replace(/^mean(?=[XY]$)/, "sigma")];
    const scale = size === expected[name] ? 0 : Math.max(...size);
    const error = relativeError([scale, ...actual[name]], [scale, ...expected[name]]);
    expect(error, name).toBeLessThan(ROUNDING);
  }
}

async function expectAgreement(out, reference, tables = {}) {
  expect(readdirSync(out).sort()).toEqual(readdirSync(reference).sort());
  const [summary, expected] = [out, reference].map(summaryOf);
  expect(summary.inputs).toEqual(expected.inputs);
  expect(summary.results).toMatchObject({ ending: "end", steps: expected.results.steps, lost: expected.results.lost });
  for (const [file, names] of Object.entries({ "statistics.csv": undefined, ...tables }))
    expectColumns(columnsOf(join(out, file)), columnsOf(join(reference, file)), names);
  const [beam, expectedBeam] = await Promise.all([out, reference].map((it) => readParticles(join(it, "particles.h5"))));
  expectColumns(beam, expectedBeam, ["x", "y", "z", "px", "py", "pz"]);
}

describe.each([
  { id: "photoinjector" },
  { id: "ring", shorten: (text) => text.replace("turns: 300", "turns: 20") },
  { id: "fel", tables: { "gain-laser.csv": ["z", "peakPower", "lightSigmaX", "bunching"] } },
])("the example $id", ({ id, shorten, tables }) => {
  const [folder, reference] = [join(scratch, id), join(scratch, `${id}-in-node`)];
  const study = join(folder, "study.yaml");
  beforeAll(async () => {
    cpSync(join("examples", id), folder, { recursive: true });
    if (shorten) writeFileSync(study, shorten(readFileSync(study, "utf8")));
    await run(study, { out: reference });
  }, 120_000);

  test.each([
    ["on all cores from beamlet ui", isolated, availableParallelism()],
    ["on one from a static host", plain, 1],
  ])("runs %s, and agrees with Node.js", async (_, server, threads) => {
    const { page, complaints, requests } = await open(`${server.url}#example/${id}`);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(server === isolated);
    if (shorten) await retype(page, readFileSync(study, "utf8"));
    const out = await resultsOf(page);
    expect(summaryOf(out).results.threads).toBe(threads);
    await expectAgreement(out, reference, tables);
    expect(requests.filter(isHdf5)).toEqual([]);
    expect(complaints).toEqual([]);
  });
});

test("a served study takes its beam from an earlier result, and only then is HDF5 loaded", async () => {
  const folder = join(scratch, "served");
  mkdirSync(folder);
  const driftTo = (end) =>
    `stages: [{ kind: linac, timeStep: 20 ps, elements: { D: { kind: drift, length: ${end} } } }]`;
  const [first, second] = [join(folder, "first.yaml"), join(folder, "second run.yaml")];
  const fodo = readFileSync("examples/fodo/study.yaml", "utf8");
  const beam = fodo.slice(fodo.indexOf("beam:"), fodo.indexOf("stages:")).replace("beam:", "beam:\n  particles: 500");
  writeFileSync(first, `formatVersion: 1\n${beam}${driftTo(0.2)}`);
  writeFileSync(second, `formatVersion: 1\nbeam: { kind: file, file: results/particles.h5 }\n${driftTo(0.4)}`);
  await run(first, { threads: 1 });
  await run(second, { threads: 1, out: join(scratch, "served-in-node") });

  const server = await serveUi(second);
  onTestFinished(server.close);
  const { page, complaints, requests } = await open(server.url);
  await expectAgreement(await resultsOf(page), join(scratch, "served-in-node"));
  expect(requests.filter((url) => url.includes("/results/"))).toEqual([`${server.url}folder/results/particles.h5`]);
  expect(requests.some(isHdf5)).toBe(true);
  expect(complaints).toEqual([]);
});

test("on a host without headers, the page's own policy keeps it from any other origin", async () => {
  const { page } = await open(`${plain.url}#example/fodo`);
  const refused = await page.evaluate(async (other) => {
    const violation = new Promise((seen) => addEventListener("securitypolicyviolation", seen));
    await fetch(other, { mode: "no-cors" }).catch(() => {});
    return (await violation).effectiveDirective;
  }, isolated.url);
  expect(refused).toBe("connect-src");
});
