/** Direct sums at some of a cloud's particles, against which fields are measured. */
import type { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import { type Charges, pickCharges, type Vectors, zeroFields } from "../src/space-charge/n-body/charges.ts";
import { directSolver } from "../src/space-charge/n-body/direct.ts";

const GOLDEN: number = (Math.sqrt(5) - 1) / 2;

export interface FieldSample {
  readonly indices: readonly number[];
  readonly points: Vectors;
  readonly exact: Vectors;
}

/** The steps between indices are uneven, so as not to follow the rows of a lattice. */
export function fieldSample(engine: Engine, arena: Arena, cloud: Charges, size: number): FieldSample {
  const indices = Array.from({ length: size }, (_, i) => Math.floor(((i * GOLDEN) % 1) * cloud.charge.length));
  const points = pickCharges(arena, cloud, indices).position;
  const fields = zeroFields(arena, size, false);
  directSolver(engine, arena)(cloud, points, fields);
  return { indices, points, exact: fields.electric };
}

/** The relative L2 error in the sample, of a field that is given at all particles. */
export function errorInSample({ indices, exact }: FieldSample, field: (axis: number, index: number) => number): number {
  let [error, norm] = [0, 0];
  for (const [axis, values] of exact.entries()) {
    for (const [k, index] of indices.entries()) {
      error += (field(axis, index) - values[k]) ** 2;
      norm += values[k] ** 2;
    }
  }
  return Math.sqrt(error / norm);
}
