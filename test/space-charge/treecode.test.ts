import fc from "fast-check";
import { expect, test } from "vitest";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { treecodeSolver } from "../../src/space-charge/n-body/treecode/solver.ts";
import { chargeCloud } from "../../validation/charge-clouds.ts";
import { difference, moving, plasmaBunch } from "../../validation/kan-2022-treecode/beams.ts";
import { quietCloud } from "../../validation/smooth-clouds.ts";
import { testEngine } from "../support/numbers.ts";
import { fieldError } from "../support/pair-sum.ts";

const engine = await testEngine(1);
const twoThreads = await testEngine(2);
const arena = engine.arena();

function solve(sources, options, targets = sources.position, on = engine) {
  const fields = zeroFields(on.arena(), targets[0].length, sources.momentum !== undefined);
  const calls = treecodeSolver(on, arena, options)(sources, targets, fields);
  const stride = Math.ceil(targets[0].length / 60);
  return { fields, calls, error: () => fieldError(sources, targets, fields, stride, options.coreRadius) };
}

const mapped = (cloud, place) => ({
  ...cloud,
  position: vectorsOf((axis) => arena.doubles(cloud.position[axis].map((x, i) => place(x, axis, i)))),
});
const cube = chargeCloud(arena, "uniform", 3001);
const few = chargeCloud(arena, "uniform", 300).position;

test("stretching mends the paper's baseline, and equals the rest frame at one momentum", () => {
  const beam = moving(arena, cube, [0, 0, 50]);
  const [stretched, rest, baseline] = ["stretched", "rest", "unstretched"].map((frame) =>
    solve(beam, { frame, degree: 4, leafSize: 32 }, few),
  );
  expect(stretched.error()).toBeLessThan(5e-5);
  expect(baseline.error()).toBeGreaterThan(100 * stretched.error());
  expect(difference(stretched.fields, rest.fields)).toBeLessThan(1e-9);
});

test("under momentum spread the rest frame errs more, and a tolerance goes below the floor of both", () => {
  const beam = moving(arena, cube, [0, 0, 50], [0, 0, 5]);
  const floor = solve(beam, { degree: 4 }, few).error();
  expect(solve(beam, { frame: "rest" }, few).error()).toBeGreaterThan(5 * floor);
  const { error, calls } = solve(beam, { tolerance: floor / 30 }, few);
  expect(error()).toBeLessThan(floor / 30);
  expect(calls).toBeLessThan(2000);
});

test("the tolerance holds at any scale, place and momentum, with fewer calls than the direct sum", () => {
  const component = fc.integer({ min: -30, max: 30 });
  const cases = fc.record({
    shape: fc.constantFrom("uniform", "clustered", "pancake", "needle"),
    bothSigns: fc.boolean(),
    momentum: fc.tuple(component, component, component),
    scale: fc.constantFrom(1e-9, 1, 1e3),
    tolerance: fc.constantFrom(1e-3, 1e-4),
  });
  const holds = ({ shape, bothSigns, momentum, scale, tolerance }) => {
    const cloud = mapped(quietCloud(arena, shape, 2000, bothSigns), (x) => scale * (x + 1e5));
    const { error, calls } = solve(moving(arena, cloud, momentum), { tolerance });
    expect(error()).toBeLessThan(tolerance);
    expect(calls).toBeLessThan(2000);
  };
  fc.assert(fc.property(cases, holds), { numRuns: 10 });
});

test.each([{ tolerance: 1e-6 }, { degree: 7, leafSize: 16 }])("%o sums with the core of the direct sum", (options) => {
  const beam = moving(arena, cube, [1, 0, 2]);
  expect(solve(beam, { ...options, coreRadius: 0.5 }, few).error()).toBeLessThan(1e-6);
});

test.each([
  ["a line", (x, axis) => (axis === 2 ? x : 0)],
  ["a plane", (x, axis) => (axis === 0 ? 1 : x)],
  ["a lattice of coincident particles", (x) => Math.floor(3 * x)],
  ["a clump and one far particle", (x, _axis, i) => (i === 7 ? 1e6 : x)],
])("%s", (_name, place) => {
  const cloud = mapped(chargeCloud(arena, "uniform", 1001), place);
  expect(solve(cloud, { tolerance: 1e-6 }).error()).toBeLessThan(1e-6);
  expect(solve(moving(arena, cloud, [0, 0, 3]), { degree: 5, leafSize: 1 }).error()).toBeLessThan(1e-4);
});

test.each([0, 1, 2, 300])("%i particles in one place feel nothing", (count) => {
  const cloud = mapped(chargeCloud(arena, "uniform", count), () => 2);
  for (const options of [{}, { degree: 2 }]) {
    const { electric, magnetic } = solve(moving(arena, cloud, [1, 2, 3], [1, 1, 1]), options).fields;
    expect([...electric, ...magnetic].flatMap((values) => [...values])).toEqual(Array(6 * count).fill(0));
  }
});

test("threads change no bit of the fields of a plasma accelerator's bunch", () => {
  const [one, two] = [engine, twoThreads].map((on) => {
    const bunch = plasmaBunch(on.arena(), 2000);
    return solve(bunch, { tolerance: 1e-2 }, bunch.position, on);
  });
  expect(one.error()).toBeLessThan(1e-2);
  expect(difference(one.fields, two.fields)).toBe(0);
});

test.each([
  [{ tolerance: 0 }, /tolerance must lie between/],
  [{ degree: 2.5 }, /degree must be a whole number/],
  [{ opening: 1 }, /opening must lie between/],
  [{ leafSize: 0 }, /leaf size/],
  [{ coreRadius: Number.NaN }, /core radius/],
  [{ tolerance: 1e-3, frame: "rest" as const }, /only in the stretched frame/],
])("%o is refused", (options, message) => {
  expect(() => treecodeSolver(engine, arena, options)).toThrow(message);
});
