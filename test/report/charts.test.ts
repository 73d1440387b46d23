import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reportHtml } from "../../src/report/html.ts";
import { savedRecord } from "../../src/report/saved-record.ts";

const summary = JSON.parse(readFileSync("test/fixtures/results-1/summary.json", "utf8"));
const charts = {
  formatVersion: 1,
  stages: [
    {
      name: "<b>light",
      results: { peakPower: { value: 2.5e9, unit: "W" } },
      charts: [
        {
          kind: "lines",
          x: { label: "z", unit: "m" },
          y: { label: "Power", unit: "W" },
          logarithmic: true,
          series: [{ name: "mean", x: [0, 1, 2, 3, 4], y: [0, 1e3, null, 1e7, 1e9] }],
        },
        {
          kind: "map",
          x: { label: "x", unit: "m", range: [-0.001, 0.001] },
          y: { label: "y", unit: "m", range: [-0.001, 0.001] },
          columns: 3,
          cells: [0, 1, 0, 1, 4, 1],
        },
      ],
    },
  ],
};
const files = {
  "summary.json": Buffer.from(JSON.stringify({ ...summary, results: { stages: { light: {} } } })),
  "statistics.csv": readFileSync("test/fixtures/results-1/statistics.csv"),
  "charts.json": Buffer.from(JSON.stringify(charts)),
};
const record = savedRecord({ names: () => Object.keys(files), read: (name) => files[name], label: (name) => name });

test("saved charts are drawn, with decades on a logarithmic axis and the stage's name as text", () => {
  const html = reportHtml([record]);
  for (const text of ["2.500 GW", "Power (W)", ">1e4<", "Density in x and y", "light"]) expect(html).toContain(text);
  for (const text of ["<b>light", "NaN"]) expect(html).not.toContain(text);
});

test("runs share a chart", () => {
  const html = reportHtml([record, { ...record, title: "other" }]);
  expect(html.match(/aria-label="Power against z"/g)).toHaveLength(1);
  expect(html.match(/aria-label="Density in x and y"/g)).toHaveLength(2);
});
