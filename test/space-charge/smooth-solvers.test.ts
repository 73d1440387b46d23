import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { shiftedHalton } from "../../src/numerics/quasi-random.ts";
import { Random } from "../../src/numerics/random.ts";
import { binned, momentumBins } from "../../src/space-charge/n-body/bins.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { meshSolver } from "../../src/space-charge/n-body/mesh.ts";
import { inRestFrame } from "../../src/space-charge/n-body/rest-frame.ts";
import { shellSolver } from "../../src/space-charge/n-body/shells.ts";
import { fieldError, pairSum } from "../support/pair-sum.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const halton = shiftedHalton(new Random(1));

function ellipsoid(count, axes, centre = [0, 0, 0], memory = arena) {
  const points = [];
  for (let i = 0; points.length < count; i++) {
    const point = [0, 1, 2].map((axis) => 2 * halton(i, axis) - 1);
    if (Math.hypot(...point) < 1) points.push(point);
  }
  const position = vectorsOf((axis) => memory.doubles(points.map((point) => centre[axis] + axes[axis] * point[axis])));
  return { position, charge: memory.doubles(count).fill(1e-9 / count) };
}

function solve(solver, sources, targets = sources.position, memory = arena) {
  const fields = zeroFields(memory, targets[0].length, Boolean(sources.momentum));
  solver(sources, targets, fields);
  return fields;
}

test("bins hold every particle once, and are no wider than asked", () => {
  const momenta = fc.array(fc.double({ min: -50, max: 1e4, noNaN: true }));
  fc.assert(
    fc.property(momenta, fc.integer({ min: 2, max: 5 }), (uz, fewest) => {
      const [plain, merged] = [1, fewest].map((least) => momentumBins(Float64Array.from(uz), 0.1, least));
      for (const bins of [plain, merged]) expect(bins.flat().sort((a, b) => a - b)).toEqual([...uz.keys()]);
      for (const rapidities of plain.map((bin) => bin.map((i) => Math.asinh(uz[i]))))
        expect(Math.max(...rapidities) - Math.min(...rapidities)).toBeLessThan(0.1 + 1e-12);
      for (const bin of merged) expect(bin.length).toBeGreaterThanOrEqual(Math.min(fewest, uz.length));
    }),
  );
});

test("bins give two cold beams their exact fields", () => {
  const momentum = vectorsOf((axis) =>
    arena.doubles(Array.from({ length: 51 }, (_, i) => (axis === 2 ? [2, 30][i % 2] : 0))),
  );
  const sources = { ...ellipsoid(51, [1, 1, 0.1]), momentum };
  const solver = binned(engine, inRestFrame(engine, directSolver(engine, arena)));
  expect(fieldError(sources, sources.position, solve(solver, sources))).toBeLessThan(1e-12);
});

describe.each([
  ["mesh", meshSolver],
  ["shells", shellSolver],
])("%s", (_, factory) => {
  const solver = factory(engine, arena);

  test.each([
    [1e-9, 0],
    [1e-6, 1000],
    [1e3, 0],
  ])("a uniform sphere of radius %d m at z = %d m has a linear field", (radius, z) => {
    const sources = ellipsoid(8001, [radius, radius, radius], [0, 0, z]);
    const { electric } = solve(solver, sources);
    let [error, norm] = [0, 0];
    for (const axis of [0, 1, 2])
      for (const [i, place] of sources.position[axis].entries()) {
        // A mesh rounds off the kink at the surface, over two cells.
        if (Math.hypot(...sources.position.map((values, k) => values[i] - [0, 0, z][k])) > 0.8 * radius) continue;
        const exact = (COULOMB * 1e-9 * (place - [0, 0, z][axis])) / radius ** 3;
        error += (electric[axis][i] - exact) ** 2;
        norm += exact ** 2;
      }
    expect(Math.sqrt(error / norm)).toBeLessThan(0.03);
  });

  test.each([[[1, 1, 1]], [[1, 1, 1e-3]], [[1e-3, 1e-3, 1]], [[1, 1, 0]], [[0, 0, 1]]])(
    "near and distant targets of %j are right in one call",
    (axes) => {
      const sources = ellipsoid(5000, axes);
      const points = [1.7, 3, 10, 1e3, 1e7].flatMap((r) => [
        [0, 0, r],
        [0.6 * r, 0, -0.8 * r],
        [0, r, 0],
      ]);
      const targets = vectorsOf((axis) => arena.doubles(points.map((point) => point[axis])));
      const { electric } = solve(solver, sources, targets);
      for (const [i, point] of points.entries()) {
        const exact = pairSum(sources, point);
        const error = Math.hypot(...electric.map((values, axis) => values[i] - exact[axis]));
        expect(error / Math.hypot(...exact)).toBeLessThan(0.03);
      }
    },
  );

  test("no charge, one, and many at one point are exact", () => {
    for (const count of [0, 1, 40]) {
      const targets = vectorsOf((axis) => arena.doubles([5, axis === 0 ? 7 : 5]));
      const [own, beside] = solve(solver, ellipsoid(count, [0, 0, 0], [5, 5, 5]), targets).electric[0];
      expect(own).toBe(0);
      expect(beside).toBeCloseTo(count && (COULOMB * 1e-9) / 4, 12);
    }
  });

  test.each([[[0, 0, 1]], [[1, 0, 0]], [[1, 1, 0]]])("the flat bunch %j pushes itself apart", (axes) => {
    const sources = ellipsoid(500, axes);
    const { electric } = solve(solver, sources);
    const virial = electric.map((values, axis) => values.reduce((sum, e, i) => sum + e * sources.position[axis][i], 0));
    expect(virial[0] + virial[1] + virial[2]).toBeGreaterThan(0);
    for (const axis of [0, 1, 2].filter((each) => axes[each] === 0))
      expect(Math.max(...electric[axis].map(Math.abs))).toBeLessThan(1e-6);
  });

  test("threads change no bit", async () => {
    const other = await Engine.create({ threads: 3 });
    const memory = other.arena();
    const threaded = solve(factory(other, memory), ellipsoid(12000, [1, 2, 3], undefined, memory), undefined, memory);
    const single = solve(solver, ellipsoid(12000, [1, 2, 3]));
    expect(threaded.electric.every((values, axis) => values.every((e, i) => e === single.electric[axis][i]))).toBe(
      true,
    );
    other.close();
  });
});
