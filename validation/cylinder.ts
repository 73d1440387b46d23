/** What the three papers in cylindrical coordinates share. */
import type { Engine } from "../src/engine.ts";
import { type PoissonProblem, type PoissonSolver, planPoisson } from "../src/poisson/index.ts";

export type Profile = (r: number, angle: number, z: number) => number;

export interface Axis {
  readonly points: number;
  readonly first: number;
  readonly spacing: number;
}

export function sample(r: Axis, angles: number, z: Axis, f: Profile): Float64Array {
  return new Float64Array(r.points * angles * z.points).map((_, at) => {
    const line = Math.floor(at / z.points);
    const angle = (2 * Math.PI * (line % angles)) / angles;
    return f(r.first + Math.floor(line / angles) * r.spacing, angle, z.first + (at % z.points) * z.spacing);
  });
}

export function largestError(actual: Float64Array, expected: Float64Array): number {
  return expected.reduce((most, value, i) => Math.max(most, Math.abs(actual[i] - value)), 0);
}

/** The largest error, relative to the peak. */
export function relativeError(actual: Float64Array, expected: Float64Array): number {
  return largestError(actual, expected) / expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** Lends `use` a solver of the public interface. */
export function withSolver<Result>(
  engine: Engine,
  [r, angles, z]: readonly [Axis, number, Axis],
  settings: Partial<PoissonProblem>,
  use: (solver: PoissonSolver) => Result,
): Result {
  const solver = planPoisson(engine, {
    shape: [r.points, angles, z.points],
    spacing: [r.spacing, (2 * Math.PI) / angles, z.spacing],
    coordinates: "cylindrical",
    ...settings,
  });
  try {
    return use(solver);
  } finally {
    solver.close();
  }
}

/** Simpson's rule. */
export function integrate(f: (x: number) => number, from: number, to: number, panels: number = 200): number {
  const h = (to - from) / panels;
  let sum = 0;
  for (let i = 0; i < panels; i++) sum += f(from + i * h) + 4 * f(from + (i + 0.5) * h) + f(from + (i + 1) * h);
  return (sum * h) / 6;
}

/** By its power series, which the library does not use. */
export function besselI(order: number, x: number): number {
  let term = 1;
  for (let k = 1; k <= order; k++) term *= x / (2 * k);
  let sum = 0;
  for (let k = 1; term > 1e-17 * sum; k++) {
    sum += term;
    term *= (x * x) / (4 * k * (k + order));
  }
  return sum;
}

export function besselK(order: number, x: number): number {
  return integrate((t) => Math.exp(-x * Math.cosh(t)) * Math.cosh(order * t), 0, Math.acosh(1 + 60 / x), 60);
}
