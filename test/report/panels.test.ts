import { expect, test } from "vitest";
import { reportHtml } from "../../src/report/html.ts";
import { panelsOf } from "../../src/report/panels.ts";
import { STATISTICS } from "../../src/report/record.ts";
import { resultRows } from "../../src/report/result-rows.ts";

function recordOf(size, more = {}) {
  const row = (z) => ({ ...Object.fromEntries(STATISTICS.map((name) => [name, size * (1 + z)])), z, count: 7 });
  const series = ["one", "two"].map((name) => ({ name, x: [0, 1], y: [size, 2 * size] }));
  const chart = { kind: "lines", x: { label: "Turn", unit: "" }, y: { label: "Gain", unit: "" }, series };
  const stages = [{ name: "ring", results: { tune: { value: 0.25, unit: "" } }, charts: [chart] }];
  return { title: "run", beamline: [], statistics: [0, 1, 2].map(row), stages, warnings: [], ...more };
}

const plotsOf = (...records) => panelsOf(...records).flatMap((panel) => panel.plots());
const count = (svg, text) => svg.split(text).length - 1;

test("the panels hold the report's own plots", () => {
  const record = recordOf(1e-3);
  expect(panelsOf(record).map(({ title }) => title)).toEqual(["Stage ring", "Envelopes"]);
  const html = reportHtml([record]);
  expect(plotsOf(record).filter((svg) => html.includes(svg))).toHaveLength(count(html, "<figure>"));
});

test("size and emittance come first among the envelopes", () => {
  const labels = plotsOf(recordOf(1e-3, { stages: [] })).map((svg) => /aria-label="(\w+ \w+)/.exec(svg)[1]);
  expect(labels.slice(0, 3)).toEqual(["rms size", "Normalised emittance", "Kinetic energy"]);
});

test("the run before is faint in every line plot, and stays out of the legend", () => {
  const plots = plotsOf(recordOf(1e-3), recordOf(2e-3));
  expect(plots.every((svg) => svg.includes(' opacity="'))).toBe(true);
  expect([' opacity="', ">one<", ">two<"].map((text) => count(plots[0], text))).toEqual([2, 1, 1]);
});

test("during a run, z reaches the goal", () => {
  expect(plotsOf(recordOf(1e-3))[1]).not.toContain(">70<");
  expect(plotsOf(recordOf(1e-3, { goal: 70 }))[1]).toContain(">70<");
});

test("the results are plain rows", () => {
  expect(resultRows(recordOf(1e-3))).toEqual(
    expect.arrayContaining([
      ["rms size, x and y", "3.000 mm, 3.000 mm"],
      ["ring.tune", "0.25"],
    ]),
  );
});
