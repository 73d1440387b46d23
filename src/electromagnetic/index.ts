/** `beamlet/electromagnetic`: Maxwell's equations on a grid. Everything exported here is promised for every later release. */
export { type ElectromagneticSolver, planElectromagnetic } from "./plan.ts";
export type { ElectromagneticProblem } from "./problem.ts";
