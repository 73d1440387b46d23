import { expect, test } from "vitest";
import { revolveSlab } from "../../src/particles.ts";

const COUNT = 2000;
const filled = (value) => Float64Array.from({ length: COUNT }, (_, i) => value(i));
const across = filled((i) => 6e-6 * ((2 * i + 1) / COUNT - 1));
const zeros = filled(() => 0);
/** A diverging slab, 12 µm wide, of 1 mC/m in all. */
const slab = {
  species: { mass: 510998.95069, charge: -1 },
  ...{ x: zeros, px: zeros, y: across, py: across.map((y) => 1e3 * y), z: zeros, pz: filled(() => 10), t: zeros },
  weight: filled(() => 1e-3 / COUNT),
  status: new Int32Array(COUNT).fill(1),
};

test("a uniform slab becomes a uniform disc of its density, with its momenta turned too", () => {
  const { x, y, px, py, weight } = revolveSlab(slab, { across: "y", particles: 5000 });
  const mean = (value) => x.reduce((total, _, i) => total + value(i), 0) / x.length;
  expect((5000 * weight[0]) / ((1e-3 / 12e-6) * Math.PI * 36e-12)).toBeCloseTo(1, 10);
  expect(mean((i) => x[i] ** 2 + y[i] ** 2) / 18e-12).toBeCloseTo(1, 3);
  expect(mean((i) => x[i] ** 2) / 9e-12).toBeCloseTo(1, 1);
  expect(mean((i) => Math.hypot(px[i] - 1e3 * x[i], py[i] - 1e3 * y[i]))).toBeLessThan(1e-15);
});

test("the wrong coordinate, and a slab on the axis, are refused", () => {
  expect(() => revolveSlab(slab, { across: "x" })).toThrow(/has one y/);
  expect(() => revolveSlab({ ...slab, y: zeros }, { across: "y" })).toThrow(/no volume/);
});
