import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { chargeCloud } from "../../validation/charge-clouds.ts";
import { fieldError } from "../support/pair-sum.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();

test("the direct sum is the plain one, for charges at rest, paraxial or in any motion", () => {
  const cases = [
    fc.integer({ min: 2, max: 140 }),
    fc.constantFrom("rest", "paraxial", "full"),
    fc.constantFrom(0, 0.7),
  ];
  const property = fc.property(...cases, (count, motion, coreRadius) => {
    const random = new Random(count);
    const cloud = chargeCloud(arena, "gaussian", count, { seed: count, bothSigns: true });
    const momentum = motion === "rest" ? undefined : vectorsOf(() => cloud.charge.map(() => 3 * random.normal()));
    const fields = zeroFields(arena, count, true);
    directSolver(engine, arena, { coreRadius, sources: motion })({ ...cloud, momentum }, cloud.position, fields);
    if (motion === "paraxial") for (const axis of [0, 1]) momentum[axis].fill(0);
    expect(fieldError({ ...cloud, momentum }, cloud.position, fields, 1, coreRadius)).toBeLessThan(1e-13);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a Gaussian core obeys Gauss's law", () => {
  const radii = [0, 1, 2, 3, 8.9, 20];
  // The χ² distribution with three degrees of freedom, at r²/σ².
  const enclosed = [0, 0.198748043098799, 0.738535870050889, 0.970709113465112, 1, 1];
  const source = { position: vectorsOf(() => arena.doubles(1)), charge: arena.doubles([1 / COULOMB]) };
  const fields = zeroFields(arena, radii.length, false);
  const targets = vectorsOf((axis) => arena.doubles(radii.map((r) => (axis === 1 ? 2 * r : 0))));
  directSolver(engine, arena, { coreRadius: 2, core: "gaussian" })(source, targets, fields);
  for (const [i, r] of radii.entries()) expect(fields.electric[1][i] * 4 * r * r).toBeCloseTo(enclosed[i], 12);
});
