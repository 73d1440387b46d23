import { expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { SPEED_OF_LIGHT as C, COULOMB } from "../../src/numerics/constants.ts";
import { retardedField } from "../../src/space-charge/index.ts";
import { passes } from "../../validation/check.ts";
import { checks } from "../../validation/fubiani-2006-energy-spread/retarded.ts";

const engine = await createEngine({ threads: 1 });
/** On a circle of 1 mm, at β = 0.001. */
const circling = (s) => {
  const [cos, sin] = [1e-3 * Math.cos(s), 1e-3 * Math.sin(s)];
  return { time: s / C, x: [cos], y: [sin], z: [0], px: [-sin], py: [cos], pz: [0] };
};

test("straight histories give the direct sum, and hyperbolic motion gives Born's field", async () => {
  expect((await checks()).filter((check) => !passes(check))).toEqual([]);
});

test("a slow charge on a circle radiates as a dipole", () => {
  const history = [...Array.from({ length: 21 }, (_, k) => circling(0.01 * (k - 10))), circling(1000)];
  const { electric, magnetic } = retardedField(engine, [1 / COULOMB], history, { at: { x: [0], y: [0], z: [1000] } });
  expect(electric[0][0] / 1e-6).toBeCloseTo(1, 3);
  expect((C * magnetic[1][0]) / 1e-6).toBeCloseTo(1, 3);
});

test.each([
  [[], "one or more instants"],
  [[circling(1), circling(1)], "later than the one before"],
  [[circling(0), { ...circling(1), x: [2] }], "faster than light"],
  [[{ ...circling(0), pz: [Number.NaN] }], "history[0].pz"],
])("a bad history is refused", (history, message) => {
  expect(() => retardedField(engine, [1], history)).toThrow(message);
});
