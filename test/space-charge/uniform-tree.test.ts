import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { createEngine } from "../../src/engine.ts";
import { principalAxes } from "../../src/numerics/principal-axes.ts";
import { spaceChargeField } from "../../src/space-charge/index.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { pointsOf, ROW } from "../../src/space-charge/n-body/multipole/tree.ts";
import { uniformSolver, uniformTree } from "../../src/space-charge/n-body/multipole/uniform-tree.ts";
import { inPrincipalFrame } from "../../src/space-charge/n-body/principal-frame.ts";
import { CLOUD_SHAPES, chargeCloud } from "../../validation/charge-clouds.ts";
import { passes } from "../../validation/check.ts";
import { checks } from "../../validation/zhang-2013-da-fmm/uniform-tree.ts";
import { fieldError } from "../support/pair-sum.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const leavesOf = (box) => (box.children.length > 0 ? box.children.flatMap(leavesOf) : [box]);
const mapped = ({ position, charge }, place) => ({
  charge,
  position: vectorsOf((axis) =>
    arena.doubles(
      charge.map((_, i) =>
        place(
          position.map((values) => values[i]),
          axis,
          i,
        ),
      ),
    ),
  ),
});
const TURN = [
  [1, 2, 2],
  [2, 1, -2],
  [2, -2, 1],
];
const tilted = (cloud) => mapped(cloud, (point, axis) => 100 + dot(TURN[axis], point) / 3);

function solved(sources, targets, options) {
  const fields = zeroFields(arena, targets[0].length, false);
  uniformSolver(engine, arena, options)(sources, targets, fields);
  return fields;
}

test("the axes are cut as in Zhang's table", async () => {
  expect((await checks()).filter((check) => !passes(check))).toEqual([]);
});

test("principal axes are orthonormal, and make a symmetric matrix diagonal", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 6, maxLength: 6 }),
    ([a, b, c, d, e, f]) => {
      const matrix = [
        [a, d, e],
        [d, b, f],
        [e, f, c],
      ];
      const axes = principalAxes(matrix);
      for (const [i, u] of axes.entries()) {
        const v = axes[(i + 1) % 3];
        expect(
          Math.hypot(
            dot(u, u) - 1,
            dot(u, v),
            dot(
              u,
              matrix.map((row) => dot(row, v)),
            ),
          ),
        ).toBeLessThan(1e-13);
      }
    },
  );
  fc.assert(property);
});

test("a tilted needle is solved along an axis", () => {
  const needle = tilted(chargeCloud(arena, "needle", 500));
  let widths = [];
  const measure = (_, targets) => {
    widths = targets.map((values) => Math.max(...values) - Math.min(...values));
  };
  inPrincipalFrame(engine, measure)(needle, needle.position, zeroFields(arena, 500, false));
  expect(widths.filter((width) => width < 0.01)).toHaveLength(2);
});

test.each(CLOUD_SHAPES)("the leaves of a %s cloud have one size, and hold their points", (shape) => {
  const points = pointsOf(arena, chargeCloud(arena, shape, 1000).position);
  const leaves = leavesOf(uniformTree(engine, points, points, 10));
  expect(new Set(leaves.map(({ side }) => side)).size).toBe(1);
  const offsets = leaves.flatMap(({ centre, side, firstSource, sources }) =>
    Array.from({ length: sources }, (_, i) =>
      Math.max(...centre.map((x, axis) => Math.abs(points.rows[ROW * (firstSource + i) + axis] - x) / side)),
    ),
  );
  expect(offsets).toHaveLength(1000);
  expect(Math.max(...offsets)).toBeLessThan(0.5 + 1e-12);
});

test.each(CLOUD_SHAPES)("the tolerance holds for a tilted %s cloud, at its charges and elsewhere", (shape) => {
  const sources = tilted(chargeCloud(arena, shape, 1500, { bothSigns: true }));
  const others = tilted(chargeCloud(arena, shape, 300, { seed: 2 })).position;
  for (const [targets, tolerance] of [
    [sources.position, 1e-3],
    [others, 1e-7],
  ])
    expect(fieldError(sources, targets, solved(sources, targets, { tolerance, leafSize: 30 }), 5)).toBeLessThan(
      tolerance,
    );
});

test.each([
  ["a line", ([x], axis) => x * (axis + 1)],
  ["a plane", (point, axis) => 1e-9 * point[axis % 2]],
  ["two places", (_, axis, i) => (i % 2) * (axis + 1)],
  ["a bunch and a stray", (point, axis, i) => point[axis] + (i === 7 ? 1e3 : 0)],
])("charges on %s get their field", (_, place) => {
  const sources = mapped(chargeCloud(arena, "uniform", 600), place);
  const fields = solved(sources, sources.position, { tolerance: 1e-5, leafSize: 4 });
  expect(fieldError(sources, sources.position, fields, 5)).toBeLessThan(1e-5);
});

test.each([0, 1, 300])("%d charges at one place feel nothing", (count) => {
  const sources = mapped(chargeCloud(arena, "uniform", count), () => 0.1);
  expect(solved(sources, sources.position, {}).electric.flatMap((values) => [...values])).toEqual(
    Array(3 * count).fill(0),
  );
});

test("the library selects the tree by name", async () => {
  const library = await createEngine({ threads: 1 });
  const {
    position: [x, y, z],
    charge,
  } = chargeCloud(arena, "uniform", 3000);
  const field = (options) => spaceChargeField(library, { x, y, z, charge }, { method: "fmm", ...options });
  const [uniform, adaptive] = [field({ tree: "uniform" }), field({ tree: "adaptive" })];
  expect(uniform.method).toBe("fmm");
  expect(uniform.fieldError).toBeLessThan(1e-4);
  expect(uniform.electric[0][0]).not.toBe(adaptive.electric[0][0]);
  expect(() => field({ tree: "oak" })).toThrow("uniform");
  expect(() => field({ method: "direct", tree: "uniform" })).toThrow("does not use tree");
});
