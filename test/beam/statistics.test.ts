import fc from "fast-check";
import { expect, test } from "vitest";
import { Bunch } from "../../src/beam/bunch.ts";
import { sliceBunch } from "../../src/beam/slices.ts";
import { Statistics } from "../../src/beam/statistics.ts";
import { Random } from "../../src/numerics/random.ts";
import { ELECTRON, electrons, gaussianRows } from "../support/beams.ts";
import { deck, read } from "../support/decks.ts";
import { integrate, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(2);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const SIX = [0, 1, 2, 3, 4, 5];

test("moments equal plain sums, for any count and over several bunches", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 2, max: 2500 }), { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      (counts, project) => {
        const parts = counts.map((count, seed) =>
          gaussianRows(count, [1, 0.5, 2, 0.3, 1, 1], [1, 0, -1, 0.2, 5, 9], seed),
        );
        const moments = engine.withArena((arena) =>
          new Statistics(engine, arena).measure(
            parts.map((rows) => new Bunch(engine, arena, ELECTRON, electrons(rows))),
            project,
          ),
        );
        const centre = mean(parts.flat().map((row) => row[4]));
        const rows = parts.flat().map(([x, px, y, py, z, pz]) => {
          const path = project ? (centre - z) / pz : 0;
          return [x + path * px, px, y + path * py, py, z, pz];
        });
        const means = SIX.map((a) => mean(rows.map((row) => row[a])));
        const central = (...axes) =>
          mean(rows.map((row) => axes.reduce((product, a) => product * (row[a] - means[a]), 1)));
        const expected = [
          means,
          ...SIX.map((a) => SIX.map((b) => central(a, b))),
          SIX.map((a) => central(a, a, a)),
          SIX.map((a) => central(a, a, a, a)),
        ];
        expect(
          relativeError([moments.mean, ...moments.covariance, moments.third, moments.fourth].flat(), expected.flat()),
        ).toBeLessThan(1e-12);
        expect(moments.maxRadius).toBeCloseTo(Math.max(...rows.map((row) => Math.hypot(row[0], row[2]))), 12);
      },
    ),
    { numRuns: 25 },
  );
});

test("slices hold all the charge, and a chirp is no energy spread", () => {
  const rows = gaussianRows(50_000, [1e-3, 2e-3, 1e-3, 1e-3, 1e-3, 1e-3]).map((row) =>
    row.with(5, row[5] + 100 + 20 * row[4]),
  );
  const slices = engine.withArena((arena) =>
    sliceBunch(engine, new Bunch(engine, arena, ELECTRON, electrons(rows, -1e-9)), 61),
  );
  expect(
    slices.reduce((sum, { lineDensity }) => sum + lineDensity * (slices[1].z - slices[0].z), 0) / -1e-9,
  ).toBeCloseTo(1, 10);
  expect(slices[30].rmsGamma / 1e-3).toBeCloseTo(1, 1);
  expect(slices[30].emittanceX / 2e-6).toBeCloseTo(1, 1);
  expect(slices.flatMap(Object.values).every(Number.isFinite)).toBe(true);
});

test("Gaussian numbers follow the bell, far into its tails", () => {
  const random = new Random(7);
  const count = 2_000_000;
  const draws = Float64Array.from({ length: count }, (_, i) => {
    random.seek(i);
    return random.normal();
  });
  for (const from of [-4, -3.5, -1, 0, 0.2, 2, 3.4, 4]) {
    const expected = (count * integrate((x) => Math.exp((-x * x) / 2), from, 10)) / Math.sqrt(2 * Math.PI);
    const deviation = Math.sqrt(expected * (1 - expected / count));
    expect(Math.abs(draws.reduce((above, x) => above + Number(x > from), 0) - expected), `above ${from}`).toBeLessThan(
      4 * deviation,
    );
  }
});

/** In units of sigx, sigpx, sigz and sigpz, with every scale 1. */
test.each([
  [1, [1, 1, 1, 1]],
  [2, [1, 1, 1, 1]],
  [3, [1, 1, 1, 1]],
  [4, [1, 1, 1, 1]],
  [5, [1, 1, 1, 1]],
  [10, [1, 1, 1, 1]],
  [15, [1, 1, 1, 1]],
  [27, [0.5, 1, Math.sqrt(1 / 3), Math.SQRT2]],
  // A top and two ramps, each of length 1 and all behind the cathode.
  [112, [0.5, 1, Math.sqrt(5 / 12 + 1.5 ** 2), 1]],
])("distribution %i has the second moments that it should", (kind, expected) => {
  const plane = "1 1 0 1 1 0 0";
  const { particles } = read(
    deck(undefined, { particles: "1 40000 1 0 1 0 0", source: `${kind} 0 0 -1 0`, x: plane, y: plane, z: plane }),
  ).simulation.bunches[0];
  const sizes = ["x", "px", "z", "pz"].map((name) => Math.sqrt(mean(particles[name].map((value) => value * value))));
  for (const [i, size] of sizes.entries()) expect(Math.abs(size / expected[i] - 1)).toBeLessThan(0.015);
});

test("three-step emission has Dowell and Schmerge's thermal emittance", () => {
  const header = { particles: "1 40000 1 0 1 0 0", source: "114 0 0 -1 0", z: "1e-6 5.2 7 1e-7 4.3 0 0" };
  const { px } = read(deck(undefined, header)).simulation.bunches[0].particles;
  expect(Math.sqrt(mean(px.map((value) => value * value)) / (0.9 / (3 * 510998.95)))).toBeCloseTo(1, 1);
});

test("several bunches share one pulse in slices", () => {
  const text = deck(undefined, {
    steps: "1e-12 1 3",
    source: "111 0 0 -1 0",
    z: "3e-3 0 0 0 1 0 0",
    beam: "1 1 511e3 -1 1e9 0",
  });
  const { bunches } = read({ "ImpactT.in": text, "ImpactT2.in": text, "ImpactT3.in": text }).simulation;
  bunches.forEach(({ particles: { z, charge } }, k) => {
    expect([Math.min(...z) > -1e-3 * (k + 1), Math.max(...z) < -1e-3 * k, charge[0]]).toEqual([
      true,
      true,
      -1e-9 / 200,
    ]);
    expect(Math.abs(z.length - 200)).toBeLessThan(50);
  });
});
