import { beforeAll, expect, test } from "vitest";
import { programOn, RANK_COUNTS } from "../support/mpi.ts";
import { RING_STUDIES } from "../support/ring-studies.ts";

/**
 * Rounding is 1e-16 of a momentum, but pz and its spread are differences of energies 1e5 times as large, and a few hundred
 * kicks add up.
 */
const TOLERANCE = 1e-8;

let runs = [];
beforeAll(async () => {
  runs = await programOn(8, "rings.ts");
});

const find = (name, ranks, resumed = false) =>
  runs.find((run) => run.name === name && run.results.ranks === ranks && run.resumed === resumed);
const largest = (values = []) => Math.max(0, ...values.map((value) => Math.abs(value) || 0));

function columnsOf(text) {
  const [header, ...rows] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, j) => [name, rows.map((row) => row[j])]));
}

/** Against the largest value in each column. A mean is also measured against its rms, since it may be zero. */
function expectSameColumns(actual, expected, label) {
  expect(Object.keys(actual), label).toEqual(Object.keys(expected));
  for (const [name, values] of Object.entries(expected)) {
    expect(actual[name].length, `${label} ${name}`).toBe(values.length);
    const size = expected[name.replace("mean", "sigma").replace("Mean", "Sigma")];
    const errors = values.map((value, i) => (value === actual[name][i] ? 0 : Math.abs(value - actual[name][i])));
    expect(Math.max(0, ...errors), `${label} ${name}`).toBeLessThanOrEqual(
      TOLERANCE * Math.max(largest(values), largest(size)),
    );
  }
}

const asColumns = (figures) => Object.fromEntries(Object.entries(figures).map(([name, v]) => [name, [v.value ?? v]]));

/** A growth is a ratio less 1. */
const asRatios = (figures) =>
  Object.fromEntries(
    Object.entries(figures).map(([name, { value }]) => [name, /Growth|Alpha/.test(name) ? 1 + value : value]),
  );

function expectSameRun(run, serial) {
  const exact = ({ results: { ending, steps, lost }, warnings, charts, tables }) => [
    { ending, steps, lost, warnings, charts },
    Object.keys(tables),
  ];
  expect(exact(run)).toEqual(exact(serial));
  for (const [file, text] of Object.entries(serial.tables))
    if (text) expectSameColumns(columnsOf(run.tables[file]), columnsOf(text), file);
  for (const [stage, figures] of Object.entries(serial.results.stages))
    expectSameColumns(asColumns(asRatios(run.results.stages[stage])), asColumns(asRatios(figures)), stage);
  expectSameColumns(asColumns(run.results.beam ?? {}), asColumns(serial.results.beam ?? {}), "beam");
  expectSameColumns(run.particles, serial.particles, "particles");
}

test.each(Object.keys(RING_STUDIES).flatMap((name) => RANK_COUNTS.map((ranks) => [name, ranks])))(
  "%s on %i ranks is as in one process",
  (name, ranks) => expectSameRun(find(name, ranks), find(name, 1)),
);

test.each(["coasting", "colliding"])("%s resumes from 3 ranks on 1, 2 and 5", (name) => {
  for (const ranks of [1, 2, 5]) expectSameRun(find(name, ranks, true), find(name, 1));
});

test("the studies lose particles, leave some off the grid, and give tunes", () => {
  for (const name of ["coasting", "colliding"]) {
    const { warnings, tables, results } = find(name, 1);
    expect(warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(["ring-losses", "outside-field"]));
    expect(Object.keys(tables).filter((file) => file.startsWith("tunes"))).toHaveLength(1);
    expect(results.ending).toBe("end");
  }
  expect(find("allLost", 1).results.ending).toBe("all-lost");
  expect(find("scraped", 1).results.beam.count).toBeLessThan(8);
});
