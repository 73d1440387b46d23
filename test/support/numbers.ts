import { afterAll } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { Random } from "../../src/numerics/random.ts";

/** An engine that lives as long as the test file. */
export async function testEngine(threads = 1) {
  const engine = await Engine.create({ threads });
  afterAll(() => engine.close());
  return engine;
}

export function noise(length: number, seed = 1) {
  const random = new Random(seed);
  return Float64Array.from({ length }, () => random.normal());
}

/** The largest difference, relative to the largest expected value. NaN anywhere gives NaN. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  if (actual.length !== expected.length) return Number.POSITIVE_INFINITY;
  let error = 0;
  let size = Number.MIN_VALUE;
  for (let i = 0; i < expected.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    size = Math.max(size, Math.abs(expected[i]));
  }
  return error / size;
}

const [INNER, OUTER] = [-1, 1].map((sign) => Math.sqrt(5 + sign * 2 * Math.sqrt(10 / 7)) / 3);
const [INNER_WEIGHT, OUTER_WEIGHT] = [1, -1].map((sign) => (322 + sign * 13 * Math.sqrt(70)) / 900);

/** Composite five-point Gauss-Legendre quadrature. */
export function integrate(f: (x: number) => number, from: number, to: number, panels = 200) {
  const half = (to - from) / (2 * panels);
  let sum = 0;
  for (let panel = 0; panel < panels; panel++) {
    const centre = from + (2 * panel + 1) * half;
    const pair = (node: number) => f(centre - node * half) + f(centre + node * half);
    sum += (128 / 225) * f(centre) + INNER_WEIGHT * pair(INNER) + OUTER_WEIGHT * pair(OUTER);
  }
  return sum * half;
}
