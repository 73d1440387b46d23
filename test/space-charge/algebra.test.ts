import { expect, test } from "vitest";
import { COULOMB } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { fieldDerivatives } from "../../src/space-charge/index.ts";
import {
  localField,
  multipoleField,
  multipolePotential,
  Operators,
} from "../../src/space-charge/n-body/algebra/operators.ts";
import { passes } from "../../validation/check.ts";
import { localBound, multipoleBound } from "../../validation/zhang-2013-da-fmm/bounds.ts";
import { operatorChecks, tableChecks } from "../../validation/zhang-2013-da-fmm/expansions.ts";
import { pairSum } from "../support/pair-sum.ts";

const errorOf = (vector, exact) => Math.hypot(...vector.map((x, axis) => x - exact[axis])) / Math.hypot(...exact);
const oneCharge = ([x, y, z]) => ({ x: [x], y: [y], z: [z], charge: [1 / COULOMB] });
const coulomb = ({ x, y, z, charge }, point) => pairSum({ position: [x, y, z], charge }, point).slice(0, 3);

function cloud(count, size) {
  const random = new Random(5);
  const column = (scale) => Array.from({ length: count }, () => scale * random.normal());
  return { x: column(size), y: column(size), z: column(size), charge: column(1e-15) };
}

test("expansions have the errors of Zhang's tables, shift exactly and keep their bounds", () => {
  expect([...tableChecks([3], 100), ...operatorChecks(5, 20)].filter((check) => !passes(check))).toEqual([]);
});

test("every way from a charge to a point gives Coulomb's field", () => {
  const operators = new Operators(10);
  const exact = coulomb(oneCharge([0.2, -0.1, 0.3]), [3.1, 2.2, -3.8]);
  const multipole = operators.multipoleOf(1, [0.2, -0.1, 0.3]);
  expect(errorOf(multipoleField(multipole, [3.1, 2.2, -3.8]), exact)).toBeLessThan(1e-10);
  for (const local of [operators.multipoleToLocal(multipole, [3, 2, -4]), operators.localOf(1, [-2.8, -2.1, 4.3])])
    expect(errorOf(localField(local, [0.1, 0.2, 0.2]), exact)).toBeLessThan(1e-10);
});

test("the bounds are reached when charge, centre and point lie on a line", () => {
  const operators = new Operators(4);
  expect(0.5 - multipolePotential(operators.multipoleOf(1, [0, 1, 0]), [0, 3, 0])).toBeCloseTo(
    multipoleBound(4, 1, 3),
    14,
  );
  expect(0.5 - operators.localOf(1, [0, 3, 0]).at([0, 1, 0])).toBeCloseTo(localBound(4, 1, 3), 14);
  expect(multipoleBound(4, 3, 1)).toBe(Number.POSITIVE_INFINITY);
});

test.each([1e-9, 1, 1e3])("the 12th derivative of a point charge's field at %d m is 13!/r¹⁴", (r) => {
  const [derivative] = fieldDerivatives(oneCharge([0, 0, 0]), [[0, 0, r]], { order: 12, cloudSize: 0 });
  expect(errorOf(derivative(0, 0, 12), [0, 0, 6227020800 / r ** 14])).toBeLessThan(1e-12);
});

test.each([1.5, 5, 11.9, 12.1])("a cloud %d sizes away has the derivatives of erf(r/√2σ)/r", (distance) => {
  const point = [0.6 * distance, 0, -0.8 * distance];
  const r = new Operators(6).squaredDistance(point).power(0.5);
  const potential = r.times(Math.SQRT1_2).erf().over(r);
  const exact = [0, 1, 2].map((axis) => -12 * potential.derivative(axis).coefficient([3, 0, 2]));
  const [derivative] = fieldDerivatives(oneCharge([0, 0, 0]), [point], { order: 5, cloudSize: 1 });
  expect(errorOf(derivative(3, 0, 2), exact)).toBeLessThan(1e-11);
});

test("at a cloud's centre the field vanishes and obeys Gauss's law, and a point charge gives none", () => {
  const at = (cloudSize) => fieldDerivatives(oneCharge([1, 2, 3]), [[1, 2, 3]], { order: 1, cloudSize })[0];
  expect(Math.hypot(...at(2)(0, 0, 0), ...at(0)(0, 0, 0), ...at(0)(1, 0, 0))).toBe(0);
  expect(3 * at(2)(1, 0, 0)[0]).toBeCloseTo((4 * Math.PI) / (2 * Math.PI * 4) ** 1.5, 14);
});

test("points that share a shifted expansion get what each gets alone, and the direct sum", () => {
  const [charges, options] = [cloud(200, 1e-3), { order: 3, cloudSize: 1e-6 }];
  const points = [
    [0, 0, 0],
    [5e-5, -8e-5, 3e-5],
  ];
  for (const [i, shared] of fieldDerivatives(charges, points, options).entries()) {
    const [alone] = fieldDerivatives(charges, [points[i]], options);
    expect(errorOf(shared(1, 1, 1), alone(1, 1, 1))).toBeLessThan(1e-10);
    expect(errorOf(shared(0, 0, 0), coulomb(charges, points[i]))).toBeLessThan(1e-12);
  }
});

test("bad input for derivatives is named", () => {
  const run = (charges, point, options = {}) =>
    fieldDerivatives(charges, [point], { order: 12, cloudSize: 0, ...options });
  const charge = oneCharge([0, 0, 0]);
  expect(() => run(charge, [1, 0, 0], { order: 13 })).toThrow("from 0 to 12");
  expect(() => run(charge, [1, 0, 0], { cloudSize: -1 })).toThrow("cloudSize");
  expect(() => run(charge, [1, 0])).toThrow("points[0]");
  expect(() => run(oneCharge([0, Number.NaN, 0]), [1, 0, 0])).toThrow("y[0]");
  expect(() => run({ ...charge, charge: [1, 2] }, [1, 0, 0])).toThrow("charge");
  expect(() => run({ ...charge, pz: [1] }, [1, 0, 0])).toThrow("at rest");
  expect(() => run(charge, [1e-40, 0, 0])).toThrow("overflow");
  expect(() => run(charge, [1, 0, 0])[0](6, 6, 1)).toThrow("at most 12");
});
