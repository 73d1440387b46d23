/** Beams for the treecode, and its error against the direct sum. */
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { Random } from "../../src/numerics/random.ts";
import type { Triple } from "../../src/numerics/vector.ts";
import {
  type Charges,
  type FieldSolver,
  type Fields,
  pick,
  type Vectors,
  vectorsOf,
  zeroFields,
} from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { quietCloud } from "../smooth-clouds.ts";

/** With Gaussian momenta of rms `spread` about `mean`. */
export function moving(arena: Arena, cloud: Charges, mean: Triple, spread: Triple = [0, 0, 0]): Charges {
  const random = new Random(2022);
  const momentum = vectorsOf((axis) =>
    arena.doubles(cloud.charge.map(() => mean[axis] + spread[axis] * random.normal())),
  );
  return { ...cloud, momentum };
}

/** After Fig. 7 of Fubiani et al.: 6 MeV, a few microns, 2 mrad, and an rms momentum spread of 29 %. */
export function plasmaBunch(arena: Arena, count: number): Charges {
  const { position, charge } = quietCloud(arena, "gaussian", count, false);
  const sizes = [2.7e-6, 2.7e-6, 1.1e-6];
  const cloud = { position: vectorsOf((axis) => arena.doubles(position[axis].map((x) => x * sizes[axis]))), charge };
  return moving(arena, cloud, [0, 0, 11.7], [0.0105, 0.0105, 3.4]);
}

function relativeError(found: Vectors, exact: Vectors): number {
  let [error, norm] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0; i < exact[axis].length; i++) {
      error += (found[axis][i] - exact[axis][i]) ** 2;
      norm += exact[axis][i] ** 2;
    }
  }
  return Math.sqrt(error / norm);
}

/** The larger of the relative L2 differences of E and of B. */
export function difference(found: Fields, exact: Fields): number {
  const magnetic = found.magnetic && exact.magnetic ? relativeError(found.magnetic, exact.magnetic) : 0;
  return Math.max(relativeError(found.electric, exact.electric), magnetic);
}

export interface Trial {
  readonly targets: Vectors;
  fieldsOf(solver: FieldSolver): Fields;
  errorOf(solver: FieldSolver): number;
}

/** Solves at the first `count` sources. */
export function trialOf(engine: Engine, arena: Arena, sources: Charges, count: number): Trial {
  const indices = Array.from({ length: count }, (_, i) => i);
  const targets = vectorsOf((axis) => pick(arena, sources.position[axis], indices));
  const fieldsOf = (solver: FieldSolver): Fields => {
    const fields = zeroFields(arena, count, sources.momentum !== undefined);
    solver(sources, targets, fields);
    return fields;
  };
  const exact = fieldsOf(directSolver(engine, arena));
  return { targets, fieldsOf, errorOf: (solver: FieldSolver): number => difference(fieldsOf(solver), exact) };
}
