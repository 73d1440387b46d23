/** How a user states a Poisson problem ∇²φ = source, and what every method must deliver. */
import type { Communicator } from "../compute/communicator-handle.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { InputError, type Warning } from "../errors.ts";
import type { Spread } from "./distributed/bricks.ts";

export const BOUNDARIES = ["open", "periodic", "dirichlet", "neumann"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

export const KERNELS = ["point", "integrated", "regularised", "spectral"] as const;
export type Kernel = (typeof KERNELS)[number];

export type MethodName = "fourier" | "cyclic-reduction" | "anderson" | "differences" | "james" | "fourier-bessel";

/** A box of a grid: the indices of its first value, and its points along each axis. It may be empty. */
export interface GridBrick {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

/** Arrays are in C order, and every list follows the order of their axes. */
export interface PoissonProblem {
  /** Points along each axis. */
  readonly shape: readonly number[];
  /** One for each axis, or one for all. In cylindrical coordinates that of φ is 2π over its number of points. */
  readonly spacing: number | readonly number[];
  /** One for each axis, or one for all. A pair gives the low and the high side. Default: open. */
  readonly boundary?: Boundary | readonly (Boundary | readonly [Boundary, Boundary])[];
  /**
   * For each axis, b on its low and its high side, which turns a Neumann side into ∂φ/∂axis + b·φ = wall value. It is
   * at most 0 on a low side, at least 0 on a high side, and 0 on a side of another kind.
   */
  readonly robin?: readonly (readonly [number, number])[];
  /** Cylindrical axes are (r, z) or (r, φ, z). Default: Cartesian. */
  readonly coordinates?: "cartesian" | "cylindrical";
  /** Of an annulus: the radius of its inner wall, in the unit of `spacing`. */
  readonly innerRadius?: number;
  /**
   * `cell`: values lie in the middles of cells, so a wall is half a spacing beyond the last. `node`: a wall lies on the
   * last value. Default: `cell`, unless `method` names one that has only nodes.
   */
  readonly centring?: "cell" | "node";
  /** Default: the first that can solve the problem. */
  readonly method?: MethodName;
  /** For the method `fourier`. Default: `integrated` if any axis is open, else `spectral`. */
  readonly kernel?: Kernel;
  /** Of the `regularised` kernel (2 to 10, default 10) or the method `anderson` (4 or 6, default 6). */
  readonly order?: number;
  /** Radial modes of the method `fourier-bessel`. */
  readonly modes?: number;
  /** The ranks that share the grid, from `beamlet/mpi`. All must make the same calls. Default: this process alone. */
  readonly communicator?: Communicator;
  /** The part of the grid that this rank's arrays hold. The bricks of all ranks tile the grid. Default: `evenBrick`. */
  readonly brick?: GridBrick;
  /** Hears of a source that makes the result doubtful. Default: `console.warn`, on the first rank. */
  onWarning?(warning: Warning): void;
}

/** A problem whose lists are complete and whose numbers are checked. */
export interface Problem
  extends Pick<PoissonProblem, "robin" | "innerRadius" | "centring" | "kernel" | "order" | "modes"> {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
  /** The low and the high side of each axis. Either both are periodic or neither. */
  readonly sides: readonly (readonly [Boundary, Boundary])[];
  readonly coordinates: "cartesian" | "cylindrical";
  /** Without it, this process holds the whole grid. */
  readonly spread?: Spread;
  warn(warning: Warning): void;
}

export type SpreadProblem = Problem & { readonly spread: Spread };

/** Arrays have the shape of this rank's brick, and lie outside the engine. Inputs are finite, and must not be changed. */
export interface Solver {
  readonly centring: "cell" | "node";
  /** Of the error in the spacing, for a smooth source. Derivatives by differences are taken to this order, up to 8. */
  readonly order: number;
  /**
   * `walls` is given only if the method `takesWalls`. Its values on the faces are φ on a Dirichlet side, and ∂φ/∂axis
   * on a Neumann side. `out` may be `source`.
   */
  potential(source: Float64Array, out: Float64Array, walls?: Float64Array): void;
  /** If the method can do better than differences of the potential. */
  derivative?(source: Float64Array, axis: number, out: Float64Array): void;
  /** Otherwise, if it has its own way to differentiate a potential. */
  differentiate?(potential: Float64Array, axis: number, out: Float64Array): void;
}

export const SETTINGS = ["robin", "innerRadius", "kernel", "order", "modes"] as const;

export interface Method {
  /** Which of the problem's optional settings it uses. Any other is refused. */
  readonly settings: readonly (typeof SETTINGS)[number][];
  readonly takesWalls?: boolean;
  /** Whether several ranks can share the grid. */
  readonly spreads?: boolean;
  /** Nothing if it can solve the problem. Otherwise what it needs, to follow "it needs", such as "two dimensions". */
  objection(problem: Problem): string | undefined;
  /** Bytes of the engine's memory, on the fullest rank. */
  memory(problem: Problem, threads: number, ranks?: number): number;
  plan(engine: Engine, arena: Arena, problem: Problem): Solver;
}

const KEYS = [
  "shape",
  "spacing",
  "boundary",
  "coordinates",
  "centring",
  "method",
  ...SETTINGS,
  "communicator",
  "brick",
  "onWarning",
];

export const MAX_POINTS = 1 << 14;

export function shown(value: unknown): string {
  return typeof value === "number" ? String(value) : String(JSON.stringify(value));
}

export function oneOf<Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new InputError(`${name} must be one of ${choices.join(", ")}, found ${shown(value)}`);
}

/** A misspelt key would otherwise pose another problem. */
export function requireKeys(name: string, given: object, keys: readonly string[]): void {
  if (typeof given !== "object" || given === null || "length" in given)
    throw new InputError(`${name} must be an object with any of ${keys.join(", ")}`);
  for (const key of Object.keys(given)) oneOf(`a key of ${name}`, key, keys);
}

export function checkedShape(shape: readonly number[]): number[] {
  const fits = (points: number): boolean => Number.isInteger(points) && points >= 1 && points <= MAX_POINTS;
  if (Array.isArray(shape) && shape.length >= 1 && shape.length <= 3 && shape.every(fits)) return [...shape];
  throw new InputError(`the shape must be 1 to 3 whole numbers from 1 to ${MAX_POINTS}, found ${shown(shape)}`);
}

export function perAxis<Value>(name: string, value: Value | readonly Value[], axes: number): Value[] {
  if (value instanceof Float64Array) return perAxis(name, [...value] as Value[], axes);
  if (!Array.isArray(value)) return new Array<Value>(axes).fill(value as Value);
  if (value.length === axes) return [...value];
  throw new InputError(`the grid has ${axes} axes, so it needs ${axes} ${name}, found ${value.length}`);
}

function sidesOf(boundary: Boundary | readonly [Boundary, Boundary]): [Boundary, Boundary] {
  const given = Array.isArray(boundary) && boundary.length === 2 ? boundary : [boundary, boundary];
  const [low, high] = given.map((side) => oneOf("a boundary", side, BOUNDARIES));
  if ((low === "periodic") !== (high === "periodic"))
    throw new InputError(`an axis cannot be ${low} on one side and ${high} on the other`);
  return [low, high];
}

function checkedRobin(robin: PoissonProblem["robin"], sides: Problem["sides"]): Problem["robin"] {
  if (robin === undefined) return undefined;
  if (robin?.length !== sides.length || !robin.every((pair) => pair?.length === 2 && pair.every(Number.isFinite))) {
    throw new InputError(`robin must be a pair of numbers for each of the ${sides.length} axes, found ${shown(robin)}`);
  }
  return robin.map(([low, high], axis) => {
    if ([low, high].some((b, end) => b !== 0 && sides[axis][end] !== "neumann")) {
      throw new InputError(`robin applies to Neumann sides, and axis ${axis} is ${sides[axis].join(":")}`);
    }
    if (low > 0 || high < 0)
      throw new InputError(
        `a well posed problem has robin ≤ 0 on a low side and ≥ 0 on a high side, found ${low}, ${high}`,
      );
    return [low, high];
  });
}

export function checkedProblem(given: PoissonProblem): Problem {
  requireKeys("the problem", given, KEYS);
  const shape = checkedShape(given.shape);
  const coordinates = oneOf("coordinates", given.coordinates ?? "cartesian", ["cartesian", "cylindrical"] as const);
  const spacing = perAxis("spacings", given.spacing, shape.length);
  const sides = perAxis<Boundary | readonly [Boundary, Boundary]>(
    "boundaries",
    given.boundary ?? "open",
    shape.length,
  ).map(sidesOf);
  if (coordinates === "cylindrical" && shape.length === 3) {
    const around = (2 * Math.PI) / shape[1];
    if (Array.isArray(given.spacing) && !(Math.abs(spacing[1] / around - 1) < 1e-3)) {
      throw new InputError(`${shape[1]} points in φ have a spacing of ${around}, found ${shown(spacing[1])}`);
    }
    if (Array.isArray(given.boundary) && sides[1][0] !== "periodic")
      throw new InputError(`φ must be periodic, found ${sides[1][0]}`);
    spacing[1] = around;
    sides[1] = ["periodic", "periodic"];
  }
  if (
    !spacing.every((h) => typeof h === "number" && h >= 1e-50 && h <= 1e50) ||
    Math.max(...spacing) > 1e12 * Math.min(...spacing)
  ) {
    throw new InputError(
      `spacings must be from 1e-50 to 1e50 and within a factor 1e12 of each other, found ${spacing.map(shown).join(", ")}`,
    );
  }
  const tell = ({ message }: Warning): void => {
    if (!given.communicator?.rank) console.warn(`beamlet: ${message}`);
  };
  const { innerRadius, order, modes, onWarning = tell } = given;
  if (typeof onWarning !== "function") throw new InputError(`onWarning must be a function, found ${shown(onWarning)}`);
  if (innerRadius !== undefined && !(innerRadius > 0 && Number.isFinite(innerRadius))) {
    throw new InputError(`innerRadius must be positive, found ${shown(innerRadius)}`);
  }
  if (coordinates !== "cylindrical" && (innerRadius ?? modes) !== undefined)
    throw new InputError("an inner radius and radial modes need cylindrical coordinates");
  const centring =
    given.centring === undefined ? undefined : oneOf("centring", given.centring, ["cell", "node"] as const);
  const kernel = given.kernel === undefined ? undefined : oneOf("the kernel", given.kernel, KERNELS);
  const robin = checkedRobin(given.robin, sides);
  return { shape, spacing, sides, robin, coordinates, innerRadius, centring, kernel, order, modes, warn: onWarning };
}

export function cellCount(shape: readonly number[]): number {
  return shape.reduce((cells, points) => cells * points, 1);
}
