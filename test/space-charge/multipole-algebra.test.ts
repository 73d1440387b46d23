/** The solver's harmonics against the power series, on trees laid out so that each has one way from sources to targets. */
import { describe, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { localField, multipoleField, Operators } from "../../src/space-charge/n-body/algebra/operators.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { multipoleSolver } from "../../src/space-charge/n-body/multipole/solver.ts";
import { fieldError } from "../support/pair-sum.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const COUNT = 5;

const between = (from, to) => to.map((x, axis) => x - from[axis]);
const box =
  (sources, targets) =>
  (centre, side, ...children) => ({ centre, side, firstSource: 0, sources, firstTarget: 0, targets, children });
const [sourceBox, targetBox] = [box(COUNT, 0), box(0, COUNT)];
const leafOf = (parent) => parent.children[0] ?? parent;

/** `derived` takes a charge and its place to its field as a function of place. */
function expectAsDerived(order, from, to, derived) {
  const random = new Random(order);
  const inside = ({ centre, side }) =>
    Array.from({ length: COUNT }, () => centre.map((x) => x + side * (random.uniform() - 0.5)));
  const columns = (points) => vectorsOf((axis) => arena.doubles(points.map((point) => point[axis])));
  const [places, points] = [inside(leafOf(from)), inside(leafOf(to))];
  const sources = { position: columns(places), charge: arena.doubles(places.map(() => random.normal() / COULOMB)) };
  const fields = zeroFields(arena, COUNT, false);
  const tree = () => box(COUNT, COUNT)([0.5, 0.5, 0.5], 32, from, to);
  multipoleSolver(engine, arena, { order, tree })(sources, columns(points), fields);

  const parts = places.map((place, j) => derived(COULOMB * sources.charge[j], place));
  for (const [i, point] of points.entries()) {
    const field = parts.map((part) => part(point)).reduce((sum, term) => sum.map((x, axis) => x + term[axis]));
    const difference = between(
      field,
      fields.electric.map((values) => values[i]),
    );
    expect(Math.hypot(...difference)).toBeLessThan(1e-12 * Math.hypot(...field));
  }
  // So they share their truncation error, and are not merely both exact.
  expect(fieldError(sources, columns(points), fields)).toBeGreaterThan(1e-9);
}

describe.each([1, 4, 7])("at order %d the solver's operators are those of the algebra", (order) => {
  const operators = new Operators(order);

  test("P2M, M2M, M2L, L2L and L2P", () => {
    const from = sourceBox([0, 0, 0], 2, sourceBox([0.5, -0.5, 0.5], 1));
    const to = targetBox([4, -2, 6], 2, targetBox([3.5, -1.5, 5.5], 1));
    expectAsDerived(order, from, to, (charge, place) => {
      const [first, last] = [leafOf(from).centre, leafOf(to).centre];
      const multipole = operators.shiftMultipole(
        operators.multipoleOf(charge, between(first, place)),
        between(first, from.centre),
      );
      const local = operators.shiftLocal(operators.multipoleToLocal(multipole, to.centre), between(to.centre, last));
      return (point) => localField(local, between(last, point));
    });
  });

  test("P2M and M2P", () => {
    expectAsDerived(
      order,
      sourceBox([0, 0, 0], 1),
      targetBox([0.5, -2.5, 0.5], 2),
      (charge, place) => (point) => multipoleField(operators.multipoleOf(charge, place), point),
    );
  });

  test("P2L and L2P", () => {
    expectAsDerived(
      order,
      sourceBox([0.5, -2.5, 0.5], 2),
      targetBox([0, 0, 0], 1),
      (charge, place) => (point) => localField(operators.localOf(charge, place), point),
    );
  });
});
