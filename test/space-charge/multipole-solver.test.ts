import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { multipoleSolver } from "../../src/space-charge/n-body/multipole/solver.ts";
import { CLOUD_SHAPES, chargeCloud } from "../../validation/charge-clouds.ts";
import { latticeCloud } from "../../validation/smooth-clouds.ts";
import { fieldError } from "../support/pair-sum.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
afterAll(() => engine.close());

function solve(cloud, options, targets = cloud.position, factory = multipoleSolver) {
  const fields = zeroFields(arena, targets[0].length, false);
  factory(engine, arena, options)(cloud, targets, fields);
  return fields;
}

function error(cloud, options, targets = cloud.position) {
  const exact = solve(cloud, options, targets, directSolver as never).electric.flatMap((values) => [...values]);
  const found = solve(cloud, options, targets).electric.flatMap((values) => [...values]);
  const difference = Math.hypot(...found.map((value, i) => value - exact[i]));
  return difference === 0 ? 0 : difference / Math.hypot(...exact);
}

const cloudOf = (points) => ({
  position: vectorsOf((axis) => arena.doubles(points.map((point) => point[axis]))),
  charge: arena.doubles(points.map(() => 1e-12)),
});

test.each(CLOUD_SHAPES)("the tolerance holds for a %s cloud of both signs", (shape) => {
  const cloud = chargeCloud(arena, shape, 1500, { bothSigns: true });
  for (const tolerance of [1e-3, 1e-6]) expect(error(cloud, { tolerance, leafSize: 30 })).toBeLessThan(tolerance);
});

test("the tolerance holds where fields cancel: in rock salt, and far from it", () => {
  const salt = latticeCloud(arena, "uniform", 2000, true);
  expect(error(salt, { tolerance: 1e-4, leafSize: 30 })).toBeLessThan(1e-4);
  const far = vectorsOf((axis) => chargeCloud(arena, "uniform", 300).position[axis].map((x) => x + 9));
  const targets = vectorsOf((axis) => arena.doubles(far[axis]));
  expect(error(salt, { tolerance: 1e-4 }, targets)).toBeLessThan(1e-4);
});

test("the error against the plain sum falls with the order and with the separation", () => {
  const cloud = chargeCloud(arena, "gaussian", 1000);
  const at = (order, separation) =>
    fieldError(cloud, cloud.position, solve(cloud, { order, separation, leafSize: 20 }), 5);
  expect(at(5, 1)).toBeLessThan(5e-4);
  expect(at(10, 1)).toBeLessThan(at(5, 1) / 50);
  expect(at(5, 2)).toBeLessThan(at(5, 1) / 5);
});

test("any few points, however they coincide, at any scale and place, give the direct sum", () => {
  const coordinate = fc.oneof(
    fc.integer({ min: -2, max: 2 }),
    fc.integer({ min: -1e6, max: 1e6 }).map((i) => i / 1e9),
  );
  const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), { maxLength: 60, size: "max" });
  const property = fc.property(
    points,
    fc.option(points),
    fc.constantFrom(1e-9, 1, 1e3),
    fc.constantFrom(0, 1e5),
    fc.constantFrom({ tolerance: 1e-4 }, { tolerance: 1e-7 }, { tolerance: 1e-4, order: 16 }),
    fc.integer({ min: 2, max: 12 }),
    (sources, targets, scale, offset, options, leafSize) => {
      const placed = (all) => cloudOf(all.map((point) => point.map((x) => scale * (x + offset))));
      const cloud = placed(sources);
      const at = targets ? placed(targets).position : cloud.position;
      expect(error(cloud, { ...options, leafSize }, at)).toBeLessThan(options.tolerance);
    },
  );
  fc.assert(property, { seed: 2013, numRuns: 60 });
});

test("a crowd at one point acts as one charge", () => {
  const crowd = cloudOf([[2, 0, 0], ...Array.from({ length: 50_000 }, () => [0, 0, 0])]);
  const [x] = solve(crowd, {}).electric;
  expect(x[0] / x[1]).toBeCloseTo(-50_000, -1);
  expect(fieldError(crowd, crowd.position, solve(crowd, {}), 25_000)).toBeLessThan(1e-4);
});

test("a near collision keeps its digits in single precision", () => {
  const cloud = chargeCloud(arena, "uniform", 600);
  for (const values of cloud.position) values[1] = values[0] + 1e-9;
  expect(error(cloud, { tolerance: 1e-4 })).toBeLessThan(1e-10);
});

test.each(["clamp", "gaussian"])("a %s core gives the direct sum, also if it is larger than a leaf", (core) => {
  const cloud = chargeCloud(arena, "uniform", 700);
  for (const coreRadius of [0.02, 0.3])
    expect(error(cloud, { tolerance: 1e-5, leafSize: 8, coreRadius, core })).toBeLessThan(1e-5);
});

test("a core of a thousandth of the spacing tames a near collision and nothing else", () => {
  const cloud = chargeCloud(arena, "uniform", 1000);
  for (const values of cloud.position) values[1] = values[0];
  cloud.position[0][1] += 1e-5;
  const [bare, tamed] = [0, "spacing"].map((coreRadius) => solve(cloud, { coreRadius }).electric[0]);
  const coreRadius = 1e-5 * Math.cbrt(bare[1] / tamed[1]);
  expect(Math.abs(coreRadius / 1e-4 - 1)).toBeLessThan(0.15);
  expect(tamed[2] / bare[2]).toBeCloseTo(1, 6);
});

test("threads do not change a bit", async () => {
  const other = await Engine.create({ threads: 3 });
  const own = other.arena();
  const cloud = chargeCloud(own, "gaussian", 3000);
  const fields = zeroFields(own, 3000, false);
  multipoleSolver(other, own, { leafSize: 30 })(cloud, cloud.position, fields);
  other.close();
  expect([...fields.electric[0]]).toEqual([
    ...solve(chargeCloud(arena, "gaussian", 3000), { leafSize: 30 }).electric[0],
  ]);
});

test("bad options and positions are refused by name", () => {
  const cloud = cloudOf([
    [0, 0, 0],
    [1, Number.NaN, 0],
  ]);
  expect(() => solve(cloud, {})).toThrow("position of particle 2");
  expect(() => solve(cloud, { tolerance: 0 })).toThrow("tolerance");
  expect(() => solve(cloud, { order: 99 })).toThrow("order");
  expect(() => solve(cloud, { coreRadius: -1 })).toThrow("core radius");
});
