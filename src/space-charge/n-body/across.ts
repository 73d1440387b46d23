/** Sets of points that ranks hold in shares, one after the other. Every rank must make each of these calls. */
import type { Communicator } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { type Holding, holdingOf, type Share } from "../../compute/ranks.ts";
import type { Triple } from "../../numerics/vector.ts";
import { type Charges, type FieldSolver, type Fields, type Vectors, vectorsOf, zeroFields } from "./charges.ts";

export function sumsAcross(communicator: Communicator, values: ArrayLike<number>): Float64Array {
  const sums = Float64Array.from(values);
  communicator.sum(sums);
  return sums;
}

/** The values of the points with these indices among all, as a row for each. */
export function rowsAcross(
  communicator: Communicator,
  { start, end }: Share,
  columns: readonly Float64Array[],
  indices: readonly number[],
): number[][] {
  const own = indices.flatMap((i) => columns.map((values) => (i >= start && i < end ? values[i - start] : 0)));
  const all = sumsAcross(communicator, own);
  return indices.map((_, k) => [...all.subarray(k * columns.length, (k + 1) * columns.length)]);
}

/** The first of all the vectors. */
export function firstAcross(communicator: Communicator, vectors: Vectors): Triple {
  const [[x, y, z]] = rowsAcross(communicator, holdingOf(communicator, vectors[0].length), vectors, [0]);
  return [x, y, z];
}

/** This rank's items among the `most` with the least keys of all, in that order. Of equals, the earlier come first. */
export function leastAcross<Item>(
  communicator: Communicator,
  items: readonly Item[],
  keyOf: (item: Item) => number,
  most: number,
): Item[] {
  const own = items.toSorted((a, b) => keyOf(a) - keyOf(b)).slice(0, most);
  const all = communicator.collect(own.map(keyOf)).flatMap((keys, rank) => keys.map((key) => ({ key, rank })));
  const chosen = all.sort((a, b) => a.key - b.key).slice(0, most);
  return own.slice(0, chosen.filter(({ rank }) => rank === communicator.rank).length);
}

/** The shares of all ranks in a row. On one rank they are `own` itself. */
export function wholeColumn(
  communicator: Communicator,
  { start, total, counts }: Holding,
  own: Float64Array,
  arena?: Arena,
): Float64Array {
  if (communicator.size === 1) return own;
  const whole = arena?.doubles(total) ?? new Float64Array(total);
  whole.set(own, start);
  communicator.gatherAll(whole, counts);
  return whole;
}

export function wholeCharges(communicator: Communicator, arena: Arena, own: Charges): Charges {
  if (communicator.size === 1) return own;
  const holding = holdingOf(communicator, own.charge.length);
  const whole = (values: Float64Array): Float64Array => wholeColumn(communicator, holding, values, arena);
  const of = (vectors: Vectors): Vectors => vectorsOf((axis) => whole(vectors[axis]));
  return { position: of(own.position), charge: whole(own.charge), momentum: own.momentum && of(own.momentum) };
}

export function columnsOf({ electric, magnetic }: Fields): Float64Array[] {
  return [...electric, ...(magnetic ?? [])];
}

/** `solver` gets all sources, and the targets as they come. */
export function withAllSources(engine: Engine, solver: FieldSolver): FieldSolver {
  return (sources, targets, fields) =>
    engine.withArena((arena) => solver(wholeCharges(engine.communicator, arena, sources), targets, fields));
}

/** `solver` gets all targets, and adds this rank's part of their fields. Their holders get the sum of the parts. */
export function withAllTargets(engine: Engine, solver: FieldSolver): FieldSolver {
  const { communicator } = engine;
  if (communicator.size === 1) return solver;
  return (sources, targets, fields) =>
    engine.withArena((arena) => {
      const holding = holdingOf(communicator, targets[0].length);
      const parts = zeroFields(arena, holding.total, fields.magnetic !== undefined);
      const points = vectorsOf((axis) => wholeColumn(communicator, holding, targets[axis], arena));
      solver(sources, points, parts);
      const [sums, to] = [arena.doubles(targets[0].length), columnsOf(fields)];
      for (const [k, part] of columnsOf(parts).entries()) {
        communicator.sumScatter(part, holding.counts, sums);
        for (let i = 0; i < sums.length; i++) to[k][i] += sums[i];
      }
    });
}

/** `solver` gets all of both, and adds this rank's part of the fields. */
export function withAllPoints(engine: Engine, solver: FieldSolver): FieldSolver {
  return (sources, targets, fields) => {
    const own = targets === sources.position;
    const joined: FieldSolver = (all, points, parts) => solver(all, own ? all.position : points, parts);
    withAllSources(engine, withAllTargets(engine, joined))(sources, targets, fields);
  };
}
