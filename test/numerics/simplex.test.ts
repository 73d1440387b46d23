import fc from "fast-check";
import { expect, test } from "vitest";
import { discretisationError, samplingError } from "../../src/numerics/error-bars.ts";
import { minimise } from "../../src/numerics/simplex.ts";
import { noise } from "../support/numbers.ts";

const search = (start, merit, settings = {}) =>
  minimise({ start, tolerance: 1e-5, maxPoints: 5000, merits: async (points) => points.map(merit), ...settings });
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((i) => low + ((high - low) * i) / 1000);

test("finds the bottom of a bowl, or the nearest point within the bounds", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(between(-0.3, 1.3), { minLength: 1, maxLength: 4 }), async (centre) => {
      const bowl = (point) => ({
        violation: 0,
        cost: point.reduce((sum, x, i) => sum + (i + 1) * (x - centre[i]) ** 2, 0),
      });
      const { best, converged } = await search(
        centre.map(() => 0.5),
        bowl,
      );
      expect(converged).toBe(true);
      best.point.forEach((x, i) => void expect(x).toBeCloseTo(Math.min(1, Math.max(0, centre[i])), 3));
    }),
  );
});

test("follows Rosenbrock's valley", async () => {
  const valley = ([u, v]) => ({ violation: 0, cost: (2 - 4 * u + 1) ** 2 + 100 * (4 * v - 2 - (4 * u - 2) ** 2) ** 2 });
  for (const x of (await search([0.1, 0.9], valley)).best.point) expect(x).toBeCloseTo(0.75, 3);
});

test("slides along a constraint from a start that misses it", async () => {
  const { best } = await search([1, 0.9], ([x, y]) => ({
    violation: Math.max(0, x * x + y * y - 0.25),
    cost: -3 * x - 4 * y,
  }));
  expect(best.violation).toBe(0);
  expect(best.cost).toBeCloseTo(-2.5, 4);
});

test("keeps to its budget", async () => {
  for (const maxPoints of [1, 12, 20, 21]) {
    let asked = 0;
    const { converged } = await search(
      [0.5, 0.5],
      ([x, y]) => ({ violation: 0 * asked++, cost: Math.hypot(x - 0.3, y - 0.2) }),
      { maxPoints },
    );
    expect([asked, converged]).toEqual([maxPoints, false]);
  }
});

test("the bar of a discretisation holds the true value, and is not much wider", () => {
  fc.assert(
    fc.property(between(0.7, 2), between(0.01, 3), (order, size) => {
      const bar = discretisationError([0.5, 1, 2].map((n) => 7 - size / n ** order));
      expect(bar.error / size).toBeCloseTo(1.25, 6);
      expect(bar.order).toBeCloseTo(order, 6);
    }),
  );
  expect(discretisationError([1, 1, 1]).error).toBe(0);
  expect(discretisationError([1, 1.1, 1]).error).toBeCloseTo(0.3);
});

test("the bar of a sample's mean holds the true value 99 times in 100", () => {
  const held = Array.from({ length: 1000 }, (_, seed) => {
    const values = noise(180, seed + 1);
    const mean = (from, count) => values.slice(from, from + count).reduce((sum, value) => sum + value) / count;
    const means = [mean(0, 10), mean(0, 20), mean(0, 40), ...[2, 3, 4, 5, 6, 7, 8].map((i) => mean(20 * i, 20))];
    return Math.abs(means[1]) <= samplingError(means).error;
  });
  expect(held.filter(Boolean).length).toBeGreaterThanOrEqual(990);
});
