import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { indicesOf } from "../../src/poisson/arrays.ts";
import { planConvolution } from "../../src/poisson/index.ts";
import { cellCount } from "../../src/poisson/problem.ts";
import { noise, relativeError } from "../support/numbers.ts";

const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

/** In place, and twice, so that nothing may be left over from the first time. */
function convolve(problem, source) {
  const solver = planConvolution(engine, problem);
  try {
    const first = solver.apply(source);
    const out = Float64Array.from(source);
    expect(solver.apply(out, { out })).toBe(out);
    expect(relativeError(out, first)).toBe(0);
    return out;
  } finally {
    solver.close();
  }
}

function directSum({ shape, spacing, kernel }, source) {
  const points = Array.from(source, (_, cell) => indicesOf(cell, shape).map((i, axis) => i * spacing[axis]));
  const term = (target, j) => source[j] && source[j] * kernel(target.map((x, axis) => x - points[j][axis]));
  return points.map((target) => cellCount(spacing) * points.reduce((sum, _, j) => sum + term(target, j), 0));
}

const lopsided = (offset) => 1 / (0.3 + Math.hypot(...offset.map((x, axis) => x - 0.2 * (axis + 1))));
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const grids = (axes, most, finest = 1) =>
  fc.record({
    shape: list(fc.integer({ min: 1, max: most }), axes),
    spacing: list(
      fc.integer({ min: finest, max: 16 }).map((n) => n / 16),
      axes,
    ),
  });

describe("the doubled mesh", () => {
  test.each([
    [1, 150],
    [2, 18],
    [3, 7],
  ])("equals the direct sum on %i axes, for every mix of parities", (axes, most) => {
    const symmetries = list(fc.constantFrom("none", "even", "odd"), axes);
    const property = fc.property(grids(axes, most), symmetries, fc.nat(), (grid, along, seed) => {
      const kernel = (offset) =>
        offset.reduce((sign, x, axis) => sign * (along[axis] === "odd" ? Math.sign(x) : 1), 1) *
        lopsided(offset.map((x, axis) => (along[axis] === "none" ? x : Math.abs(x))));
      const source = noise(cellCount(grid.shape), seed);
      const problem = { ...grid, kernel };
      expect(relativeError(convolve(problem, source), directSum(problem, source))).toBeLessThan(1e-13);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("takes the offset from the source to the target", () => {
    const result = convolve({ shape: [4], spacing: 0.5, kernel: ([x]) => Math.max(x, 0) }, [0, 1, 0, 0]);
    expect(relativeError(result, [0, 0, 0.25, 0.5])).toBeLessThan(1e-15);
  });
});

describe("interlaced meshes", () => {
  test("equal the direct sum in the diamond of any rectangle, and give 0 outside", () => {
    const property = fc.property(grids(2, 19), fc.nat(), (grid, seed) => {
      const inside = (cell) =>
        indicesOf(cell, grid.shape).reduce((sum, i, axis) => sum + Math.abs((i + 0.5) / grid.shape[axis] - 0.5), 0) <
        0.5 - 1e-9;
      const masked = (values) => values.map((value, cell) => (inside(cell) ? value : 0));
      const source = masked(noise(cellCount(grid.shape), seed));
      const problem = { ...grid, kernel: lopsided, interlaced: true };
      expect(relativeError(convolve(problem, source), masked(directSum(problem, source)))).toBeLessThan(1e-13);
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test("refuse a source outside the diamond", () => {
    const source = new Float64Array(48).fill(2, 15, 16);
    const problem = { shape: [6, 8], spacing: 1, kernel: lopsided, interlaced: true };
    expect(() => convolve(problem, source)).toThrow(/has 2 at \[1, 7\].*diamond/);
  });
});

describe("mesh and submesh", () => {
  const cases = (axes, most, ratios) =>
    fc
      .tuple(grids(axes, most, 11), list(fc.nat(), 2 * axes), fc.integer({ min: 2, max: ratios }))
      .map(([grid, picks, ratio]) => {
        const start = grid.shape.map((points, axis) => picks[axis] % points);
        const shape = grid.shape.map((points, axis) => 1 + (picks[axes + axis] % (points - start[axis])));
        return { ...grid, submesh: { start, shape, ratio } };
      });
  const inSubmesh = ({ shape, submesh }, values) =>
    Array.from(values).filter((_, cell) =>
      indicesOf(cell, shape).every(
        (i, axis) => i >= submesh.start[axis] && i < submesh.start[axis] + submesh.shape[axis],
      ),
    );

  // The coarse mesh cannot hold the smooth part beyond its Nyquist frequency, where Ŝ² = exp(−π²/2) = 0.7%.
  test.each([
    [1, 200, 8, 30],
    [2, 50, 5, 20],
    [3, 20, 3, 5],
  ])("resolve a point source anywhere, on %i axes", (axes, most, ratios, numRuns) => {
    const property = fc.property(cases(axes, most, ratios), fc.nat(), (grid, pick) => {
      const problem = { ...grid, kernel: lopsided };
      const source = new Float64Array(cellCount(grid.shape));
      source[pick % source.length] = 1;
      const exact = directSum(problem, source);
      const errors = convolve(problem, source).map((value, cell) => Math.abs(value - exact[cell]));
      expect(Math.max(...inSubmesh(problem, errors)) / Math.max(...exact)).toBeLessThan(1e-2);
    });
    fc.assert(property, { seed: 3, numRuns });
  });

  test("reproduce a linear kernel on the whole grid, wherever the submesh lies", () => {
    const property = fc.property(cases(2, 14, 4), fc.nat(), (grid, seed) => {
      const problem = { ...grid, kernel: ([x, y]) => 1 + x - 2 * y };
      const source = noise(cellCount(grid.shape), seed).map(Math.abs);
      expect(relativeError(convolve(problem, source), directSum(problem, source))).toBeLessThan(1e-10);
    });
    fc.assert(property, { seed: 4, numRuns: 10 });
  });

  test.each([
    ["linear", 2],
    ["quadratic", 3],
  ])("converge everywhere for a smooth source, with %s weights to order %i", (weights, order) => {
    const [coarser, finer] = [256, 512].map((points) => {
      const exact = { shape: [points], spacing: [1 / points], kernel: ([x]) => Math.abs(x) / 2 };
      const source = Float64Array.from({ length: points }, (_, i) => Math.exp(-0.5 * ((i / points - 0.5) / 0.07) ** 2));
      const submesh = { start: [points / 2], shape: [points / 8], ratio: 4, weights };
      return relativeError(convolve({ ...exact, submesh }, source), directSum(exact, source));
    });
    expect(Math.log2(coarser / finer)).toBeCloseTo(order, 0);
  });
});

describe("bad input", () => {
  const good = { shape: [4, 6], spacing: 0.5, kernel: lopsided };
  const submesh = { start: [0, 0], shape: [2, 2], ratio: 2 };

  test.each([
    [{ kernel: ([x, y]) => 1 / Math.hypot(x, y) }, /Infinity at the offset \[0, 0\].*mean over a cell/],
    [{ kernel: ([, y]) => Math.sqrt(y + 1) }, /NaN at the offset \[0, -1.5\]/],
    [{ kernel: () => undefined }, /undefined at the offset/],
    [{ kernel: () => 1e308 }, /overflows/],
    [{ kernel: "point" }, /must be a function/],
    [{ shape: [4, 0] }, /the shape must be/],
    [{ spacing: [1] }, /needs 2 spacings/],
    [{ shape: [2048, 2048, 2048] }, /GiB/],
    [{ shape: [4], interlaced: true }, /need 2 axes/],
    [{ interlaced: true, submesh }, /take no submesh/],
    [{ submesh: { ...submesh, start: [3, 0] } }, /box within the grid of 4×6/],
    [{ submesh: { ratio: 2 } }, /box within the grid/],
    [{ submesh: { ...submesh, ratio: 2.5 } }, /whole number from 2 to 16/],
    [{ submesh: { ...submesh, weights: "cubic" } }, /linear, quadratic/],
    [{ submesh, spacing: [1, 10] }, /found 20.0 times/],
  ])("is refused, case %#", (change, message) => {
    expect(() => planConvolution(engine, { ...good, ...change })).toThrow(message);
  });

  test("a bad source and a closed solver are refused", () => {
    const solver = planConvolution(engine, good);
    expect(() => solver.apply([1])).toThrow(/4×6 values/);
    expect(() => solver.apply(new Float64Array(24).fill(Number.NaN, 7))).toThrow(/NaN at \[1, 1\]/);
    expect(() => solver.apply(new Float64Array(24).fill(1e308))).toThrow(/overflows/);
    solver.close();
    expect(() => solver.apply(new Float64Array(24))).toThrow(/closed/);
  });
});
