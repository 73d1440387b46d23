import fc from "fast-check";
import { expect, test } from "vitest";
import { slicesOf } from "../../src/beam/set-statistics.ts";
import { atPlane } from "../../src/beam/snapshots.ts";
import { csvText } from "../../src/report/csv.ts";
import { curvesPage } from "../../src/report/curves.ts";
import { densityMap, densityPlot } from "../../src/report/density-plot.ts";
import { reportHtml } from "../../src/report/html.ts";
import { portraitOf, profilesOf } from "../../src/report/portrait.ts";
import { gaussianSet, MARKUP, sampleRecord } from "../support/records.ts";

const bunch = gaussianSet(100_000);

test("the slices of a Gaussian bunch have its peak current, emittances and energy spread, from a plane too", () => {
  for (const set of [bunch, atPlane(bunch)]) {
    const { z, current, normEmitX, normEmitY, sigmaEnergy } = profilesOf(portraitOf(set));
    const middle = z.findIndex((position) => position > 0);
    const peak = (1e-10 * 299792458 * (20 / Math.hypot(1, 20))) / (Math.sqrt(2 * Math.PI) * 1e-3);
    const expected = [peak * Math.exp(-0.5 * (z[middle] / 1e-3) ** 2), 1e-6, 2e-6, 0.01 * 510998.95];
    // The slice holds about 6000 particles: 4 % is three standard errors.
    for (const [i, values] of [current, normEmitX, normEmitY, sigmaEnergy].entries())
      expect(Math.abs(values[middle] / expected[i] - 1)).toBeLessThan(0.04);
  }
});

test("slices agree with those of `beamlet stats`, for uneven weights", () => {
  const set = gaussianSet(2000);
  set.weight = set.weight.map((weight, i) => weight * (1 + (i % 3)));
  const profiles = profilesOf(portraitOf(set));
  const slices = slicesOf(set, profiles.z.length).slices.filter(({ count }) => count >= 10);
  const shown = profiles.z.map((_, i) => i).filter((i) => Number.isFinite(profiles.normEmitX[i]));
  expect(shown.length).toBe(slices.length);
  for (const key of ["current", "normEmitX", "normEmitY", "sigmaEnergy"])
    for (const [n, i] of shown.entries()) expect(profiles[key][i] / slices[n][key]).toBeCloseTo(1, 8);
});

test("a density is drawn where the charge is, with y upwards", () => {
  const axis = (...values) => ({ label: "u", unit: "m", values: Float64Array.from(values) });
  const svg = densityPlot(densityMap(axis(0, 1), axis(0, 1), Float64Array.of(0.1, 0.9)));
  // From pale to dark, on 32 × 32 cells.
  expect(svg.match(/M\d+ \d+(?=h1v1)/g)).toEqual(["M1 30", "M30 1"]);
});

test("a report has readable units and the losses, and names stay text", () => {
  const html = reportHtml([sampleRecord(MARKUP), sampleRecord("second")]);
  for (const text of ["Kinetic energy (MeV)", "rms size (mm)", "Normalised emittance (µm)", "Particles lost (%)"])
    expect(html).toContain(text);
  expect(html).toContain("second, y");
  expect(html).not.toContain("<img");
});

test("an empty run, a single particle and a lost beam print no NaN", () => {
  const lost = sampleRecord("lost", 5, 10);
  lost.particles.status.fill(3);
  lost.statistics[4].sigmaX = Number.NaN;
  const records = [{ title: "empty", beamline: [], statistics: [], warnings: [] }, sampleRecord("one", 1, 1), lost];
  for (const shown of [records, ...records.map((record) => [record])])
    expect(reportHtml(shown)).not.toMatch(/NaN|Infinity|undefined/);
});

test("any numbers make a page of curves", () => {
  const value = fc.oneof(fc.double({ min: -1e100, max: 1e100 }), fc.constant(Number.POSITIVE_INFINITY));
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value), { maxLength: 5 }), (points) => {
      const series = [{ name: "a", x: points.map(([x]) => x), y: points.map(([, y]) => y) }];
      const plot = { x: { label: "x", unit: "T" }, y: { label: "y", unit: "deg" }, series };
      expect(curvesPage("scan", [plot])).not.toMatch(/NaN|Infinity|undefined/);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test("CSV keeps numbers whole, and lets no text run as a formula", () => {
  expect(
    csvText(
      ["=a", 'b"'],
      [
        ["-1+2", -0.1],
        [" @x,y", Number.NaN],
        ["a;=1", 1e-12],
      ],
    ),
  ).toBe(`'=a,"b"""\n'-1+2,-0.1\n"' @x,y",\n"a;'=1",1e-12\n`);
});
