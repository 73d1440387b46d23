/** One interface for all methods: it picks one, checks what goes in and out, and derives the fields. */

import { SINGLE_PROCESS } from "../compute/communicator.ts";
import { communicatorOf } from "../compute/communicator-handle.ts";
import { bytesThatFit } from "../compute/enough-ranks.ts";
import { coreOf, type Engine } from "../compute/handle.ts";
import { gibibytes, USABLE_MEMORY } from "../compute/memory.ts";
import { failTogether } from "../compute/ranks.ts";
import { InputError, type Warning } from "../errors.ts";
import { checkedInput, checkedOutput } from "./arrays.ts";
import { differentiate, toAzimuthal } from "./differences.ts";
import { agreeOnSpread, checkedBrick, evenBrick, ownBrick } from "./distributed/tiling.ts";
import { checkWalls, facesOf, warnOfIdleSource } from "./faces.ts";
import { METHODS } from "./methods.ts";
import {
  cellCount,
  checkedProblem,
  type Method,
  type MethodName,
  oneOf,
  type PoissonProblem,
  type Problem,
  requireKeys,
  SETTINGS,
  type Solver,
  type SpreadProblem,
} from "./problem.ts";

export interface SolveOptions {
  /**
   * An array of the grid's shape whose faces give φ on Dirichlet sides, and ∂φ/∂axis on Neumann sides. Default: 0.
   * Only some methods take it.
   */
  readonly walls?: ArrayLike<number>;
}

/** Planned once, it solves ∇²φ = source for any number of sources. On several ranks, every array is a brick. */
export interface PoissonSolver {
  readonly method: MethodName;
  readonly centring: "cell" | "node";
  /** φ. It goes to `out` if that is given, which may be the source itself. */
  potential(source: ArrayLike<number>, options?: SolveOptions & { readonly out?: Float64Array }): Float64Array;
  /** ∇φ, one array for each axis. */
  gradient(source: ArrayLike<number>, options?: SolveOptions): Float64Array[];
  /**
   * ∇ × A, where ∇²A = source, in Cartesian coordinates. In 3D the source has three components. In 2D it has one, out
   * of the plane, and the result has two.
   */
  curl(source: readonly ArrayLike<number>[]): Float64Array[];
  /** Frees its memory in the engine. */
  close(): void;
}

function ranksOf({ spread }: Problem): number {
  return spread?.communicator.size ?? 1;
}

function objectionOf(method: Method, problem: Problem, walls: boolean): string | undefined {
  const objection = method.objection(problem);
  if (objection) return `needs ${objection}`;
  if (!method.spreads && ranksOf(problem) > 1) return "runs on one rank only";
  if (walls && !method.takesWalls) return "takes no wall values";
  const unused = SETTINGS.find((setting) => problem[setting] !== undefined && !method.settings.includes(setting));
  return unused && `takes no ${unused}`;
}

/** Nodes and cells put the walls in different places, so only a method that is asked for by name may imply nodes. */
export function chooseMethod(given: Problem, asked: MethodName | undefined, walls: boolean): MethodName {
  const problem = asked === undefined ? { ...given, centring: given.centring ?? "cell" } : given;
  const names = Object.keys(METHODS) as MethodName[];
  const objections = new Map(names.map((name) => [name, objectionOf(METHODS[name], problem, walls)]));
  const able = names.filter((name) => !objections.get(name));
  if (asked === undefined && able.length > 0) return able[0];
  if (asked === undefined) {
    throw new InputError(
      `no method solves this problem:\n${names.map((name) => `  ${name} ${objections.get(name)}`).join("\n")}`,
    );
  }
  if (able.includes(oneOf("the method", asked, names))) return asked;
  throw new InputError(
    `the method ${asked} ${objections.get(asked)}${able.length > 0 ? `. These can solve it: ${able.join(", ")}` : ""}`,
  );
}

export function refuseOversize(shape: readonly number[], bytes: number): void {
  if (bytes <= USABLE_MEMORY) return;
  throw new InputError(
    `a grid of ${shape.join("×")} needs ${gibibytes(bytes)}, and one process holds ${gibibytes(USABLE_MEMORY)}`,
  );
}

function requireRoom(method: Method, problem: Problem, threads: number): void {
  const ranks = ranksOf(problem);
  const needOn = (count: number): number => method.memory(problem, threads, count);
  if (!method.spreads) refuseOversize(problem.shape, needOn(ranks));
  bytesThatFit(needOn, ranks, (need) => {
    throw new InputError(`a grid of ${problem.shape.join("×")} needs ${need}`);
  });
}

/** With the bricks of all ranks. */
export function spreadProblem(given: PoissonProblem): SpreadProblem {
  const communicator = given?.communicator === undefined ? SINGLE_PROCESS : communicatorOf(given.communicator);
  const [problem, brick] = failTogether(communicator, () => {
    const checked = checkedProblem(given);
    const { brick = evenBrick(checked.shape, communicator) } = given;
    return [checked, checkedBrick(brick, checked.shape)] as const;
  });
  return { ...problem, spread: agreeOnSpread(communicator, problem, brick) };
}

/** A fault in one rank's arrays is thrown on all. */
function together<Result>({ spread }: Problem, check: () => Result): Result {
  return failTogether(spread?.communicator ?? SINGLE_PROCESS, check);
}

/** A sum of finite values can still overflow. Any overflow spreads through the transforms, so a sample finds it. */
export function finiteResult(out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i += 1 + (out.length >> 10)) {
    if (!Number.isFinite(out[i])) throw new InputError("the result overflows: scale the source down");
  }
  return out;
}

function gradientOf(
  solver: Solver,
  problem: Problem,
  source: Float64Array,
  axes: readonly number[],
  walls?: Float64Array,
): Float64Array[] {
  const potential = new Float64Array(solver.derivative ? 0 : source.length);
  if (potential.length > 0) solver.potential(source, potential, walls);
  return axes.map((axis) => {
    const out = new Float64Array(source.length);
    if (solver.derivative) solver.derivative(source, axis, out);
    else if (solver.differentiate) solver.differentiate(potential, axis, out);
    else differentiate(problem, potential, axis, Math.min(solver.order, 8), out);
    return together(problem, () => finiteResult(out));
  });
}

/** Plans a solver. Throws an `InputError` if no method can solve the problem, or if it is too large. */
export function planPoisson(engine: Engine, given: PoissonProblem): PoissonSolver {
  const core = coreOf(engine);
  const checked = spreadProblem(given);
  // A gradient passes its source to the method once for each axis, and the user should hear of a fault once.
  const said = new Set<string>();
  const warn = (warning: Warning): void => {
    if (!said.has(warning.message)) checked.warn(warning);
    said.add(warning.message);
  };
  const problem = { ...checked, warn };
  const { start, shape } = ownBrick(problem);
  const name = chooseMethod(problem, given.method, false);
  const method = METHODS[name];
  requireRoom(method, problem, core.threads);
  const arena = core.arena();
  let solver: Solver | undefined;
  try {
    solver = method.plan(core, arena, problem);
  } finally {
    if (!solver) arena.dispose();
  }
  const begin = (): Solver => {
    coreOf(engine);
    if (given.communicator) communicatorOf(given.communicator);
    if (!solver) throw new InputError("the solver is closed");
    said.clear();
    return solver;
  };
  const wallsOf = ({ walls }: SolveOptions): Float64Array | undefined => {
    if (walls === undefined) return undefined;
    chooseMethod(problem, name, true);
    const values = checkedInput("walls", walls, shape);
    checkWalls(problem, values);
    return values;
  };
  const fixed = solver.centring === "node" ? facesOf(problem, ["dirichlet"]) : [];
  const sourceOf = (role: string, source: ArrayLike<number>): Float64Array => {
    const values = together(problem, () => checkedInput(role, source, shape, start));
    warnOfIdleSource(problem, fixed, "the nodes of a Dirichlet wall", values);
    return values;
  };
  return {
    method: name,
    centring: solver.centring,
    potential(source: ArrayLike<number>, options: SolveOptions & { readonly out?: Float64Array } = {}): Float64Array {
      requireKeys("the options", options, ["out", "walls"]);
      const out = together(problem, () => checkedOutput(options.out, shape));
      begin().potential(sourceOf("the source", source), out, wallsOf(options));
      return together(problem, () => finiteResult(out));
    },
    gradient(source: ArrayLike<number>, options: SolveOptions = {}): Float64Array[] {
      requireKeys("the options", options, ["walls"]);
      const active = begin();
      const components = gradientOf(
        active,
        problem,
        sourceOf("the source", source),
        [...shape.keys()],
        wallsOf(options),
      );
      if (problem.coordinates === "cylindrical" && shape.length === 3)
        toAzimuthal(problem, active.centring, components[0], components[1]);
      return components;
    },
    curl(source: readonly ArrayLike<number>[]): Float64Array[] {
      if (problem.coordinates !== "cartesian" || shape.length === 1)
        throw new InputError("a curl needs two or three Cartesian axes");
      const count = shape.length === 3 ? 3 : 1;
      if (!Array.isArray(source) || source.length !== count) {
        throw new InputError(`in ${shape.length} dimensions, the source of a curl is a list of ${count} arrays`);
      }
      const active = begin();
      const inputs = source.map((component, i) => sourceOf(`component ${i} of the source`, component));
      const curl = shape.map(() => new Float64Array(cellCount(shape)));
      inputs.forEach((input, i) => {
        const component = count === 1 ? 2 : i;
        const [next, last] = [(component + 1) % 3, (component + 2) % 3];
        const [alongNext, alongLast] = gradientOf(active, problem, input, [next, last]);
        for (let cell = 0; cell < input.length; cell++) {
          curl[next][cell] += alongLast[cell];
          curl[last][cell] -= alongNext[cell];
        }
      });
      return curl;
    },
    close(): void {
      solver = undefined;
      arena.dispose();
    },
  };
}
