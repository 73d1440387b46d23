import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reportHtml } from "../../src/report/html.ts";
import { savedRecord } from "../../src/report/saved-record.ts";

const summary = JSON.parse(readFileSync("test/fixtures/results-1/summary.json", "utf8"));
const files = {
  "summary.json": Buffer.from(JSON.stringify({ ...summary, results: { stages: { light: {} } } })),
  "statistics.csv": readFileSync("test/fixtures/results-1/statistics.csv"),
  "charts.json": readFileSync("test/fixtures/charts-1.json"),
};
const record = savedRecord({ names: () => Object.keys(files), read: (name) => files[name], label: (name) => name });

test("the charts of format 1 are drawn, with decades on a logarithmic axis and the stage's name as text", () => {
  const html = reportHtml([record]);
  for (const text of ["2.500 GW", "Power (W)", ">1e4<", "Density in x and y", "light"]) expect(html).toContain(text);
  for (const text of ["<b>light", "NaN"]) expect(html).not.toContain(text);
});

test("runs share a chart", () => {
  const html = reportHtml([record, { ...record, title: "other" }]);
  expect(html.match(/aria-label="Power against z"/g)).toHaveLength(1);
  expect(html.match(/aria-label="Density in x and y"/g)).toHaveLength(2);
});
