/**
 * Convolution with a user's kernel and no periodic images: J. W. Eastwood and D. R. K. Brownrigg, J. Comput. Phys. 32,
 * 24 (1979). out[i] = Σⱼ kernel(xᵢ − xⱼ)·source[j]·(the volume of a cell), with arrays in C order.
 */
import { coreOf, type Engine } from "../../compute/handle.ts";
import { InputError } from "../../errors.ts";
import { checkedInput, checkedOutput } from "../arrays.ts";
import { finiteResult } from "../plan.ts";
import { checkedProblem, oneOf, requireKeys } from "../problem.ts";
import { planInterlaced } from "./interlaced.ts";
import { type MeshKernel, type MeshSum, planOpenSum } from "./kernel-sum.ts";
import { planSubmesh, type Submesh } from "./submesh.ts";

export interface ConvolutionProblem {
  /** Points along each axis. Arrays are in C order. */
  readonly shape: readonly number[];
  /** One for each axis, or one for all. */
  readonly spacing: number | readonly number[];
  /** Of the position of the target less that of the source. It must be finite, at 0 too. Only planning calls it. */
  kernel(offset: readonly number[]): number;
  /**
   * In 2D, for a source within the diamond that joins the middles of the sides. The result is exact there, and 0
   * outside. Default: false.
   */
  readonly interlaced?: boolean;
  /** Approximates the sum on a coarser mesh, and restores the full resolution in this box alone. */
  readonly submesh?: Submesh;
}

/** Planned once, it convolves any number of sources. */
export interface ConvolutionSolver {
  /** The result goes to `out` if that is given, which may be the source itself. */
  apply(source: ArrayLike<number>, options?: { readonly out?: Float64Array }): Float64Array;
  /** Frees its memory in the engine. */
  close(): void;
}

function onMesh(problem: ConvolutionProblem, spacing: readonly number[]): MeshKernel {
  if (typeof problem.kernel !== "function")
    throw new InputError(`the kernel must be a function of the offset, found ${JSON.stringify(problem.kernel)}`);
  const volume = spacing.reduce((product, h) => product * h);
  const positionOf = (cells: readonly number[]): number[] => cells.map((j, axis) => j * spacing[axis]);
  return (cells) => {
    const value = problem.kernel(positionOf(cells));
    const weight = Number.isFinite(value) ? value * volume : Number.NaN;
    // Up to eight mirror images are added.
    if (Number.isFinite(8 * weight)) return weight;
    const found = `the kernel gives ${typeof value === "string" ? `"${value}"` : value} at the offset [${positionOf(cells).join(", ")}]`;
    if (Number.isFinite(value)) throw new InputError(`${found}, which overflows: scale it down`);
    const advice = cells.every((j) => j === 0) ? ". Give a singular kernel its mean over a cell there, or 0" : "";
    throw new InputError(`${found}, where it must be a finite number${advice}`);
  };
}

/** Plans a convolution. Throws an `InputError` if the kernel is not finite, or if the problem is too large. */
export function planConvolution(engine: Engine, problem: ConvolutionProblem): ConvolutionSolver {
  const core = coreOf(engine);
  requireKeys("the problem", problem, ["shape", "spacing", "kernel", "interlaced", "submesh"]);
  if (problem.submesh) requireKeys("the submesh", problem.submesh, ["start", "shape", "ratio", "weights"]);
  const { shape, spacing } = checkedProblem({ shape: problem.shape, spacing: problem.spacing });
  const kernel = onMesh(problem, spacing);
  const interlaced = oneOf("interlaced", problem.interlaced ?? false, [true, false]);
  if (interlaced && problem.submesh) throw new InputError("interlaced meshes take no submesh");
  const arena = core.arena();
  let sum: MeshSum | undefined;
  try {
    if (problem.submesh) sum = planSubmesh(core, arena, shape, spacing, kernel, problem.submesh);
    else sum = (interlaced ? planInterlaced : planOpenSum)(core, arena, shape, kernel);
  } finally {
    if (!sum) arena.dispose();
  }
  return {
    apply(source: ArrayLike<number>, options: { readonly out?: Float64Array } = {}): Float64Array {
      coreOf(engine);
      if (!sum) throw new InputError("the solver is closed");
      requireKeys("the options", options, ["out"]);
      const input = checkedInput("the source", source, shape);
      const out = checkedOutput(options.out, shape);
      sum(input, out);
      return finiteResult(out);
    },
    close(): void {
      sum = undefined;
      arena.dispose();
    },
  };
}
