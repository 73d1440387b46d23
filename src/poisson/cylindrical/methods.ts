/** The cylindrical solvers as methods of the library: what each can solve, and what it warns of. */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { facesOf, shareOnFaces, warnOfIdleSource } from "../faces.ts";
import { netSourceWarning } from "../net-source.ts";
import type { Method, Problem, Solver } from "../problem.ts";
import { differentiateOnCylinder, seriesMemory } from "./derivatives.ts";
import { DifferenceSolver } from "./difference-solver.ts";
import { FourierBesselSolver } from "./fourier-bessel.ts";
import { type CylinderGrid, fixedLayers, gridOf } from "./grid.ts";
import { JamesSolver } from "./james.ts";

const MAX_MODES = 1 << 16;
/** Of the largest value of the source: a mean or a value on the wall below this draws no warning. */
const NEGLIGIBLE = 1e-3;

function peakOf(values: Float64Array): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  return peak;
}

function solverOf(engine: Engine, problem: Problem, potential: Solver["potential"]): Solver {
  return {
    centring: gridOf(problem).centring,
    order: 2,
    potential,
    differentiate: (values, axis, out) => differentiateOnCylinder(engine, problem, values, axis, out),
  };
}

/** Adds what all three methods need to the objections of one. */
function objecting(objection: (grid: CylinderGrid) => string | undefined): Method["objection"] {
  return (problem) => {
    if (problem.coordinates !== "cylindrical" || problem.shape.length < 2)
      return "cylindrical axes (r, z) or (r, φ, z)";
    const grid = gridOf(problem);
    if (grid.rings < 3) return "at least 3 points in r";
    if (grid.planes < 3 && grid.ends[0] !== "periodic") return "at least 3 points in z, unless z is periodic";
    return objection(grid);
  };
}

export const differences: Method = {
  settings: ["innerRadius"],
  takesWalls: true,
  objection: objecting(({ inner, outer, ends, firstRadius, dr }) => {
    if (outer === "periodic") return "an r that is not periodic";
    if (ends.includes("open")) return "a z that is periodic or has walls";
    if (inner === "open" && firstRadius <= dr) return "a first radius above one spacing, if the inner side is open";
    return undefined;
  }),
  memory: (problem: Problem): number => DifferenceSolver.memory(gridOf(problem)) + seriesMemory(problem),
  plan(engine: Engine, arena: Arena, problem: Problem): Solver {
    const grid = gridOf(problem);
    const solver = new DifferenceSolver(engine, arena, grid, grid.ends[0] === "periodic" ? [] : ["φ", "z"]);
    return solverOf(engine, problem, (source, out, walls) => {
      const peak = grid.outer === "neumann" ? peakOf(source) : 0;
      const mean = solver.solve(source, out, walls);
      if (Math.abs(mean) <= NEGLIGIBLE * peak) return;
      problem.warn(netSourceWarning(mean));
    });
  },
};

export const james: Method = {
  settings: ["innerRadius"],
  objection: objecting(({ inner, outer, ends }) =>
    [inner, outer, ...ends].every((side) => side === "open" || side === "axis") ? undefined : "open sides in r and z",
  ),
  memory: (problem: Problem): number => JamesSolver.memory(gridOf(problem)) + seriesMemory(problem),
  plan(engine: Engine, arena: Arena, problem: Problem): Solver {
    const grid = gridOf(problem);
    const solver = new JamesSolver(engine, arena, grid);
    return solverOf(engine, problem, (source, out) => {
      const part = shareOnFaces(problem, facesOf(problem, ["open"]), source).peak;
      if (part > NEGLIGIBLE) {
        problem.warn({
          code: "source-at-wall",
          message:
            `the source has ${part.toPrecision(2)} of its peak on the edge of the grid, where the method james ` +
            "puts its wall. It is cut off there: enlarge the grid",
        });
      }
      solver.solve(source, out);
    });
  },
};

function modesOf(problem: Problem): number {
  const grid = gridOf(problem);
  const { modes = grid.rings - fixedLayers(grid, "dirichlet") } = problem;
  if (Number.isInteger(modes) && modes >= 1 && modes <= MAX_MODES) return modes;
  throw new InputError(`modes must be a whole number from 1 to ${MAX_MODES}, found ${modes}`);
}

export const fourierBessel: Method = {
  settings: ["modes"],
  objection: objecting(({ outer, ends }) => {
    if (outer !== "dirichlet") return "a dirichlet wall in r";
    return ends.includes("open") ? "a z that is periodic or has walls" : undefined;
  }),
  memory: (problem: Problem): number =>
    FourierBesselSolver.memory(gridOf(problem), modesOf(problem)) + seriesMemory(problem),
  plan(engine: Engine, arena: Arena, problem: Problem): Solver {
    const grid = gridOf(problem);
    const solver = new FourierBesselSolver(engine, arena, grid, modesOf(problem));
    const onAxis = problem.shape.map((_, axis) => [axis === 0 && grid.centring === "node", false]);
    return solverOf(engine, problem, (source, out) => {
      warnOfIdleSource(problem, onAxis, "the axis", source);
      solver.solve(source, out);
    });
  },
};
