import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { passes, quoted } from "../../validation/check.ts";

function validate(...names: string[]) {
  return spawnSync(process.execPath, ["--import", "tsx", "validation/main.ts", ...names], { encoding: "utf8" });
}

test("the checks of the wakefield paper pass", () => {
  const { status, stdout } = validate("qiang-2012-wakefield");
  expect(stdout).toMatch(/\n[1-9]\d+ passed, 0 failed\n$/);
  expect(status).toBe(0);
});

test("an unknown paper is answered with the known ones", () => {
  const { status, stderr } = validate("qiang");
  expect(stderr).toContain("qiang-2012-wakefield");
  expect(status).toBe(2);
});

test("a quoted figure is met to its last digit, and never by NaN", () => {
  expect([2.84e-4, 2.86e-4, NaN].map((value) => passes(quoted("", value, "2.8e-4")))).toEqual([true, false, false]);
});
