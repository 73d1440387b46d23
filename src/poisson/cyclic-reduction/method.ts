/**
 * The method `cyclic-reduction`: the five-point equation on nodes in (x, y) or (r, z), after R. W. Hockney, J. ACM 12,
 * 95 (1965). docs/poisson-differences.md states the conventions.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Method, Problem, Solver } from "../problem.ts";
import { axisOf, type Side } from "./axis.ts";
import { FivePointSolver } from "./five-point.ts";

/** On the axis of a cylinder the slope vanishes, whatever the problem says of that side. */
function sidesOf({ sides: kinds, robin, coordinates, innerRadius }: Problem): readonly (readonly [Side, Side])[] {
  const side = (axis: number, end: number): Side => (robin?.[axis][end] ? { b: robin[axis][end] } : kinds[axis][end]);
  const sides = kinds.map((_, axis) => [side(axis, 0), side(axis, 1)] as const);
  return coordinates === "cylindrical" && innerRadius === undefined ? [["neumann", sides[0][1]], sides[1]] : sides;
}

export const cyclicReduction: Method = {
  settings: ["innerRadius", "robin"],
  takesWalls: true,
  objection(problem: Problem): string | undefined {
    const { shape, coordinates, centring } = problem;
    if (shape.length !== 2) return "two dimensions";
    if (centring === "cell") return "values on nodes, with the centring node";
    const sides = sidesOf(problem);
    const open = sides.map((pair) => pair.includes("open"));
    if (coordinates === "cylindrical") {
      if (open[0] || sides[0].includes("periodic")) return "Dirichlet or Neumann walls in r";
      if (open[1]) return "Dirichlet, Neumann or periodic ends in z";
    }
    const analysable = (pair: readonly Side[]): boolean =>
      pair.every((side) => typeof side === "string" && side !== "open");
    if (!sides.slice(coordinates === "cylindrical" ? 1 : 0).some(analysable))
      return "one Cartesian axis with no open side and no robin";
    const fewest = sides.map(([low, high]) => (low === "periodic" ? 1 : low === "dirichlet" && high === low ? 3 : 2));
    if (shape.some((nodes, axis) => nodes < fewest[axis])) return `at least ${fewest.join("×")} nodes with these sides`;
    return undefined;
  },
  // The most that any sides take. It counts the pivots too, though they lie outside the engine.
  memory: ({ shape }) => 8 * 5.5 * (shape[0] + 2) * (shape[1] + 2),
  plan(engine: Engine, arena: Arena, problem: Problem): Solver {
    const { shape, spacing, coordinates, innerRadius = 0 } = problem;
    const sides = sidesOf(problem);
    const first = axisOf(shape[0], spacing[0], sides[0], coordinates === "cylindrical" ? innerRadius : undefined);
    return new FivePointSolver(engine, arena, [first, axisOf(shape[1], spacing[1], sides[1])], problem.warn);
  },
};
