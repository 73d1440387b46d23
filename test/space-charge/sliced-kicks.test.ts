import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { ringSpaceCharge } from "../../src/formats/study/schema/ring-space-charge.ts";
import { Random } from "../../src/numerics/random.ts";
import { GaussianKick } from "../../src/space-charge/symplectic/sliced/gaussian-kick.ts";
import { SlicedKick } from "../../src/space-charge/symplectic/sliced/grid-kick.ts";
import { Profiler } from "../../src/space-charge/symplectic/sliced/profile.ts";
import { planKick } from "../../src/study/stages/ring/kicks.ts";
import { passes } from "../../validation/check.ts";
import * as gaussian from "../../validation/qiang-2025-symplectic-2.5d/gaussian.ts";
import * as kicks from "../../validation/qiang-2025-symplectic-2.5d/kicks.ts";
import * as planes from "../../validation/qiang-2025-symplectic-2.5d/planes.ts";
import { beamAt, errorOfPeak, fieldsOn, MM } from "../../validation/qiang-2025-symplectic-2.5d/probes.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const bench = { engine, arena };
afterAll(() => engine.close());

function cloud(count, place = (x, y, z) => [x, y, z]) {
  const random = new Random(7);
  return Array.from({ length: count }, () => place(...[0, 1, 2].map(() => MM * random.normal())));
}
const refuse = (key, message) => {
  throw new Error(`${key} ${message}`);
};
const plan = (spec, coasting = false) => planKick(ringSpaceCharge.parse(spec), { refinement: 1, coasting, refuse });
const BOX = { width: 0.012, height: 0.012 };
const MODELS = [
  { model: "gaussian" },
  { model: "gaussian-3d" },
  { model: "sliced", boundary: "open", ...BOX },
  { model: "sliced", boundary: "rectangular", ...BOX },
  { model: "sliced", boundary: "round", radius: 0.006 },
];

test.each([
  ["the transverse field", gaussian.transverseChecks],
  ["the reference length", gaussian.referenceLengthChecks],
  ["the 3D field", gaussian.wholeChecks],
  ["the curvature", gaussian.curvatureChecks],
  ["the Gaussian kicks' Jacobians", gaussian.gaussianJacobians],
  ["open space", planes.openChecks],
  ["the longitudinal correction", kicks.correctionChecks],
  ["the grid kicks' Jacobians", kicks.gridJacobians],
])("%s: the paper's tests pass", (_, checks) => {
  expect(checks(bench).filter((check) => !passes(check))).toEqual([]);
});

test("the transverse field obeys Gauss's law at any flatness", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(within(-3, 3), within(-6, 6), within(-6, 6), (power, u, v) => {
    const size = [MM * 10 ** power, MM];
    const [x, y, dx, dy] = [u * size[0], v * size[1], 1e-4 * size[0], 1e-4 * size[1]];
    const field = (atX, atY) => gaussian.across(bench, { size }, atX, atY);
    const divergence =
      (field(x + dx, y)[1] - field(x - dx, y)[1]) / (2 * dx) + (field(x, y + dy)[2] - field(x, y - dy)[2]) / (2 * dy);
    expect((divergence * size[0] * size[1]) / 2).toBeCloseTo(Math.exp(-(u * u + v * v) / 2), 6);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each(MODELS)("$model $boundary gives a sampled beam the field of a Gaussian, bunched or coasting", (spec) => {
  const points = cloud(10001);
  const across = (fields) => fields.flatMap((field) => field.slice(0, 2));
  const bunched = beamAt(bench, points, 1000);
  const found = across(fieldsOn(plan(spec).build(engine, arena, bunched), bunched));
  // The noise of 10 000 particles, at the worst of them.
  expect(errorOfPeak(found, across(gaussian.frozen(bench, {}, points, 1000)))).toBeLessThan(0.07);
  const coasting = { ...beamAt(bench, points, 1000), coastingLength: 2 };
  const fields = fieldsOn(plan(spec, true).build(engine, arena, coasting), coasting);
  const perRadius = (x, y) => -Math.expm1(-(x * x + y * y) / (2 * MM * MM)) / (x * x + y * y);
  const exact = points.flatMap(([x, y]) => [x * perRadius(x, y), y * perRadius(x, y)]);
  expect(errorOfPeak(across(fields), exact)).toBeLessThan(0.07);
  expect(fields.every(([, , ez]) => ez === 0)).toBe(true);
});

test.each(MODELS)("frozen, $model $boundary keeps the field of the beam that entered", (spec) => {
  const points = cloud(201);
  const moved = points.map((point, i) => (i === 0 ? point : point.map((at) => 0.5 * at)));
  const change = (frozen) => {
    const kick = plan({ ...spec, frozen }).build(engine, arena, beamAt(bench, points, 10));
    const [before, after] = [points, moved].map((each) => fieldsOn(kick, beamAt(bench, each, 10))[0]);
    return errorOfPeak(after, before);
  };
  expect(change(true)).toBe(0);
  expect(change(false)).toBeGreaterThan(0.1);
});

test("a Gaussian kick follows the centroid", () => {
  const shifted = cloud(101, (x, y, z) => [x + 0.1, y - 0.2, z + 0.3]);
  for (const exact of [false, true]) {
    const kick = new GaussianKick(engine, arena, { exact, gaussians: 2 });
    const [here, there] = [cloud(101), shifted].map((points) => fieldsOn(kick, beamAt(bench, points, 10)).flat());
    expect(errorOfPeak(there, here)).toBeLessThan(1e-9);
  }
});

test("the fit finds the two humps of a line density", () => {
  const points = cloud(20000).map(([x, y, z], i) => [x, y, i % 4 ? z + 2 * MM : 0.5 * z - 3 * MM]);
  const { wavelets } = new Profiler(engine, arena, { gaussians: 2 }).measure(beamAt(bench, points, 10));
  const found = wavelets.flatMap(({ share, centre, size }) => [share, centre / MM, size / MM]);
  for (const [i, value] of [0.25, -3, 0.5, 0.75, 2, 1].entries()) expect(found[i]).toBeCloseTo(value, 1);
});

test("with fixed longitudinal modes, each of two particles pushes the other symmetrically", () => {
  const options = { boundary: "round", radius: 0.006, grid: 17, gaussians: [{ share: 1, centre: 0, size: MM }] };
  const asymmetry = (longitudinalModes) => {
    const kick = new SlicedKick(engine, arena, { ...options, longitudinalModes });
    const fields = (dx, dz) =>
      fieldsOn(
        kick,
        beamAt(
          bench,
          [
            [MM + dx, 0, 0.2 * MM],
            [-MM, MM, MM + dz],
          ],
          10,
        ),
      );
    const d = 1e-8;
    return Math.abs((fields(0, d)[0][0] - fields(0, -d)[0][0]) / (fields(d, 0)[1][2] - fields(-d, 0)[1][2]) - 1);
  };
  expect(asymmetry(4)).toBeLessThan(1e-7);
  expect(asymmetry(undefined)).toBeGreaterThan(0.5);
});

test.each(MODELS.slice(2))("$boundary: particles outside are counted, give no field and get no kick", (spec) => {
  const gaussians = [{ share: 1, centre: 0, size: MM }];
  const open = spec.boundary === "open" ? { referenceLength: 1 } : {};
  const kick = new SlicedKick(engine, arena, { ...spec, ...open, gaussians, grid: 17 });
  const inside = cloud(8);
  const strays = [[0.007, 0, 0], [0, -1e9, 0], spec.radius ? [0.005, 0.005, 0] : [-0.0061, 0, 0]];
  const alone = fieldsOn(kick, beamAt(bench, inside, 10)).flat();
  const together = fieldsOn(kick, beamAt(bench, [...inside, ...strays], 10)).flat();
  expect(kick.outside).toBe(3);
  expect(
    errorOfPeak(
      together.slice(0, 24),
      alone.map((field) => (field * 8) / 11),
    ),
  ).toBeLessThan(1e-12);
  expect(together.slice(24)).toEqual(Array(9).fill(0));
});

test.each([
  [{ boundary: "round" }, /needs `radius`/],
  [{ boundary: "round", radius: 1, width: 1 }, /width has no meaning/],
  [{ boundary: "round", radius: 1, mesh: [33, 65] }, /square mesh/],
  [{ boundary: "round", radius: 1, modes: [40, 4] }, /cannot hold/],
  [{ boundary: "round", radius: 1, referenceLength: 1 }, /no reference length/],
  [{ boundary: "round", radius: 1, curvature: 2 }, /bending radius/],
  [{ boundary: "open", ...BOX, corrections: 1 }, /need a pipe/],
  [{ boundary: "open", ...BOX, gaussians: 2, longitudinalModes: 2 }, /not both/],
])("%o is refused before anything runs", (spec, message) => {
  expect(() => plan({ model: "sliced", ...spec })).toThrow(message);
});

test("a bunch too short for the corrections, or with no extent, stops the run", () => {
  const kick = new SlicedKick(engine, arena, { boundary: "rectangular", ...BOX, grid: 17, corrections: 1 });
  expect(() => kick.apply(beamAt(bench, cloud(50), 2), 1)).toThrow(/corrections diverge/);
  const sheet = beamAt(
    bench,
    cloud(50, (x, _, z) => [x, 0, z]),
    2,
  );
  expect(() => new GaussianKick(engine, arena).apply(sheet, 1)).toThrow(/no finite extent in y/);
});
