/**
 * The images of charges in a conducting plane z = 0. Their field at a point is that of the charges themselves at its
 * mirror point, with Ex, Ey and Bz reversed. No particle feels its own image: a macroparticle's would be far too strong.
 */
import { extentsAcross } from "../../beam/shares.ts";
import type { Communicator } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { holdingOf } from "../../compute/ranks.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { columnsOf, leastAcross, sumsAcross, wholeCharges } from "./across.ts";
import { momentumBins } from "./bins.ts";
import {
  type Charges,
  type FieldSolver,
  type Fields,
  pickCharges,
  type Vectors,
  vectorsOf,
  zeroFields,
} from "./charges.ts";
import { directSolver } from "./direct.ts";
import { solverOf } from "./models.ts";
import { meanMomentum } from "./rest-frame.ts";
import { binWidthOf, fewestInBin, hasOneFrame, type SolverSettings, uses } from "./settings.ts";
import { FEW } from "./smooth.ts";

/**
 * Within this part of the beam's size from the plane, taking a particle's own image out of a sum would leave more rounding
 * than field. Such a particle stands in for its mirror point, where solvers leave it out by themselves.
 */
const ON_THE_PLANE = 3e-7;
/** Within this part it still costs digits, so the lowest few particles get sums of their own. */
const LOW = 1e-3;
const MOST_APART = 256;

/** The charges with the momenta that the model takes them to have. */
function asModelled(communicator: Communicator, arena: Arena, settings: SolverSettings, charges: Charges): Charges {
  const { momentum, charge } = charges;
  const zeros = (): Float64Array => arena.doubles(charge.length);
  if (momentum && settings.model === "paraxial") return { ...charges, momentum: [zeros(), zeros(), momentum[2]] };
  if (!momentum || !hasOneFrame(settings.model)) return charges;
  const width = binWidthOf(settings);
  const frames = vectorsOf(zeros);
  for (const bin of width === undefined
    ? [Int32Array.from(charge.keys())]
    : momentumBins(momentum[2], width, fewestInBin(settings.model), communicator)) {
    const mean = meanMomentum(pickCharges(arena, charges, bin), communicator);
    for (const i of bin) for (let axis = 0; axis < 3; axis++) frames[axis][i] = mean[axis];
  }
  return { ...charges, momentum: frames };
}

/** Takes the field of charge i at its own mirror point out of `fields`. Heights are those of the mirror points. */
function removeOwn(
  engine: Engine,
  arena: Arena,
  { coreRadius, core }: SolverSettings,
  { position, charge, momentum }: Charges,
  heights: Float64Array,
  { electric, magnetic }: Fields,
): void {
  const { length } = charge;
  const zeros = arena.doubles(length);
  const [ux, uy, uz] = momentum ?? [zeros, zeros, zeros];
  const distances = arena.doubles(length);
  for (let i = 0; i < length; i++) distances[i] = (heights[i] - position[2][i]) * Math.sqrt(1 + uz[i] ** 2);
  // The field of 1 C at those distances in the rest frame, with the same core.
  const unit = zeroFields(arena, length, false);
  const origin = { position: vectorsOf(() => arena.doubles(1)), charge: arena.doubles([1]) };
  directSolver(engine, arena, { coreRadius, core })(origin, [zeros, zeros, distances], unit);
  for (let i = 0; i < length; i++) {
    const strength = (charge[i] * unit.electric[2][i]) / Math.sqrt(1 + uz[i] ** 2);
    electric[2][i] -= strength * Math.sqrt(1 + ux[i] ** 2 + uy[i] ** 2 + uz[i] ** 2);
    if (!magnetic) continue;
    magnetic[0][i] -= (strength * uy[i]) / SPEED_OF_LIGHT;
    magnetic[1][i] += (strength * ux[i]) / SPEED_OF_LIGHT;
  }
}

function partOfFields({ electric, magnetic }: Fields, first: number, end: number): Fields {
  const part = (vectors: Vectors): Vectors => vectorsOf((axis) => vectors[axis].subarray(first, end));
  return { electric: part(electric), magnetic: magnetic && part(magnetic) };
}

/** The targets from `first` on are the sources: all of them, or those with these indices. */
export interface OwnTargets {
  readonly first: number;
  readonly indices?: readonly number[];
}

/** Sets the fields of `sources` at the mirror points of the `lowest` of them, by sums that never hold their own. */
function sumWithoutOwn(
  engine: Engine,
  arena: Arena,
  { coreRadius, core }: SolverSettings,
  sources: Charges,
  lowest: readonly (readonly [source: number, target: number])[],
  fields: Fields,
): void {
  const direct = directSolver(engine, arena, { coreRadius, core });
  const { communicator } = engine;
  const indices = lowest.map(([source]) => source);
  const near = wholeCharges(communicator, arena, pickCharges(arena, sources, indices));
  const { start, total } = holdingOf(communicator, lowest.length);
  if (total === 0) return;
  const points: Vectors = [near.position[0], near.position[1], arena.doubles(near.position[2].map((z) => -z))];
  const found = zeroFields(arena, total, fields.magnetic !== undefined);
  const charge = arena.doubles(sources.charge);
  for (const source of indices) charge[source] = 0;
  direct({ ...sources, charge }, points, found);
  const [from, to] = [found, fields].map(columnsOf);
  for (const column of from) communicator.sum(column);
  for (const [own, [source, target]] of lowest.entries()) {
    const k = start + own;
    near.charge[k] = 0;
    direct(
      near,
      vectorsOf((axis) => points[axis].subarray(k, k + 1)),
      partOfFields(found, k, k + 1),
    );
    near.charge[k] = sources.charge[source];
    for (const [c, column] of to.entries()) column[target] = from[c][k];
  }
}

/** Adds the fields of the images of `sources`. `solver` is that of `settings`. */
export function addImages(
  engine: Engine,
  settings: SolverSettings,
  solver: FieldSolver,
  sources: Charges,
  [x, y, z]: Vectors,
  fields: Fields,
  { first, indices }: OwnTargets = { first: 0 },
): void {
  engine.withArena((arena) => {
    const { communicator } = engine;
    const end = first + (indices ?? sources.charge).length;
    const size = Math.max(...extentsAcross(communicator, sources.position).map(([least, most]) => most - least));
    // In a smooth density, the own image is no stronger than any other.
    const points = uses(settings.model, "coreRadius") || sumsAcross(communicator, [sources.charge.length])[0] <= FEW;
    const touching = points && (settings.coreRadius ?? 0) < ON_THE_PLANE * size ? ON_THE_PLANE * size : 0;
    const heights = arena.doubles(z.length);
    for (let i = 0; i < z.length; i++) heights[i] = 2 * z[i] < touching ? z[i] : -z[i];
    const mirrored = zeroFields(arena, z.length, fields.magnetic !== undefined);
    // An own image can be taken out only if its core is known.
    const known = settings.coreFromSpacing ? solverOf(engine, arena, { ...settings, coreFromSpacing: false }) : solver;
    known(sources, [x, y, heights], mirrored);
    if (points) {
      const modelled = asModelled(communicator, arena, settings, sources);
      const own = indices ? pickCharges(arena, modelled, indices) : modelled;
      removeOwn(engine, arena, settings, own, heights.subarray(first, end), partOfFields(mirrored, first, end));
      const low: [source: number, target: number][] = [];
      for (let i = first; i < end; i++)
        if (Math.max(z[i], settings.coreRadius ?? 0) < LOW * size) low.push([indices?.[i - first] ?? i - first, i]);
      const lowest = leastAcross(communicator, low, ([, target]) => z[target], MOST_APART);
      sumWithoutOwn(engine, arena, settings, modelled, lowest, mirrored);
    }
    for (let axis = 0; axis < 3; axis++) {
      const sign = axis === 2 ? 1 : -1;
      for (let i = 0; i < z.length; i++) fields.electric[axis][i] += sign * mirrored.electric[axis][i];
      if (fields.magnetic && mirrored.magnetic)
        for (let i = 0; i < z.length; i++) fields.magnetic[axis][i] -= sign * mirrored.magnetic[axis][i];
    }
  });
}
