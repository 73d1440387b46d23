import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { conservingScheme } from "../../src/fel/cartesian/conserving.ts";
import { passes } from "../../validation/check.ts";
import { cartesianAccuracy, cartesianConservation } from "../../validation/lindberg-fel-accuracy/cartesian.ts";

test("the step conserves energy in 3D, is of second order, and agrees with Runge-Kutta", async () => {
  const engine = await Engine.create({ threads: 2 });
  const checks = [...cartesianConservation(engine), ...cartesianAccuracy(engine)];
  engine.close();
  expect(checks.filter((check) => !passes(check))).toEqual([]);
});

test("it refuses another ordering", () => {
  expect(() => conservingScheme({ ordering: "leapfrog" })).toThrow(/needs the split ordering/);
});
