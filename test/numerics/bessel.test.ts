import fc from "fast-check";
import { expect, test } from "vitest";
import { besselJ, besselZeros, ladderI, ladderK, radialDecay } from "../../src/numerics/bessel.ts";

const logarithmic = (low, high) => fc.integer({ min: 1000 * low, max: 1000 * high }).map((n) => 10 ** (n / 1000));

test("Jn equals Bessel's integral", () => {
  fc.assert(
    fc.property(fc.nat(200), logarithmic(-3, 2.5), (order, x) => {
      let sum = 0;
      for (let j = 0.5; j < 1024; j++)
        sum += Math.cos((order * j * Math.PI) / 1024 - x * Math.sin((j * Math.PI) / 1024));
      expect(Math.abs(besselJ(order, x) - sum / 1024)).toBeLessThan(2e-14);
    }),
  );
  expect([besselJ(0, 0), besselJ(3, 0)]).toEqual([1, 0]);
});

test("the zeros of Jn are zeros, and interlace with those of the next order", () => {
  expect(besselZeros(0, 1)[0]).toBeCloseTo(2.404825557695773, 14);
  for (const order of [0, 1, 2, 17, 150]) {
    const [zeros, next] = [besselZeros(order, 41), besselZeros(order + 1, 40)];
    for (const zero of zeros) expect(Math.abs(besselJ(order, zero))).toBeLessThan(1e-14);
    expect(next.every((zero, i) => zeros[i] < zero && zero < zeros[i + 1])).toBe(true);
  }
});

test("I and K keep their Wronskian at every order", () => {
  fc.assert(
    fc.property(logarithmic(-10, 5), (x) => {
      const [i, k] = [ladderI(60, x), ladderK(60, x)];
      for (let m = 0, product = i.scaled * k.scaled; m < 60; product *= i.steps[m] * k.steps[m], m++)
        expect(Math.abs(x * product * (i.steps[m] + k.steps[m]) - 1)).toBeLessThan(3e-14);
    }),
  );
});

test("a harmonic decays as a power of r when its wavenumber is small", () => {
  for (const k of [0, 1e-9]) {
    for (const [from, to] of [
      [1, 2],
      [2, 1],
    ])
      expect(radialDecay(4, k, from, to)[3]).toBeCloseTo(1 / 8, 14);
  }
});
