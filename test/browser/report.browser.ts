import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { curvesPage } from "../../src/report/curves.ts";
import { reportHtml } from "../../src/report/html.ts";
import { launch } from "../support/browser.ts";
import { MARKUP, sampleRecord } from "../support/records.ts";

const browser = await launch();
const folder = mkdtempSync(join(tmpdir(), "beamlet-browser-"));
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** `complaints` gathers all that reaches the console, and every request but that for the file. */
async function open(name, content) {
  writeFileSync(join(folder, name), content);
  const url = pathToFileURL(join(folder, name)).href;
  const page = await browser.newPage({ offline: true });
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  await page.goto(url);
  return { page, complaints };
}

const quantity = { label: MARKUP, unit: MARKUP };
const series = [MARKUP, "bell \x07"].map((name, i) => ({ name, x: [1, 2, 3], y: [i, Number.NaN, 2], joined: i > 0 }));

test.each([
  ["one run", MARKUP, reportHtml([sampleRecord(MARKUP)])],
  ["two runs", "Comparison of 2 runs", reportHtml([sampleRecord(MARKUP), sampleRecord("bell \x07")])],
  ["curves", MARKUP, curvesPage(MARKUP, [{ x: quantity, y: quantity, series }])],
])("%s: the page loads offline in silence, markup stays text, and a saved plot opens", async (_, title, html) => {
  const { page, complaints } = await open("report.html", html);
  expect(await page.title()).toBe(title);
  expect(await page.locator("img").count()).toBe(0);
  const plot = page.locator("figure > svg").first();
  expect(await plot.textContent()).toContain(MARKUP);

  const [download] = await Promise.all([page.waitForEvent("download"), page.locator("button").first().click()]);
  expect(download.suggestedFilename()).toMatch(/^[a-z-]+against[a-z-]+\.svg$/);
  const saved = await open("plot.svg", readFileSync(await download.path()));
  expect(await saved.page.locator("parsererror").count()).toBe(0);
  expect(await saved.page.locator("svg").first().textContent()).toBe(await plot.textContent());
  expect([...complaints, ...saved.complaints]).toEqual([]);
});
