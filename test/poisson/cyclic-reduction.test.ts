import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { planPoisson } from "../../src/poisson/index.ts";
import { noise, relativeError } from "../support/numbers.ts";

const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

function solve(problem, source, options = {}) {
  const warnings = [];
  const solver = planPoisson(engine, { method: "cyclic-reduction", onWarning: (w) => warnings.push(w), ...problem });
  const potential = solver.potential(source, options);
  solver.close();
  return { potential, warnings };
}

function sample([rows, columns], f) {
  return Float64Array.from({ length: rows * columns }, (_, at) => f(Math.floor(at / columns), at % columns));
}

const wall = fc.constantFrom("dirichlet", "neumann");
const walled = fc.tuple(wall, wall);
const closed = fc.oneof({ weight: 3, arbitrary: walled }, fc.constant(["periodic", "periodic"]));
const sizes = fc.tuple(fc.integer({ min: 3, max: 26 }), fc.integer({ min: 3, max: 26 }));
const spacings = fc.tuple(fc.constantFrom(0.1, 0.5, 1, 3), fc.constantFrom(0.2, 1, 1.7));

/** The five-point operator by mirror points, for zero wall values. */
function laplacian(potential, shape, spacing, boundary) {
  const neighbour = (axis, node) => {
    const n = shape[axis];
    return boundary[axis][0] === "periodic" ? (node + n) % n : node < n ? Math.abs(node) : n - 2;
  };
  const at = (i, j) => potential[neighbour(0, i) * shape[1] + neighbour(1, j)];
  return sample(
    shape,
    (i, j) =>
      (at(i - 1, j) - 2 * at(i, j) + at(i + 1, j)) / spacing[0] ** 2 +
      (at(i, j - 1) - 2 * at(i, j) + at(i, j + 1)) / spacing[1] ** 2,
  );
}

function randomPotential(shape, boundary) {
  const values = noise(shape[0] * shape[1]);
  const grounded = (axis, node) =>
    (node === 0 && boundary[axis][0] === "dirichlet") ||
    (node === shape[axis] - 1 && boundary[axis][1] === "dirichlet");
  return sample(shape, (i, j) => (grounded(0, i) || grounded(1, j) ? 0 : values[i * shape[1] + j]));
}

function levelled(values, boundary) {
  return boundary.flat().includes("dirichlet") ? values : values.map((value) => value - values[0]);
}

function expectRecovery(shape, spacing, boundary) {
  const exact = randomPotential(shape, boundary);
  const source = laplacian(exact, shape, spacing, boundary);
  const { potential, warnings } = solve({ shape, spacing, boundary }, source, { out: source });
  expect(relativeError(levelled(potential, boundary), levelled(exact, boundary))).toBeLessThan(1e-11);
  expect(warnings).toEqual([]);
}

test("recovers a random potential for any size, spacings and closed sides", () => {
  fc.assert(fc.property(sizes, spacings, fc.tuple(closed, closed), expectRecovery), { seed: 1, numRuns: 400 });
});

test("solves the smallest grids, and one long enough for the early stop", () => {
  const [periodic, neumann, half] = [
    ["periodic", "periodic"],
    ["neumann", "neumann"],
    ["neumann", "dirichlet"],
  ];
  expectRecovery([1, 5], [1, 1], [periodic, half]);
  expectRecovery([5, 1], [1, 1], [half, periodic]);
  expectRecovery([2, 2], [1, 1], [periodic, neumann]);
  expectRecovery([2, 2], [1, 1], [half, half]);
  expectRecovery([5, 2], [1, 1], [neumann, half]);
  expectRecovery([1024, 8], [1, 1], [periodic, half]);
});

test("is exact for a quadratic with values and slopes on the walls, in a plane, a cylinder and an annulus", () => {
  const radii = fc.constantFrom(undefined, 0, 0.01, 2);
  fc.assert(
    fc.property(sizes, spacings, fc.tuple(walled, walled), radii, ([m, n], spacing, sides, radius) => {
      const shape = [m + 2, n + 2];
      const boundary = radius === 0 ? [["open", sides[0][1]], sides[1]] : sides;
      const x = (i) => (radius ?? -1) + i * spacing[0];
      const y = (j) => j * spacing[1] - 1;
      const sideAt = (axis, node) => (node === 0 ? boundary[axis][0] : node === shape[axis] - 1 && boundary[axis][1]);
      const potential = sample(shape, (i, j) => x(i) ** 2 * (1 + y(j)) + 3 * y(j) ** 2);
      const walls = sample(shape, (i, j) => {
        if (sideAt(0, i) === "dirichlet" || sideAt(1, j) === "dirichlet") return potential[i * shape[1] + j];
        return sideAt(0, i) === "neumann" ? 2 * x(i) * (1 + y(j)) : x(i) ** 2 + 6 * y(j);
      });
      const source = sample(shape, (_, j) => (radius === undefined ? 2 : 4) * (1 + y(j)) + 6);
      const coordinates = radius === undefined ? "cartesian" : "cylindrical";
      const result = solve({ shape, spacing, boundary, coordinates, innerRadius: radius || undefined }, source, {
        walls,
      });
      expect(relativeError(levelled(result.potential, boundary), levelled(potential, boundary))).toBeLessThan(1e-11);
      expect(result.warnings).toEqual([]);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test("an open side gives the same potential as a longer grid, on either axis", () => {
  const opening = fc.constantFrom(
    ["open", "open"],
    ["dirichlet", "open"],
    ["neumann", "open"],
    ["open", "dirichlet"],
    ["open", "neumann"],
  );
  fc.assert(
    fc.property(sizes, spacings, opening, closed, fc.nat(7), ([m, n], spacing, sides, around, extra) => {
      const source = noise(m * n);
      const [before, after] = sides.map((side) => (side === "open" ? extra : 0));
      const long = sample([n, before + m + after], (j, i) => source[(i - before) * n + j] ?? 0);
      const { potential } = solve({ shape: [m, n], spacing, boundary: [sides, around] }, source);
      const turned = { shape: [n, before + m + after], spacing: spacing.toReversed(), boundary: [around, sides] };
      const longer = solve(turned, long).potential;
      const part = sample([m, n], (i, j) => longer[j * turned.shape[1] + before + i]);
      expect(relativeError(potential, part)).toBeLessThan(1e-12);
    }),
    { seed: 3, numRuns: 200 },
  );
});

test.each([8, 9])("a charged sheet among %i lines has the potential of free space, or of its image", (lines) => {
  const [shape, h] = [[lines, 4], 0.5];
  const source = sample(shape, (i) => (i === 3 ? 1 / h : 0));
  for (const [low, image] of [
    ["open", 0],
    ["neumann", 1],
    ["dirichlet", -1],
  ]) {
    const { potential } = solve({ shape, spacing: h, boundary: [[low, "open"], "periodic"] }, source);
    const exact = sample(shape, (i) => (h * (Math.abs(i - 3) + image * (i + 3))) / 2);
    expect(relativeError(potential, exact)).toBeLessThan(1e-14);
  }
});

test.each([1e-6, 1e6])("keeps its digits with spacings in a ratio of %d", (ratio) => {
  const shape = [17, 17];
  const exact = sample(shape, (i, j) => Math.sin((Math.PI * (ratio < 1 ? j : i)) / 16));
  const source = exact.map((value) => (-4 * Math.sin(Math.PI / 32) ** 2 * value) / Math.max(ratio, 1) ** 2);
  const boundary = ratio < 1 ? ["neumann", "dirichlet"] : ["dirichlet", "neumann"];
  expect(relativeError(solve({ shape, spacing: [ratio, 1], boundary }, source).potential, exact)).toBeLessThan(1e-13);
});

test("removes a net source from a closed box, and says so", () => {
  const problem = { shape: [8, 6], spacing: 0.5, boundary: "periodic" };
  const neutral = sample(problem.shape, (i) => Math.cos((Math.PI * i) / 4));
  const { potential, warnings } = solve(
    problem,
    neutral.map((value) => value + 2),
  );
  expect(warnings).toEqual([{ code: "net-source", message: expect.stringContaining("mean of 2.00") }]);
  expect(
    relativeError(
      potential,
      neutral.map((value) => -value / (16 * Math.sin(Math.PI / 8) ** 2)),
    ),
  ).toBeLessThan(1e-14);
});

test.each([
  [{ shape: [4, 4, 4] }, "two dimensions"],
  [{ boundary: "open" }, "one Cartesian axis with no open side"],
  [
    {
      boundary: "neumann",
      robin: [
        [1, 0],
        [0, 0],
      ],
    },
    "well posed",
  ],
  [
    {
      robin: [
        [-1, 0],
        [0, 0],
      ],
    },
    "applies to Neumann sides",
  ],
  [
    {
      boundary: "neumann",
      robin: [
        [-1, 0],
        [0, 1],
      ],
    },
    "no robin",
  ],
  [{ robin: [1, 2] }, "a pair of numbers for each"],
  [{ centring: "cell" }, "values on nodes"],
  [{ shape: [2, 4] }, "at least 3×3 nodes"],
  [{ innerRadius: 1 }, "cylindrical coordinates"],
  [{ coordinates: "cylindrical", boundary: ["open", "periodic"] }, "walls in r"],
  [{ coordinates: "cylindrical", boundary: ["dirichlet", "open"] }, "ends in z"],
])("refuses %j", (change, message) => {
  expect(() => solve({ shape: [4, 4], spacing: 1, boundary: "dirichlet", ...change }, [])).toThrow(message);
});

test("a mixed wall in r gives the parabola of a uniform rod", () => {
  const problem = {
    coordinates: "cylindrical",
    shape: [9, 4],
    spacing: 0.25,
    boundary: ["neumann", "periodic"],
    robin: [
      [0, 0.5],
      [0, 0],
    ],
  };
  const { potential } = solve(problem, new Array(36).fill(4));
  expect(
    relativeError(
      potential,
      sample(problem.shape, (i) => (i / 4) ** 2 - 12),
    ),
  ).toBeLessThan(1e-13);
});
