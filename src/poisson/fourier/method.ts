/**
 * Cartesian grids with any mix of boundaries. Closed axes are expanded in the modes of ∂², with their exact
 * eigenvalues. Along open axes, each such mode is convolved with its own Green's function on a doubled mesh, as in
 * H. J. Spietz, M. M. Hejlesen and J. H. Walther, J. Comput. Phys. 356, 439 (2018), whose kernels are the `regularised` ones.
 * Derivatives are those of the kernel and of the modes, so they keep the order of the potential.
 */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { paddedLength } from "../../numerics/fft-plan.ts";
import { triple } from "../../numerics/vector.ts";
import { ownBrick } from "../distributed/tiling.ts";
import { facesOf, shareOnFaces } from "../faces.ts";
import { NEGLIGIBLE_MEAN, netSourceWarning } from "../net-source.ts";
import { type Kernel, type Method, oneOf, type Problem, type Solver } from "../problem.ts";
import { type Basis, openBasis, periodicBasis, wallBasis } from "./basis.ts";
import { SPECTRAL_REACH } from "./factors.ts";
import { operatorMemory, planOperator, type SpectrumPart } from "./operator.ts";
import { greenSpectrum } from "./spectrum.ts";

function hasOpenAxis({ sides }: Problem): boolean {
  return sides.some(([low]) => low === "open");
}

function kernelOf(problem: Problem): Kernel {
  return problem.kernel ?? (hasOpenAxis(problem) ? "integrated" : "spectral");
}

function basesOf(problem: Problem): Basis[] {
  const { shape, sides, centring = "cell" } = problem;
  const own = shape.map((points, axis) => {
    if (sides[axis][0] === "open")
      return openBasis(points, paddedLength(Math.max(points, kernelOf(problem) === "spectral" ? SPECTRAL_REACH : 1)));
    return sides[axis][0] === "periodic" ? periodicBasis(points) : wallBasis(points, sides[axis], centring);
  });
  return [...Array.from({ length: 3 - shape.length }, () => periodicBasis(1)), ...own];
}

function warnOfNetSource(problem: Problem, source: Float64Array): void {
  const { shape, sides, centring, spread, warn } = problem;
  const own = ownBrick(problem);
  const weights = shape.map((points, axis) =>
    Float64Array.from({ length: own.shape[axis] }, (_, i) =>
      centring === "node" && sides[axis][0] === "neumann" && (own.start[axis] + i) % (points - 1) === 0 ? 0.5 : 1,
    ),
  );
  const [w0, w1, w2] = [...Array.from({ length: 3 - shape.length }, () => Float64Array.of(1)), ...weights];
  let [sum, size, volume] = [0, 0, 0];
  for (let line = 0, at = 0; line < w0.length * w1.length; line++) {
    const across = w0[Math.floor(line / w1.length)] * w1[line % w1.length];
    for (let k = 0; k < w2.length; k++, at++) {
      sum += across * w2[k] * source[at];
      size += Math.abs(source[at]);
      volume += across * w2[k];
    }
  }
  const totals = Float64Array.of(sum, size, volume);
  spread?.communicator.sum(totals);
  [sum, size, volume] = totals;
  if (Math.abs(sum) <= NEGLIGIBLE_MEAN * size) return;
  warn(netSourceWarning(sum / volume));
}

function warnOfCutSource(problem: Problem, source: Float64Array): void {
  const { peak } = shareOnFaces(problem, facesOf(problem, ["open"]), source);
  if (!(peak > 1e-3)) return;
  const message = `the source has ${peak.toPrecision(2)} of its peak on an open side, so the spectral kernel loses its accuracy. Enlarge the grid, or use integrated`;
  problem.warn({ code: "source-at-wall", message });
}

function plan(engine: Engine, arena: Arena, problem: Problem): Solver {
  const kernel = kernelOf(problem);
  if (!hasOpenAxis(problem) && (kernel === "point" || kernel === "integrated")) {
    throw new InputError(`the ${kernel} kernel needs an open axis. These serve a closed box: regularised, spectral`);
  }
  if (kernel !== "regularised" && problem.order !== undefined)
    throw new InputError(`the ${kernel} kernel has no order to choose. The regularised one has`);
  const order = oneOf("the order of the regularised kernel", problem.order ?? 10, [2, 4, 6, 8, 10]);
  const leading = 3 - problem.shape.length;
  const choice = { kernel, order, spacing: triple((axis) => problem.spacing[Math.max(0, axis - leading)]) };
  const operator = planOperator(engine, arena, basesOf(problem), problem.spread);
  const green = greenSpectrum(engine, arena, operator, choice);
  const slopes: SpectrumPart[] = [];
  const floating = problem.sides.flat().every((side) => side === "periodic" || side === "neumann");
  const check = (source: Float64Array): void => {
    if (floating) warnOfNetSource(problem, source);
    if (kernel === "spectral" && hasOpenAxis(problem)) warnOfCutSource(problem, source);
  };
  return {
    centring: problem.centring ?? "cell",
    order: { point: 2, integrated: 2, regularised: order, spectral: Number.POSITIVE_INFINITY }[kernel],
    potential(source: Float64Array, out: Float64Array): void {
      check(source);
      operator.apply([green], source, out);
    },
    derivative(source: Float64Array, axis: number, out: Float64Array): void {
      check(source);
      slopes[axis] ??= greenSpectrum(engine, arena, operator, choice, axis + leading);
      operator.apply([slopes[axis]], source, out);
    },
  };
}

export const fourier: Method = {
  settings: ["kernel", "order"],
  spreads: true,
  objection({ coordinates, sides, shape, centring, kernel, order }: Problem): string | undefined {
    if (coordinates !== "cartesian") return "Cartesian coordinates";
    if (sides.some(([low, high]) => (low === "open") !== (high === "open")))
      return "each axis open on both sides or on neither";
    if (order !== undefined && kernel === undefined) return "the regularised kernel to take an order";
    const least = centring === "node" ? 3 : 2;
    if (shape.some((points, axis) => points < least && !["open", "periodic"].includes(sides[axis][0])))
      return `${least} points between two walls`;
    return undefined;
  },
  memory: (problem, _threads, ranks) => operatorMemory(basesOf(problem), 1, ranks),
  plan,
};
