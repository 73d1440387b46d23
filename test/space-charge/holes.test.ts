import fc from "fast-check";
import { expect, test } from "vitest";
import { COULOMB } from "../../src/numerics/constants.ts";
import { Holes, ringField, spotOf } from "../../src/space-charge/n-body/holes.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });

test("a ring's field is the sum over its points", () => {
  const property = fc.property(between(0, 5), between(0.1, 3), (r, z) => {
    const sums = [0, 0, 0];
    for (let i = 0; i < 512; i++) {
      const cosine = Math.cos((2 * Math.PI * i) / 512);
      const d = Math.sqrt(r * r + 1 - 2 * r * cosine + z * z);
      for (const [j, term] of [1 / d, (r - cosine) / d ** 3, z / d ** 3].entries()) sums[j] += term / 512;
    }
    for (const [j, value] of ringField(1, r, z).entries()) expect(value).toBeCloseTo(sums[j], 11);
  });
  fc.assert(property, { seed: 1 });
});

test("near the axis a ring's radial field keeps the digits of its series", () => {
  const z = 0.4;
  const slope = (2 * z * z - 1) / (2 * (1 + z * z) ** 2.5);
  for (const r of [1e-7, 1e-12, 1e-100]) expect(ringField(1, r, z)[1] / r / slope).toBeCloseTo(1, 12);
  expect(ringField(1, 0, z)[1]).toBe(0);
});

test("the holes of an even disc give its field at the surface, in the table and beyond it", () => {
  const [count, radius, centre] = [4000, 1e-4, 3e-3];
  const spiral = (wave, offset) =>
    Float64Array.from(
      { length: count },
      (_, i) => offset + radius * Math.sqrt((i + 0.5) / count) * wave(2.39996323 * i),
    );
  const holes = new Holes(spotOf(spiral(Math.cos, centre), spiral(Math.sin, 0), new Float64Array(count).fill(-1)));
  const fieldAt = (r, z) => {
    const electric = [0, 1, 2].map(() => new Float64Array(1));
    const place = [centre + 0.6 * r * radius, 0.8 * r * radius, z * radius].map((value) => Float64Array.of(value));
    holes.addField(radius ** 2 / COULOMB, place, electric);
    return [0.6 * electric[0][0] + 0.8 * electric[1][0], electric[2][0]];
  };
  for (const z of [0, 0.005, 0.11, 1, 1.99, 2.01, 50])
    expect(fieldAt(0, z)[1] / (2 * (1 - z / Math.hypot(1, z)))).toBeCloseTo(1, 2);
  expect(fieldAt(0.5, -0.1)).toEqual(fieldAt(0.5, 0));
  // In the plane, the disc's potential is 4E(r)/π.
  expect(fieldAt(0.1, 0)[0] / (0.1 + (3 / 8) * 0.1 ** 3)).toBeCloseTo(1, 1);
  for (const [r, z] of [
    [0.55, 0.25],
    [1.5, 0.03],
    [2.01, 0],
    [1.5, 2.5],
  ]) {
    const sums = [0, 0];
    for (let i = 0.5; i < 500; i++)
      for (const j of [0, 1]) sums[j] += ((2 * i) / 500 ** 2) * ringField(i / 500, r, z)[j + 1];
    const [radial, axial] = fieldAt(r, z);
    expect(Math.hypot(radial - sums[0], axial - sums[1]) / Math.hypot(...sums)).toBeLessThan(1e-3);
  }
});

test("a spot holds all the charge, however its particles lie", () => {
  const point = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -3, max: 3 }), fc.nat(2));
  const property = fc.property(fc.array(point, { minLength: 1, maxLength: 40 }), (points) => {
    const { shares } = spotOf(...[0, 1, 2].map((j) => Float64Array.from(points, (each) => each[j])));
    expect(Math.min(...shares)).toBeGreaterThan(-1e-12);
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
  });
  fc.assert(property, { seed: 1 });
});
