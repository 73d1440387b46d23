/** `beamlet/poisson`: ∇²φ = source on a grid. Everything exported here is promised for every later release. */

export { evenBrick } from "./distributed/tiling.ts";
export { type ConvolutionProblem, type ConvolutionSolver, planConvolution } from "./eastwood/plan.ts";
export type { Submesh } from "./eastwood/submesh.ts";
export { type PoissonSolver, planPoisson, type SolveOptions } from "./plan.ts";
export type { Boundary, GridBrick, Kernel, MethodName, PoissonProblem } from "./problem.ts";
