import { IsolatedSolver } from "../isolated.ts";
import type { Method } from "../problem.ts";

export const fourier: Method = {
  settings: ["kernel", "order"],
  objection: ({ shape, sides, coordinates }) =>
    coordinates === "cartesian" && shape.length === 3 && sides.flat().every((side) => side === "open")
      ? undefined
      : "three open Cartesian axes",
  memory: ({ shape }) => IsolatedSolver.memory(shape as never, 0),
  plan(engine, arena, { shape, spacing, kernel }) {
    const solver = new IsolatedSolver(engine, arena, shape as never);
    solver.setGreenFunction({ kind: kernel === "point" ? "point" : "integrated", spacing: spacing as never });
    const data = arena.doubles(shape[0] * shape[1] * shape[2]);
    return {
      centring: "cell",
      order: 2,
      potential(source: Float64Array, out: Float64Array): void {
        data.set(source);
        solver.solve(data, data);
        out.set(data);
      },
    };
  },
};
