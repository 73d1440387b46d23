import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { BINARY, bodyCase, errorsOf, gaussianCase, SPHERE, SPHEROID } from "../../validation/budiardja-2011-pspfft.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

test.each([
  ["sphere", SPHERE, "volume fraction", 4.88e-4, 2.242e-4],
  ["spheroid", SPHEROID, "volume fraction", 5.213e-4, 2.755e-4],
  ["binary", BINARY, "in or out", 3.166e-3, 2.993e-3],
])("the %s has the errors of an independent solver", (_, body, filling, point, integrated) => {
  const problem = bodyCase(body, filling, 48);
  expect(Math.abs(errorsOf(engine, problem, "point").l1 / point - 1)).toBeLessThan(0.01);
  expect(Math.abs(errorsOf(engine, problem, "integrated").l1 / integrated - 1)).toBeLessThan(0.01);
});

test.each(["point", "integrated"])("the sphere converges at second order with the %s kernel", (kernel) => {
  const [coarse, fine] = [24, 48].map((n) => errorsOf(engine, bodyCase(SPHERE, "volume fraction", n), kernel).l1);
  expect(Math.abs(Math.log2(coarse / fine) - 2)).toBeLessThan(0.1);
});

test("in a long box the integrated kernel holds, and the point kernel does not", () => {
  const problem = gaussianCase(0.06, 10, 48);
  expect(Math.abs(errorsOf(engine, problem, "point").max / 0.167 - 1)).toBeLessThan(0.02);
  expect(Math.abs(errorsOf(engine, problem, "integrated").max / 3.9e-3 - 1)).toBeLessThan(0.02);
});

test.each([
  [1, 0.05],
  [10, 0.06],
])("the spectral kernel gives a Gaussian to rounding in a box of 1×1×%d", (aspect, sigma) => {
  expect(errorsOf(engine, gaussianCase(sigma, aspect, 48), "spectral").max).toBeLessThan(1e-13);
});
