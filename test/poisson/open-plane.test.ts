import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { Random } from "../../src/numerics/random.ts";
import { OpenPlaneSolver } from "../../src/poisson/open-plane.ts";

const engine = await Engine.create({ threads: 1 });

test("a shifted solve is the direct sum, on grids of any shape", () => {
  const nodes = fc.integer({ min: 1, max: 21 });
  const cells = fc.integer({ min: -300, max: 300 }).map((tenths) => (tenths + 0.5) / 10);
  fc.assert(
    fc.property(nodes, nodes, cells, fc.integer({ min: 25, max: 900 }), (nx, ny, sx, sy) =>
      engine.withArena((arena) => {
        const random = new Random(nx, ny);
        const charge = arena.doubles(Array.from({ length: nx * ny }, () => random.normal()));
        const potential = arena.doubles(nx * ny);
        new OpenPlaneSolver(engine, arena, [nx, ny], "point").solve([
          { charge, potential, spacing: [2, 0.3], shift: [sx, -sy] },
        ]);
        const distance = (a, b) =>
          Math.hypot(2 * (sx + Math.floor(a / ny) - Math.floor(b / ny)), 0.3 * ((a % ny) - (b % ny) - sy));
        const errors = potential.map((value, a) =>
          charge.reduce((sum, q, b) => sum + q * Math.log(distance(a, b)), value),
        );
        expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-11);
      }),
    ),
    { numRuns: 20, seed: 1 },
  );
});

test.each([0, 1, 99, 101, 1e6])("the integrated Green's function is the mean over a cell, %d cells away", (shift) =>
  engine.withArena((arena) => {
    const grid = arena.doubles(15);
    grid[0] = 1;
    new OpenPlaneSolver(engine, arena, [3, 5]).solve([
      { charge: grid, potential: grid, spacing: [3, 1], shift: [shift, 0] },
    ]);
    const line = (x) => integrate((y) => -Math.log(Math.hypot(x, y)), 1.5, 2.5);
    expect(grid[7]).toBeCloseTo(integrate(line, 3 * shift + 1.5, 3 * shift + 4.5) / 3, 8);
  }),
);

test("more Green's functions than are kept give the same potentials again", () =>
  engine.withArena((arena) => {
    const solver = new OpenPlaneSolver(engine, arena, [4, 4]);
    const charge = arena.doubles(Array.from({ length: 16 }, (_, k) => k));
    const problems = Array.from({ length: 601 }, (_, k) => ({
      charge,
      potential: arena.doubles(16),
      spacing: [1 + k, 1] as const,
      shift: [k % 2, 0] as const,
    }));
    const [first, again] = [0, 1].map(() => {
      solver.solve(problems);
      return problems.map(({ potential }) => potential.join());
    });
    expect(again).toEqual(first);
  }));
