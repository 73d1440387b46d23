/** `beamlet/poisson`: ∇²φ = source on a grid. Everything exported here is promised for every later release. */

export { evenBrick } from "./distributed/tiling.ts";
export { type ConvolutionProblem, type ConvolutionSolver, planConvolution } from "./eastwood/plan.ts";
export { type PoissonSolver, planPoisson } from "./plan.ts";
export type { GridBrick, PoissonProblem } from "./problem.ts";
