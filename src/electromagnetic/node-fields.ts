/** E = −∇φ − ∂A/∂t and B = ∇ × A on the nodes, at the grid's time. They are of second order, on the walls too. */
import { cellCount } from "../poisson/problem.ts";
import type { Grid } from "./grid.ts";

export interface Fields {
  /** In V/m, one array for each axis. */
  readonly electric: Float64Array[];
  /** In T. */
  readonly magnetic: Float64Array[];
}

/** Weights of three values in a row: around a node inside, and the first and the last three between walls. */
type Rule = Readonly<Record<"inside" | "first" | "last", readonly number[]>>;

const SLOPE: Rule = { inside: [-0.5, 0, 0.5], first: [-1.5, 2, -0.5], last: [0.5, -2, 1.5] };
const HALF_A_CELL_BACK: Rule = { inside: [0.5, 0.5, 0], first: [1.5, -0.5, 0], last: [0, 0.5, 0.5] };

function addAlong(grid: Grid, axis: number, rule: Rule, scale: number, values: Float64Array, out: Float64Array): void {
  const nodes = grid.shape[axis];
  const stride = cellCount(grid.shape.slice(axis + 1));
  const isPeriodic = grid.walls[axis][0] === "periodic";
  for (let line = 0; line < values.length; line += nodes * stride) {
    for (let node = 0; node < nodes; node++) {
      const middle = isPeriodic ? node : Math.min(Math.max(node, 1), nodes - 2);
      const weights = middle === node ? rule.inside : node === 0 ? rule.first : rule.last;
      const below = ((middle + nodes - 1) % nodes) * stride;
      const above = ((middle + 1) % nodes) * stride;
      for (let p = line; p < line + stride; p++) {
        const sum =
          weights[0] * values[p + below] + weights[1] * values[p + middle * stride] + weights[2] * values[p + above];
        out[p + node * stride] += scale * sum;
      }
    }
  }
}

export function fieldsOnNodes(grid: Grid): Fields {
  const { levels, spacing, timeStep } = grid;
  const zeros = (): Float64Array => new Float64Array(cellCount(grid.shape));
  const electric = spacing.map(zeros);
  const magnetic = spacing.map(zeros);
  for (const [axis, vector] of [levels.ax, levels.ay, levels.az].entries()) {
    if (levels.phi) addAlong(grid, axis, SLOPE, -1 / spacing[axis], levels.phi.current, electric[axis]);
    if (!vector) continue;
    const change = vector.current.map((value, i) => value - vector.previous[i]);
    addAlong(grid, axis, HALF_A_CELL_BACK, -1 / timeStep, change, electric[axis]);
    const mean = zeros();
    for (const level of [vector.current, vector.previous]) addAlong(grid, axis, HALF_A_CELL_BACK, 0.5, level, mean);
    const [second, third] = [(axis + 1) % 3, (axis + 2) % 3];
    addAlong(grid, third, SLOPE, 1 / spacing[third], mean, magnetic[second]);
    addAlong(grid, second, SLOPE, -1 / spacing[second], mean, magnetic[third]);
  }
  return { electric, magnetic };
}
