/** What all solvers for the fields of point charges share. Positions are in metres and momenta are βγ. */
import type { Arena } from "../../compute/memory.ts";

/** One array for each axis. */
export type Vectors = readonly [x: Float64Array, y: Float64Array, z: Float64Array];

export interface Charges {
  readonly position: Vectors;
  /** In C. */
  readonly charge: Float64Array;
  /** Absent for charges at rest. */
  readonly momentum?: Vectors;
}

export interface Fields {
  /** In V/m. */
  readonly electric: Vectors;
  /** In T. It is absent only if the charges are at rest. */
  readonly magnetic?: Vectors;
}

/**
 * Adds the fields of `sources` at `targets` to `fields`. A source gives none at its own position. All arrays lie in the
 * engine's memory, and none may be read past its end. `targets === sources.position` says that they are the same points.
 * Those of `solverOf` work on ranks: all call them, each with its shares of the sources and of the targets.
 */
export type FieldSolver = (sources: Charges, targets: Vectors, fields: Fields) => void;

export function vectorsOf(component: (axis: 0 | 1 | 2) => Float64Array): Vectors {
  return [component(0), component(1), component(2)];
}

export function zeroFields(arena: Arena, count: number, magnetic: boolean): Fields {
  const zeros = (): Vectors => vectorsOf(() => arena.doubles(count));
  return magnetic ? { electric: zeros(), magnetic: zeros() } : { electric: zeros() };
}

export function pick(arena: Arena, values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = arena.doubles(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function pickCharges(
  arena: Arena,
  { position, charge, momentum }: Charges,
  indices: ArrayLike<number>,
): Charges {
  const of = (vectors: Vectors): Vectors => vectorsOf((axis) => pick(arena, vectors[axis], indices));
  return { position: of(position), charge: pick(arena, charge, indices), momentum: momentum && of(momentum) };
}
