import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { roundedFigures } from "../validation/runner/figures.ts";
import { firstStaleLine, page } from "../validation/runner/page.ts";
import { COMPARISONS, load, SUBJECTS } from "../validation/subjects.ts";

const subjects = await Promise.all(SUBJECTS.map(async (name) => ({ name, about: (await load(name)).about })));

test("all 22 papers are listed, and so is every file that describes one", () => {
  expect(SUBJECTS.filter((name) => !COMPARISONS.includes(name))).toHaveLength(22);
  const described = readdirSync("validation").filter(
    (file) => file.endsWith(".ts") && readFileSync(`validation/${file}`, "utf8").includes("export const about"),
  );
  expect(described.sort()).toEqual(SUBJECTS.map((name) => `${name}.ts`).sort());
  expect(new Set(subjects.map(({ about }) => about.label)).size).toBe(SUBJECTS.length);
});

test.each(subjects)("$name names paths that exist, and the page has its words", ({ about }) => {
  const { citation, method, paths, shown, errata, departures } = about;
  expect(paths.length).toBeGreaterThan(0);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
  expect([1, 2]).toContain(Object.keys(shown).length);
  const text = readFileSync("docs/validation.md", "utf8");
  const words = [citation, method, ...paths, ...Object.values(shown), ...errata, ...departures];
  expect(words.filter((each) => !text.includes(each))).toEqual([]);
});

test("figures are rounded to the tolerance's second digit, and rounding errors do not show", () => {
  const figures = (expected, computed, tolerance) => roundedFigures({ name: "", expected, computed, tolerance });
  expect(figures(0.3068, 0.3128594794, 0.0092)).toEqual(["0.3068", "0.3129", "0.0092"]);
  expect(figures(0, 2.8e-15, 1e-13)).toEqual(["0", "< 1e-14", "1e-13"]);
  expect(figures(0, 0, 1e-13)).toEqual(["0", "< 1e-14", "1e-13"]);
  expect(figures(1, NaN, 0.1)[1]).toBe("NaN");
});

function pageOf(computed, { wording = "a |b|", name = "gain" } = {}) {
  const about = { ...subjects[0].about, shown: { gain: wording } };
  return page([{ name: "paper", about, checks: [{ name, expected: 2, computed, tolerance: 0.1 }] }], []);
}

test("a page is stale by its words, its counts and its figures, but not by a last digit", () => {
  const old = pageOf(2.0149);
  const row = old.split("\n").findIndex((line) => line.includes("a \\|b\\|")) + 1;
  expect(pageOf(2.0151)).not.toBe(old);
  expect(firstStaleLine(old, pageOf(2.0151))).toBeUndefined();
  expect(firstStaleLine(old.replaceAll("\n", "\r\n"), old)).toBeUndefined();
  expect(firstStaleLine(old, pageOf(2.06))).toBe(row);
  expect(firstStaleLine(old, pageOf(2.0149, { wording: "other" }))).toBe(row);
  expect(firstStaleLine(pageOf(2.099), pageOf(2.101))).toBe(3);
  expect(firstStaleLine("", old)).toBe(1);
  expect(firstStaleLine(`${old}\nmore\n`, old)).toBeDefined();
});

test("a shown check that was renamed is an error", () => {
  expect(() => pageOf(2, { name: "growth" })).toThrow('paper shows "gain", but has 0 checks of that name');
});
