/** The fields of point charges in a user's own arrays. */
import { coreOf, type Engine } from "../../compute/handle.ts";
import { gatherOnFirst, shareOf } from "../../compute/ranks.ts";
import { InputError, type Warning } from "../../errors.ts";
import {
  checkAtLeast,
  checkChoice,
  checkNumber,
  checkObject,
  checkPositive,
  checkValues,
  show,
} from "../../wakes/arguments.ts";
import { type Vectors, vectorsOf } from "./charges.ts";
import { CORES, FINEST_TOLERANCE, MODELS, type Model, type SolverSettings, TREES, unusedSettings } from "./settings.ts";
import { measuredFields, requireRoom } from "./within-tolerance.ts";

/** At one instant. */
export interface PointCharges {
  /** In m. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly z: ArrayLike<number>;
  /** In C, with its sign. */
  readonly charge: ArrayLike<number>;
  /** βγ. All three, or none for charges at rest. */
  readonly px?: ArrayLike<number>;
  readonly py?: ArrayLike<number>;
  readonly pz?: ArrayLike<number>;
}

export interface FieldOptions extends Omit<SolverSettings, "model" | "coreFromSpacing"> {
  readonly method: Model;
  /** Whether the plane z = 0 is a conductor that mirrors the charges. */
  readonly cathode?: boolean;
  readonly onWarning?: (warning: Warning) => void;
}

export interface PointFields {
  /** Ex, Ey and Ez at each charge, in V/m. */
  readonly electric: Vectors;
  /** In T, if there are momenta. */
  readonly magnetic?: Vectors;
  /** Another than was asked for, if that could not keep the tolerance. */
  readonly method: Model;
  /** The relative L2 error against the full relativistic sum, from a sample: that of E or of B, whichever is larger. */
  readonly fieldError: number;
  /** The one that applied, if any. */
  readonly tolerance?: number;
}

const OPTIONS = [
  "method",
  "tolerance",
  "coreRadius",
  "core",
  "binWidth",
  "mesh",
  "shells",
  "tree",
  "cathode",
  "onWarning",
];

/** `nameOf` gives an option's name as the user writes it. */
export function checkedSettings(
  options: FieldOptions,
  nameOf: (option: string) => string = (option) => option,
): SolverSettings {
  checkObject("the options", options);
  for (const key of Object.keys(options)) checkChoice("an option", key, OPTIONS);
  const { method, tolerance, coreRadius, core, binWidth, mesh, shells, tree, cathode = false } = options;
  const whole =
    (least: number, most: number) =>
    (value: number): boolean =>
      Number.isInteger(value) && value >= least && value <= most;
  checkChoice(nameOf("method"), method, MODELS);
  if (tolerance !== undefined)
    checkNumber(
      nameOf("tolerance"),
      tolerance,
      `at least ${FINEST_TOLERANCE} and below 1`,
      (t) => t >= FINEST_TOLERANCE && t < 1,
    );
  if (coreRadius !== undefined) checkAtLeast(nameOf("coreRadius"), coreRadius, 0);
  if (core !== undefined) checkChoice(nameOf("core"), core, CORES);
  if (core !== undefined && coreRadius === undefined)
    throw new InputError(`${nameOf("core")} needs ${nameOf("coreRadius")}`);
  if (tree !== undefined) checkChoice(nameOf("tree"), tree, TREES);
  if (binWidth !== undefined) checkPositive(nameOf("binWidth"), binWidth);
  if (shells !== undefined) checkNumber(nameOf("shells"), shells, "a whole number from 1 to 1000", whole(1, 1000));
  if (mesh !== undefined) checkValues(nameOf("mesh"), mesh, 3, 3);
  for (const nodes of mesh ?? []) checkNumber(nameOf("mesh"), nodes, "whole numbers from 2 up", whole(2, Infinity));
  if (typeof cathode !== "boolean") throw new InputError(`cathode must be true or false, found ${show(cathode)}`);
  // A tolerance is a promise that can be asked of any method.
  const [unused] = unusedSettings(method, { coreRadius, core, binWidth, mesh, shells, tree });
  if (unused) throw new InputError(`the method ${method} does not use ${nameOf(unused)}`);
  return { model: method, tolerance, coreRadius, core, binWidth, mesh, shells, tree };
}

/** E and B at each charge, from all the others. Charges at the same place do not act on each other. */
export function spaceChargeField(engine: Engine, charges: PointCharges, options: FieldOptions): PointFields {
  const core = coreOf(engine);
  const settings = checkedSettings(options);
  const { cathode = false, onWarning = () => {} } = options;
  checkObject("the charges", charges);
  const { x, y, z, charge, px, py, pz } = charges;
  const moving = (px ?? py ?? pz) !== undefined;
  checkValues("x", x, 0);
  requireRoom(settings, x.length, core.threads, cathode, core.communicator.size);
  for (const [name, values] of Object.entries({ y, z, charge, ...(moving && { px, py, pz }) }))
    checkValues(name, values as ArrayLike<number>, x.length, x.length);
  for (let i = 0; cathode && i < z.length; i++)
    if (z[i] < 0) throw new InputError(`particle ${i + 1} lies behind the cathode, at z = ${z[i]} m`);
  return core.withArena((arena) => {
    // Only the command has an engine with several ranks. Each takes its share, and the first gets all fields.
    const { start, end } = shareOf(x.length, core.communicator);
    const copy = (values: ArrayLike<number>): Float64Array => {
      const own = arena.doubles(end - start);
      for (let i = start; i < end; i++) own[i - start] = values[i];
      return own;
    };
    const copies = (columns: readonly (ArrayLike<number> | undefined)[]): Vectors =>
      vectorsOf((axis) => copy(columns[axis] as ArrayLike<number>));
    const sources = {
      position: copies([x, y, z]),
      charge: copy(charge),
      momentum: moving ? copies([px, py, pz]) : undefined,
    };
    const { fields, model, error, tolerance } = measuredFields(core, arena, settings, sources, cathode, onWarning);
    const kept = (vectors: Vectors): Vectors =>
      vectorsOf((axis) => gatherOnFirst(core.communicator, vectors[axis].slice()));
    const magnetic = fields.magnetic && { magnetic: kept(fields.magnetic) };
    return { electric: kept(fields.electric), ...magnetic, method: model, fieldError: error, tolerance };
  });
}
