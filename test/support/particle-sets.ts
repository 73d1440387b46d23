import fc from "fast-check";
import { expect } from "vitest";
import { SPECIES } from "../../src/beam/species.ts";

const between = (least, most) =>
  fc.noBias(fc.integer({ min: 0, max: 999983 })).map((n) => least + ((most - least) * n) / 999983);

const particle = fc.record({
  ...{ x: between(-1e-2, 1e-2), y: between(-1e-2, 1e-2), z: between(1, 1.01), t: between(3e-9, 3.01e-9) },
  ...{ px: between(-0.1, 0.1), py: between(-0.1, 0.1), pz: between(0.5, 20) },
  ...{ weight: between(1e-16, 1e-13), id: fc.nat(), status: fc.constantFrom(1, 1, 1, 0, 2, 3, -15) },
});

/** Spread in both z and t, with unequal weights. The first particle is alive. */
export function particleSets({ least = 1 } = {}) {
  const species = fc.constantFrom(...Object.values(SPECIES), { mass: 3727379411.8, charge: 2 });
  return fc.tuple(species, fc.array(particle, { minLength: least, maxLength: 12 })).map(([species, rows]) => ({
    ...Object.fromEntries(Object.keys(rows[0]).map((key) => [key, Float64Array.from(rows, (row) => row[key])])),
    status: Int32Array.from(rows, (row, i) => (i === 0 ? 1 : row.status)),
    species,
  }));
}

/** Each column to 1e-13 of its largest value. */
export function expectSameParticles(found, wanted) {
  expect([found.status, found.id, found.species.charge]).toEqual([wanted.status, wanted.id, wanted.species.charge]);
  expect(found.species.mass / wanted.species.mass).toBeCloseTo(1, 14);
  for (const key of ["x", "px", "y", "py", "z", "pz", "t", "weight"]) {
    const error = Math.max(...wanted[key].map((value, i) => Math.abs(found[key][i] - value)));
    expect(error, key).toBeLessThanOrEqual(1e-13 * Math.max(...wanted[key].map(Math.abs)));
  }
}
