import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { csrField, steadyCsrField } from "../../src/wakes/index.ts";
import { integrate, relativeError } from "../support/numbers.ts";
import { gaussian, thinned } from "./bunches.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

// The cubic's error of h⁴ meets a wake whose integral over one cell grows as h^(−1/3).
test("at high energy the field tends to the ultra-relativistic formula with order 11/3", () => {
  const [coarse, fine] = [513, 1025].map((nodes) => {
    const { z, slope, density, spacing } = gaussian(1e-4, nodes, 7);
    const exact = (at) => ((-2 * COULOMB) / Math.cbrt(3 * 4)) * integrate((t) => 3 * t * slope(at - t ** 3), 0, 0.12);
    return relativeError(
      thinned(steadyCsrField(engine, density, spacing, { radius: 2, gamma: 1e8 }, { shortRangeCells: 1024 })),
      thinned(z).map(exact),
    );
  });
  expect(fine).toBeLessThan(1e-7);
  expect(Math.abs(Math.log2(coarse / fine) - 11 / 3)).toBeLessThan(0.1);
});

test("a flat top has the field of the integrated wake, with any options", () => {
  const options = fc.record(
    { shortRangeCells: fc.integer({ min: 12, max: 50 }), subNodes: fc.integer({ min: 51, max: 99 }) },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 80 }), fc.integer({ min: 2, max: 1e5 }), options, (nodes, gamma, options) => {
      const density = new Float64Array(nodes).fill(1);
      const bend = { radius: 1, gamma, length: 2 };
      const field = steadyCsrField(engine, density, 1e-5, bend, options);
      expect(relativeError(field, csrField(density, 1e-5, bend, 1))).toBeLessThan(1e-5);
    }),
  );
});

test("bad options are refused with their cause", () => {
  const call =
    (options, gamma = 100) =>
    () =>
      steadyCsrField(engine, new Float64Array(9), 1, { radius: 1, gamma }, options);
  expect(call({ shortRangeCells: 0.5 })).toThrow("shortRangeCells must be a whole number from 1");
  expect(call({ shortRangeCells: 4, subNodes: 3 })).toThrow("subNodes must be a whole number from 5");
  expect(call({}, NaN)).toThrow("bend.gamma");
  expect(call({}, 1e200)).toThrow("beyond the range");
});
