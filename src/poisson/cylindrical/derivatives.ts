/** Derivatives of a potential on a cylindrical grid. */
import type { Engine } from "../../compute/engine.ts";
import { Fft } from "../../numerics/fft.ts";
import { differentiate } from "../differences.ts";
import { cellCount, type Problem } from "../problem.ts";

/** Bytes of the engine's memory that a derivative borrows. */
export function seriesMemory({ shape, sides }: Problem): number {
  const perCell = shape.map((points, axis) => (sides[axis][0] === "periodic" && points > 2 ? 2 + 2 / points : 0));
  return 8 * cellCount(shape) * Math.max(...perCell);
}

/** Exact for each harmonic of a periodic axis: a grid often has only a few angles. */
function differentiateSeries(
  engine: Engine,
  { shape, spacing }: Problem,
  potential: Float64Array,
  axis: number,
  out: Float64Array,
): void {
  const points = shape[axis];
  if (points <= 2) {
    out.fill(0);
    return;
  }
  const inner = cellCount(shape.slice(axis + 1));
  const harmonics = (points >> 1) + 1;
  engine.withArena((arena) => {
    const values = arena.doubles(potential);
    const spectrum = arena.doubles(2 * harmonics * (values.length / points));
    new Fft(engine, arena, "real", points).run(values, spectrum, inner);
    for (let row = 0, at = 0; at < spectrum.length; row++) {
      const harmonic = row % harmonics;
      const factor = 2 * harmonic === points ? 0 : (2 * Math.PI * harmonic) / (points * points * spacing[axis]);
      for (const end = at + 2 * inner; at < end; at += 2) {
        const real = spectrum[at];
        spectrum[at] = -factor * spectrum[at + 1];
        spectrum[at + 1] = factor * real;
      }
    }
    new Fft(engine, arena, "real-inverse", points).run(spectrum, values, inner);
    out.set(values);
  });
}

export function differentiateOnCylinder(
  engine: Engine,
  problem: Problem,
  potential: Float64Array,
  axis: number,
  out: Float64Array,
): void {
  if (problem.sides[axis][0] === "periodic") {
    differentiateSeries(engine, problem, potential, axis, out);
    return;
  }
  differentiate(problem, potential, axis, 2, out);
  if (axis > 0 || problem.shape[0] < 4) return;
  // The error of a central difference largely cancels that of the radial solve. These ends have the same error.
  const ring = potential.length / problem.shape[0];
  for (const [first, step] of [
    [0, ring],
    [potential.length - ring, -ring],
  ]) {
    const scale = Math.sign(step) / (2 * problem.spacing[0]);
    for (let p = first; p < first + ring; p++)
      out[p] =
        scale * (-4 * potential[p] + 7 * potential[p + step] - 4 * potential[p + 2 * step] + potential[p + 3 * step]);
  }
}
