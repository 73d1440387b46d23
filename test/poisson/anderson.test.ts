import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { indicesOf } from "../../src/poisson/arrays.ts";
import { planPoisson } from "../../src/poisson/index.ts";
import { cellCount } from "../../src/poisson/problem.ts";
import { noise, relativeError } from "../support/numbers.ts";

const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

function solve(problem, source) {
  const warnings = [];
  const solver = planPoisson(engine, { method: "anderson", onWarning: (w) => warnings.push(w), ...problem });
  try {
    const potential = solver.potential(source);
    const inPlace = source.slice();
    expect(relativeError(solver.potential(inPlace, { out: inPlace }), potential)).toBe(0);
    return { potential, warnings: warnings.slice(warnings.length / 2) };
  } finally {
    solver.close();
  }
}

const GREEN = [(r) => r / 2, (r) => Math.log(r) / (2 * Math.PI), (r) => -1 / (4 * Math.PI * r)];

function nodesOf(shape) {
  return Array.from({ length: cellCount(shape) }, (_, at) => indicesOf(at, shape));
}

test("the walls hold the direct sum of G·source, for any shape and spacings", () => {
  const axis = fc.tuple(fc.integer({ min: 3, max: 12 }), fc.constantFrom(0.3, 1, 1.4));
  fc.assert(
    fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), (axes) => {
      const [shape, spacing] = [axes.map(([n]) => n), axes.map(([, h]) => h)];
      const nodes = nodesOf(shape);
      const onWall = (at) => nodes[at].some((i, a) => i === 0 || i === shape[a] - 1);
      const source = noise(nodes.length).map((value, at) => (onWall(at) ? 0 : value));
      const { potential } = solve({ shape, spacing, order: 4 }, source);
      const green = (at, from) =>
        GREEN[shape.length - 1](Math.hypot(...spacing.map((h, a) => h * (nodes[at][a] - nodes[from][a]))));
      const walls = [...nodes.keys()].filter(onWall);
      const direct = walls.map((at) =>
        source.reduce((sum, q, from) => (q ? sum + q * green(at, from) * cellCount(spacing) : sum), 0),
      );
      expect(
        relativeError(
          walls.map((at) => potential[at]),
          direct,
        ),
      ).toBeLessThan(1e-12);
    }),
    { seed: 1, numRuns: 40 },
  );
});

/** (1 − r²)^8 within r = 1, in a box from −2 to 2. Outside it, the potential is that of a point. */
function errorOutsideBump(panels, order) {
  const [shape, spacing, d] = [panels.map((m) => m + 1), panels.map((m) => 4 / m), panels.length];
  const radii = nodesOf(shape).map((node) => Math.hypot(...node.map((i, a) => i * spacing[a] - 2)));
  const source = Float64Array.from(radii, (r) => Math.max(0, 1 - r * r) ** 8);
  let mass = [2, 2 * Math.PI, 4 * Math.PI][d - 1] / d;
  for (let j = 1; j <= 8; j++) mass *= (2 * j) / (2 * j + d);
  const { potential, warnings } = solve({ shape, spacing, order }, source);
  expect(warnings).toEqual([]);
  const exact = radii.filter((r) => r >= 1).map((r) => mass * GREEN[d - 1](r));
  return relativeError(
    potential.filter((_, at) => radii[at] >= 1),
    exact,
  );
}

test.each([4, 6])("converges at order %i or better with unequal spacings", (order) => {
  const rate = Math.log2(errorOutsideBump([48, 96], order) / errorOutsideBump([96, 192], order));
  expect(rate).toBeGreaterThan(order - 0.2);
});

test("gives the potential of a bump in one and in three dimensions", () => {
  expect(errorOutsideBump([80], 6)).toBeLessThan(1e-10);
  expect(errorOutsideBump([40, 44, 48], 6)).toBeLessThan(5e-8);
});

test("warns of a source on the wall with its size, and refuses one that is mostly there", () => {
  const problem = { shape: [9, 9], spacing: 1 };
  const source = new Float64Array(81).with(40, 1);
  expect(solve(problem, source).warnings).toEqual([]);
  expect(solve(problem, source.with(9, 0.02)).warnings).toEqual([
    { code: "source-at-wall", message: expect.stringContaining("2 % of its peak") },
  ]);
  expect(() => solve(problem, source.with(3, 3))).toThrow("75 % of it lies on them");
  expect(solve(problem, new Float64Array(81)).potential.every((value) => value === 0)).toBe(true);
});

test("warns when cells are longer than the source is far from the wall", () => {
  const { warnings } = solve({ shape: [9, 9], spacing: [1, 20] }, new Float64Array(81).with(40, 1));
  expect(warnings).toEqual([{ code: "source-near-wall", message: expect.stringContaining("axis 0") }]);
});

test.each([
  [{ boundary: ["open", "periodic"] }, "open Cartesian axes"],
  [{ centring: "cell" }, "values on nodes"],
  [{ order: 5 }, "an order of 4 or 6, found 5"],
  [{ shape: [7, 9] }, "at least 8 nodes"],
])("refuses %j", (change, message) => {
  expect(() => solve({ shape: [9, 9], spacing: 1, ...change }, [])).toThrow(message);
});
