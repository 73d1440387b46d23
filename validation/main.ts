/** `npm run validate -- [PAPER...]`: repeats the tests of the papers that the project implements. */
import { type Check, type Paper, passes } from "./check.ts";

const PAPERS: ReadonlyMap<string, () => Promise<{ checks: Paper }>> = new Map([
  ["anderson-2021-high-order", () => import("./anderson-2021-high-order.ts")],
  ["andriyash-2014-spectral-fel", () => import("./andriyash-2014-spectral-fel.ts")],
  ["batygin-fourier-bessel", () => import("./batygin-fourier-bessel.ts")],
  ["budiardja-2011-pspfft", () => import("./budiardja-2011-pspfft.ts")],
  ["eastwood-1979-isolated", () => import("./eastwood-1979-isolated.ts")],
  ["fel-models", () => import("./fel-models.ts")],
  ["fubiani-2006-energy-spread", () => import("./fubiani-2006-energy-spread.ts")],
  ["hockney-1965-facr", () => import("./hockney-1965-facr.ts")],
  ["hwang-2018-period-averaging", () => import("./hwang-2018-period-averaging.ts")],
  ["kan-2022-treecode", () => import("./kan-2022-treecode.ts")],
  ["lindberg-fel-accuracy", () => import("./lindberg-fel-accuracy.ts")],
  ["qiang-2004-beam-beam", () => import("./qiang-2004-beam-beam.ts")],
  ["qiang-2012-wakefield", () => import("./qiang-2012-wakefield.ts")],
  ["qiang-2017-periodic-open", () => import("./qiang-2017-periodic-open.ts")],
  ["qiang-2017-symplectic", () => import("./qiang-2017-symplectic.ts")],
  ["qiang-2020-advances", () => import("./qiang-2020-advances.ts")],
  ["qiang-2025-symplectic-2.5d", () => import("./qiang-2025-symplectic-2.5d.ts")],
  ["snytnikov-cylindrical", () => import("./snytnikov-cylindrical.ts")],
  ["spietz-2018-mixed-periodic", () => import("./spietz-2018-mixed-periodic.ts")],
  ["tran-1988-tda", () => import("./tran-1988-tda.ts")],
  ["winkler-2024-fdtd", () => import("./winkler-2024-fdtd.ts")],
  ["zhang-2013-da-fmm", () => import("./zhang-2013-da-fmm.ts")],
]);

function figure(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

function print(checks: readonly Check[]): void {
  const rows = checks.map((check) => [
    passes(check) ? "ok" : "FAIL",
    check.name,
    figure(check.expected, 10),
    figure(check.computed, check.expected === 0 ? 3 : 10),
    figure(check.tolerance, 3),
  ]);
  rows.unshift(["", "check", "expected", "computed", "tolerance"]);
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(`  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd());
}

async function main(names: readonly string[]): Promise<number> {
  const unknown = names.filter((name) => !PAPERS.has(name));
  if (unknown.length > 0) {
    console.error(`unknown paper: ${unknown.join(", ")}\nknown papers:\n  ${[...PAPERS.keys()].join("\n  ")}`);
    return 2;
  }
  let passed = 0;
  let failed = 0;
  for (const [name, load] of PAPERS) {
    if (names.length > 0 && !names.includes(name)) continue;
    const began = performance.now();
    console.log(name);
    try {
      const checks = await (await load()).checks();
      print(checks);
      const met = checks.filter(passes).length;
      passed += met;
      failed += checks.length - met;
    } catch (error) {
      console.log(`  FAIL  ${error instanceof Error ? error.stack : error}`);
      failed++;
    }
    console.log(`  ${((performance.now() - began) / 1000).toFixed(1)} s`);
  }
  console.log(`${passed} passed, ${failed} failed`);
  return failed > 0 ? 1 : 0;
}

process.exitCode = await main(process.argv.slice(2));
