/**
 * The adaptive fast multipole method on a compressed octree, in a time that grows as N, after H. Zhang, "The fast
 * multipole method in the differential algebra framework for the calculation of 3D space charge fields", PhD thesis,
 * Michigan State University (2013), chapters 3 and 4.
 *
 * Charges are at rest, and momenta are ignored. Expansions are solid harmonics up to degree p, which span the same
 * functions as his polynomials in three variables.
 */
import type { Engine } from "../../../compute/engine.ts";
import { MULTIPOLE_MAX_ORDER } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { InputError } from "../../../errors.ts";
import { COULOMB } from "../../../numerics/constants.ts";
import type { FieldSolver } from "../charges.ts";
import { fieldPoints } from "../direct.ts";
import { DEFAULTS, FINEST_TOLERANCE } from "../settings.ts";
import { type Accuracy, accuracyOfOrder, accuracyOfTolerance } from "./accuracy.ts";
import { harmonicTables } from "./harmonics.ts";
import { compressedOctree } from "./octree.ts";
import { partitionOf } from "./partition.ts";
import { balancedOwners, type Problem, runPasses, spotError } from "./passes.ts";
import { type Points, pointsOf, rangeOf, skeletonOf, type TreeBuilder } from "./tree.ts";

export interface MultipoleOptions {
  /** Of the relative L2 error of the field. Default: 1e-4. */
  readonly tolerance?: number;
  /** The highest degree, in place of a tolerance. */
  readonly order?: number;
  /** With `order`: Zhang's n_a, the boxes between two that are well separated. Default: 1. */
  readonly separation?: number;
  /** The most particles in a leaf. Default: what is fastest. */
  readonly leafSize?: number;
  /** In m, or a thousandth of the mean spacing in each target's leaf. Default: 0. */
  readonly coreRadius?: number | "spacing";
  /** A distance counts as no less than the core radius, or each source is a Gaussian cloud with that rms in each axis. */
  readonly core?: "clamp" | "gaussian";
  /** Default: the compressed octree. */
  readonly tree?: TreeBuilder;
}

/** A sample misses the worst errors, so it must stay below the tolerance by a margin. The glance is enough as a rule. */
const GLANCE = { spots: 24, margin: 6 } as const;
const SURVEY = { spots: 200, margin: 3 } as const;
/** Such sets converge more slowly than the orders assume, and their errors are uneven, so a retry aims well below. */
const RETRY_MARGIN = 40;
const ROWS_PER_TASK = 16_384;

function checkWhole(name: string, value: number | undefined, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= most)) return;
  throw new InputError(`the ${name} must be a whole number from 1 to ${most}, found ${value}`);
}

function checkOptions({ tolerance, order, separation, leafSize, coreRadius = 0 }: MultipoleOptions): void {
  if (tolerance !== undefined && !(tolerance >= FINEST_TOLERANCE && tolerance < 1))
    throw new InputError(`the tolerance must be at least ${FINEST_TOLERANCE} and below 1, found ${tolerance}`);
  checkWhole("order", order, MULTIPOLE_MAX_ORDER);
  checkWhole("separation", separation, 8);
  checkWhole("leaf size", leafSize, 1e9);
  if (separation !== undefined && order === undefined) throw new InputError("a separation needs an order");
  if (coreRadius !== "spacing" && !(coreRadius >= 0 && Number.isFinite(coreRadius)))
    throw new InputError(`the core radius must be a length of 0 or more, found ${coreRadius}`);
}

function allCoincide(sources: Points, targets: Points): boolean {
  const corners = [sources.most, targets.least, targets.most];
  return corners.every((corner) => corner.every((value, axis) => value === sources.least[axis]));
}

export function multipoleSolver(engine: Engine, arena: Arena, options: MultipoleOptions = {}): FieldSolver {
  checkOptions(options);
  const { tolerance = DEFAULTS.tolerance, order, separation = 1, coreRadius = 0, tree = compressedOctree } = options;
  const gaussian = options.core === "gaussian" && coreRadius !== 0;
  const usual = order === undefined ? accuracyOfTolerance(tolerance) : accuracyOfOrder(order, separation);
  const tables = new Map<string, Struct<"HarmonicTables">>();

  const tablesFor = ({ order, single }: Accuracy): Struct<"HarmonicTables"> => {
    const key = `${order} ${single}`;
    const known = tables.get(key) ?? harmonicTables(arena, order, single);
    tables.set(key, known);
    return known;
  };
  const solve = (problem: Problem, accuracy: Accuracy, fields: Float64Array): void =>
    runPasses(engine, problem, accuracy, tablesFor(accuracy), fields);

  /** Where fields cancel, as in a crystal or far from a neutral cloud, the usual order is not enough. */
  const refine = (problem: Problem, fields: Float64Array): void => {
    if (GLANCE.margin * spotError(engine, problem, usual, fields, GLANCE.spots) <= tolerance) return;
    let error = spotError(engine, problem, usual, fields, SURVEY.spots);
    for (let aim = tolerance; SURVEY.margin * error > tolerance && aim > FINEST_TOLERANCE; ) {
      aim *= tolerance / (RETRY_MARGIN * error);
      const accuracy = accuracyOfTolerance(aim);
      solve(problem, accuracy, fields.fill(0));
      const before = error;
      error = spotError(engine, problem, accuracy, fields, SURVEY.spots);
      // What remains in double precision and does not fall is rounding.
      if (!accuracy.single && error > 0.9 * before) return;
    }
  };

  return ({ position, charge }, points, { electric }) => {
    const { communicator } = engine;
    const [least, most] = rangeOf(charge, "charge");
    const largest = Float64Array.of(Math.max(0, -least, most));
    communicator.max(largest);
    const [unit] = largest;
    if (unit === 0) return;
    engine.withArena((work) => {
      const sources = pointsOf(work, position, charge, unit, communicator);
      const targets = points === position ? sources : pointsOf(work, points, undefined, 1, communicator);
      if (targets.total === 0 || allCoincide(sources, targets)) return;
      const skeleton = skeletonOf(work, tree(engine, sources, targets, options.leafSize ?? usual.leafSize));
      const interactions = { skeleton, coreRadius, gaussian };
      const owners = balancedOwners(engine, interactions, usual, tablesFor(usual));
      const partition = partitionOf(communicator, work, skeleton, owners, sources, targets);
      const problem = { ...interactions, partition };
      const fields = work.doubles(partition.targets.length);
      solve(problem, usual, fields);
      if (order === undefined) refine(problem, fields);
      const tasks = Math.ceil(targets.places.length / ROWS_PER_TASK);
      const out = fieldPoints(work, points, { electric });
      engine.parallel(
        "scatterFields",
        tasks,
        partition.toHolders(work, fields),
        targets.places,
        ROWS_PER_TASK,
        COULOMB * unit,
        out,
      );
    });
  };
}
