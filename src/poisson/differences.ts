/** Derivatives of a potential by finite differences, for the methods that give only the potential. */
import { cellCount, type Problem } from "./problem.ts";

/** The weights of the first derivative at point `at` of `count` evenly spaced ones. */
function stencil(count: number, at: number): number[] {
  const points = Array.from({ length: count }, (_, j) => j);
  const product = (j: number): number => points.reduce((value, k) => (k === j ? value : value * (j - k)), 1);
  const weights = points.map((j) => (j === at ? 0 : product(at) / (product(j) * (at - j))));
  return weights.with(at, -weights.reduce((sum, weight) => sum + weight));
}

/** ∂/∂axis to an even order: centred, wrapped round a periodic axis, and one-sided near other ends. */
export function differentiate(
  problem: Problem,
  potential: Float64Array,
  axis: number,
  order: number,
  out: Float64Array,
): void {
  const points = problem.shape[axis];
  const inner = cellCount(problem.shape.slice(axis + 1));
  const periodic = problem.sides[axis][0] === "periodic";
  const count = periodic ? order + 1 : Math.min(order + 1, points);
  const stencils = Array.from({ length: count }, (_, at) =>
    stencil(count, at).map((weight) => weight / problem.spacing[axis]),
  );
  out.fill(0);
  for (let block = 0; block < out.length; block += points * inner) {
    for (let i = 0; i < points; i++) {
      const first = periodic ? i - order / 2 : Math.max(0, Math.min(i - (count >> 1), points - count));
      const weights = stencils[i - first];
      for (let j = 0; j < count; j++) {
        const from = block + ((first + j + order * points) % points) * inner;
        for (let k = 0; k < inner; k++) out[block + i * inner + k] += weights[j] * potential[from + k];
      }
    }
  }
}

/** Turns ∂/∂φ into the component of the gradient. On the axis it follows from the radial one, a quarter turn on. */
export function toAzimuthal(
  problem: Problem,
  centring: "cell" | "node",
  radial: Float64Array,
  azimuthal: Float64Array,
): void {
  const [rings, angles, planes] = problem.shape;
  for (let i = 0; i < rings; i++) {
    const r = (problem.innerRadius ?? 0) + (i + (centring === "cell" ? 0.5 : 0)) * problem.spacing[0];
    if (r > 0) {
      for (let at = i * angles * planes; at < (i + 1) * angles * planes; at++) azimuthal[at] /= r;
      continue;
    }
    for (let k = 0; k < planes; k++) {
      let [x, y] = [0, 0];
      for (let j = 0; j < angles && angles > 2; j++) {
        x += (2 * radial[j * planes + k] * Math.cos(j * problem.spacing[1])) / angles;
        y += (2 * radial[j * planes + k] * Math.sin(j * problem.spacing[1])) / angles;
      }
      for (let j = 0; j < angles; j++)
        azimuthal[j * planes + k] = y * Math.cos(j * problem.spacing[1]) - x * Math.sin(j * problem.spacing[1]);
    }
  }
}
