/**
 * The method `anderson`: C. R. Anderson, "High order accurate solution of Poisson's equation in infinite domains for
 * smooth functions", arXiv:2108.11871 (2021).
 *
 * φ = ∫ G·source on nodes, with G = |x|/2, ln(r)/2π or −1/(4πr). The integral is summed on the walls only, and the
 * interior follows from a Dirichlet problem.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { cellCount, type Method, type Problem, type Solver } from "../problem.ts";
import { checkClearance } from "./clearance.ts";
import { DirichletBox } from "./dirichlet.ts";
import { OppositeFaces } from "./faces.ts";

const DEFAULT_ORDER = 6;

export const anderson: Method = {
  settings: ["order"],
  objection({ shape, sides, coordinates, centring, order = DEFAULT_ORDER }: Problem): string | undefined {
    if (coordinates !== "cartesian" || sides.flat().some((side) => side !== "open")) return "open Cartesian axes";
    if (centring === "cell") return "values on nodes, with the centring node";
    if (order !== 4 && order !== 6) return `an order of 4 or 6, found ${JSON.stringify(order)}`;
    // The correction is extrapolated from four nodes that lie two or more from both walls.
    const fewest = order === 6 && shape.length > 1 ? 8 : 3;
    return Math.min(...shape) < fewest ? `at least ${fewest} nodes on each axis at order ${order}` : undefined;
  },
  memory: ({ shape, spacing }) =>
    shape.reduce((bytes, _, axis) => bytes + OppositeFaces.memory(shape, spacing, axis), 16 * cellCount(shape)),
  plan(engine: Engine, arena: Arena, problem: Problem): Solver {
    const { shape, spacing, order = DEFAULT_ORDER } = problem;
    const box = new DirichletBox(engine, arena, shape, spacing, order);
    const walls = shape.map((_, axis) => new OppositeFaces(engine, arena, shape, spacing, axis));
    return {
      centring: "node",
      // In one dimension nothing is approximated by differences.
      order: shape.length === 1 ? Number.POSITIVE_INFINITY : order,
      potential(source: Float64Array, out: Float64Array): void {
        checkClearance(problem, source);
        box.setSource(source);
        for (const pair of walls) pair.sum(source);
        for (const pair of walls) pair.write(out);
        box.solve(out);
      },
    };
  },
};
