import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { csrField } from "../../src/wakes/csr.ts";
import { integrate, noise, relativeError } from "../support/numbers.ts";
import { gaussian, thinned } from "./bunches.ts";

const sigma = 50e-6;
const radius = 1.5;
const { at, slope } = gaussian(sigma, 2);
const decades = (from, to) => fc.double({ min: from, max: to, noNaN: true }).map((exponent) => 10 ** exponent);

/** Saldin's ultra-relativistic field at an angle φ into the bend. Sources beyond 12σ carry no charge. */
function entering(z, phi) {
  const slip = (radius * phi ** 3) / 24;
  const steady = integrate((t) => 3 * t * slope(z - t ** 3), 0, Math.cbrt(Math.min(slip, 12 * sigma)));
  return ((-2 * COULOMB) / Math.cbrt(3 * radius ** 2)) * (steady + (at(z - slip) - at(z - 4 * slip)) / Math.cbrt(slip));
}

/** Stupakov and Emma's field x·R past a bend of angle φ. */
function leaving(z, phi, x) {
  const slip = (psi) => (radius * psi ** 3 * (psi + 4 * x)) / (24 * (psi + x));
  const rate = (psi) => (radius / 8) * ((psi * (psi + 2 * x)) / (psi + x)) ** 2;
  const inside = integrate((psi) => (slope(z - slip(psi)) * rate(psi)) / (psi + 2 * x), 0, phi);
  const ends = (at(z - slip(phi)) - at(z - (radius * phi ** 2 * (phi + 3 * x)) / 6)) / (phi + 2 * x);
  return ((-4 * COULOMB) / radius) * (inside + ends);
}

function error(nodes, gamma, length, centre, exact) {
  const { density, spacing, z } = gaussian(sigma, nodes);
  const field = csrField(density, spacing, { radius, gamma, length }, centre + z[0]);
  return relativeError(thinned(field), thinned(z).map(exact));
}

describe("in the steady state", () => {
  test("the field is within 1 % of the ultra-relativistic formula, and converges with order 5/3", () => {
    const errors = [65, 129, 257, 513].map((nodes) => error(nodes, 1e6, 2, 1.5, (z) => entering(z, 1)));
    expect(errors[0]).toBeLessThan(0.01);
    for (let i = 1; i < 4; i++) expect(Math.log2(errors[i - 1] / errors[i])).toBeCloseTo(5 / 3, 0.5);
  });

  test("the order is 2 once cells are shorter than R/γ³", () => {
    const gamma = 40;
    const exact = (z) => {
      const slip = (v) => (radius / gamma ** 3) * (v / 2 + v ** 3 / 24);
      const byParts = (v) => (-v * (v * v + 8) * slope(z - slip(v))) / (2 * (v * v + 12));
      return (COULOMB / gamma ** 2) * integrate(byParts, 0, 12);
    };
    const [coarse, fine] = [257, 513].map((nodes) => error(nodes, gamma, 2, 1.5, exact));
    expect(fine).toBeLessThan(1e-3);
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
  });
});

test.each([0.04, 0.08, 0.12, 0.2])("%f rad into the bend, the field is Saldin's", (phi) => {
  expect(error(513, 1e6, 1, radius * phi, (z) => entering(z, phi + z / radius))).toBeLessThan(0.01);
});

test.each([
  [0.05, 0.01],
  [0.1, 0.01],
  [0.1, 0.1],
  [0.2, 1],
])("after a bend of %f rad, at %f radii, the field is Stupakov and Emma's", (phi, x) => {
  expect(error(257, 1e6, radius * phi, radius * (phi + x), (z) => leaving(z, phi, x + z / radius))).toBeLessThan(0.01);
});

/** The textbook form of I(u), with its roots by bisection. It cancels unless all arguments are near 1. */
function plainIntegral(u, phi, x) {
  if (u <= x / 2) return 0;
  const parts = (path) => [Math.min(path, phi), Math.max(path - phi, 0)];
  let [low, high] = [0, 2 * u];
  for (let i = 0; i < 70; i++) {
    const path = (low + high) / 2;
    const [psi, y] = parts(path);
    const slip = (path + x) / 2 + (psi ** 2 * (psi ** 2 + 4 * psi * (x + y) + 12 * x * y)) / (24 * (path + x));
    [low, high] = slip < u ? [path, high] : [low, path];
  }
  const [psi] = parts(low);
  const d = psi * x + psi ** 2 / 2;
  return 1 / u - (2 * (low + x + psi * d)) / ((low + x) ** 2 + d * d);
}

test("at any energy the field is the sum over cells of the integrated wake", () => {
  const position = fc.double({ min: -0.5, max: 3, noNaN: true });
  fc.assert(
    fc.property(decades(0.5, 1.5), decades(-1, 0.7), position, fc.nat(), (gamma, cell, tail, seed) => {
      const density = noise(6, seed);
      const spacing = cell / gamma ** 3;
      const expected = density.map((_, i) => {
        const path = tail + i * spacing;
        const integral = (cells) =>
          plainIntegral(cell * cells, gamma * Math.min(path, 1), gamma * Math.max(path - 1, 0));
        if (i === 0 || path <= 0) return 0;
        // I has a kink where the source leaves the bend, and another where it enters.
        const [phi, x] = [gamma * Math.min(path, 1), gamma * Math.max(path - 1, 0)];
        const kinks = [x / 2, (phi + x) / 2 + (phi ** 3 * (phi + 4 * x)) / (24 * (phi + x))].map((u) => u / cell);
        let sum = density[0] * integral(i);
        for (let k = 0; k < i; k++) {
          const marks = [k, ...kinks.filter((at) => at > k && at < k + 1), k + 1];
          // I changes fastest just after a mark, so the quadrature crowds there.
          const over = (from, to) =>
            integrate((t) => 3 * t * t * (to - from) * integral(from + (to - from) * t ** 3), 0, 1, 60);
          const mean = marks.slice(1).reduce((total, to, n) => total + over(marks[n], to), 0);
          sum += mean * (density[i - k] - density[i - k - 1]);
        }
        return sum;
      });
      const field = csrField(density, spacing, { radius: 1, gamma, length: 1 }, tail);
      for (const [i, value] of field.entries()) expect(value / (COULOMB * gamma)).toBeCloseTo(expected[i], 10);
    }),
  );
});

test("very short and very long distances lose no digits", () => {
  const flat = Float64Array.of(1, 1);
  const scaled = (u, phi) => csrField(flat, u, { radius: 1, gamma: 1, length: phi }, phi - u)[1] / COULOMB;
  expect(scaled(1e-30, 1) / 1e-30).toBeCloseTo(-4 / 3, 12);
  expect(scaled(2 ** 40, 2 ** 20) * Math.cbrt(24 * 2 ** 40)).toBeCloseTo(-4, 7);
  // Far before the bend, I tends to −5φ³/(12u²).
  expect(scaled(2 ** 40, 1) * 2 ** 80).toBeCloseTo(-5 / 12, 9);
});

test("a flat bunch's field stays within the range of I, at any scale", () => {
  const wide = decades(-30, 12);
  fc.assert(
    fc.property(decades(0, 9), wide, wide, wide, wide, fc.boolean(), (gamma, radius, length, spacing, tail, past) => {
      const field = csrField(
        new Float64Array(9).fill(1),
        spacing,
        { radius, gamma, length },
        past ? length + tail : tail,
      );
      for (const value of field) {
        expect(value).toBeLessThanOrEqual(0);
        expect(value).toBeGreaterThan((-2 * COULOMB * gamma) / radius);
      }
    }),
    { numRuns: 2000 },
  );
});

test("the field is continuous at both faces, and zero before the bend and without one", () => {
  const { density, spacing } = gaussian(sigma, 33);
  const bend = { radius, gamma: 200, length: 0.2 };
  const middle = (position) => csrField(density, spacing, bend, position - 16 * spacing)[16];
  expect(middle(0.2 + 1e-10) / middle(0.2 - 1e-10)).toBeCloseTo(1, 5);
  expect(Math.abs(middle(1e-8) / middle(0.2))).toBeLessThan(1e-10);
  const none = new Float64Array(33);
  expect(csrField(density, spacing, bend, -1)).toEqual(none);
  expect(csrField(density, spacing, { ...bend, radius: Infinity }, 0.1)).toEqual(none);
  expect(csrField(density, spacing, { ...bend, length: 0 }, 0.1)).toEqual(none);
});

test("bad arguments are refused with their cause", () => {
  const flat = Float64Array.of(1, 1);
  const bend = { radius, gamma: 200, length: 0.2 };
  expect(() => csrField(flat, 0, bend, 0)).toThrow(InputError);
  expect(() => csrField(Float64Array.of(1, NaN), 1, bend, 0)).toThrow("lineDensity[1] must be a finite number");
  expect(() => csrField(new Float64Array(40_000), 1, bend, 0)).toThrow("at most 32768");
  expect(() => csrField(flat, 1, { ...bend, radius: -1 }, 0)).toThrow("bend.radius must be positive, found -1");
  expect(() => csrField(flat, 1, { ...bend, gamma: 0.5 }, 0)).toThrow("bend.gamma");
  expect(() => csrField(flat, 1, { ...bend, length: NaN }, 0)).toThrow("bend.length");
  expect(() => csrField(flat, 1, bend, NaN)).toThrow("tailPosition");
  expect(() => csrField(flat, 1, { ...bend, gamma: 1e200 }, 0)).toThrow("beyond the range");
});
