/** Figs. 3 and 4: the field of a Gaussian along the diagonal of a shifted grid. */
import type { Engine } from "../../src/compute/engine.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { OpenPlaneSolver, type Pair, type PlaneGreen } from "../../src/poisson/open-plane.ts";
import { below, between, type Check } from "../check.ts";

/** −∇ of the potential −ln r, for a unit charge spread as a Gaussian. */
export function exactField([sx, sy]: Pair, [x, y]: Pair): Pair {
  const along = (size: number): number =>
    integrate(
      (u) => {
        const [a, b] = [sx * (sx + u * sy), sy * (sy + u * sx)];
        return Math.exp(-((x * x) / a + (y * y) / b) / 2) / ((size * size + u * sx * sy) * Math.sqrt(a * b));
      },
      0,
      Number.POSITIVE_INFINITY,
    );
  return [(x * along(sx) * sx * sy) / 2, (y * along(sy) * sx * sy) / 2];
}

/** The largest error over the peak, for a grid over ±5σ with centred differences. `shift` is in σ. */
function fieldError(engine: Engine, n: number, aspect: number, shift: Pair, green: PlaneGreen): number {
  return engine.withArena((arena) => {
    const h = 10 / (n - 1);
    const at = (index: number): number => index * h - 5;
    const charge = arena.doubles(n * n).map((_, k) => Math.exp(-(at(Math.floor(k / n)) ** 2 + at(k % n) ** 2) / 2));
    const potential = arena.doubles(charge.map((value) => (value * h * h) / (2 * Math.PI)));
    new OpenPlaneSolver(engine, arena, [n, n], green).solve([
      { charge: potential, potential, spacing: [aspect * h, h], shift: [shift[0] / h, shift[1] / h] },
    ]);
    let [error, peak] = [0, 0];
    for (let i = 1; i < n - 1; i++) {
      const computed = (potential[i * n + i - 1] - potential[i * n + i + 1]) / (2 * h);
      const exact = exactField([aspect, 1], [aspect * (at(i) + shift[0]), at(i) + shift[1]])[1];
      error = Math.max(error, Math.abs(computed - exact));
      peak = Math.max(peak, Math.abs(exact));
    }
    return error / peak;
  });
}

export function fields(engine: Engine): Check[] {
  const [coarse, round, fine] = [64, 128, 256].map((n) => fieldError(engine, n, 1, [5, 5], "point"));
  const flat = (aspect: number, bound: number): Check[] => {
    const integrated = fieldError(engine, 128, aspect, [1, 0], "integrated");
    const point = fieldError(engine, 128, aspect, [1, 0], "point");
    return [
      below(`Fig. 4, aspect ratio ${aspect}: error of the integrated Green's function`, integrated, bound),
      below(`Fig. 4, aspect ratio ${aspect}: that over the point function's`, integrated / point, 0.1),
    ];
  };
  return [
    below("Fig. 3, round beam and shifted grid: error of the field", round, 3e-3),
    between("Fig. 3: order of convergence", Math.log2(coarse / fine) / 2, 1.8, 2.2),
    ...flat(30, 3e-3),
    ...flat(100, 1e-2),
  ];
}
