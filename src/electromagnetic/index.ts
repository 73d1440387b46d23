/** `beamlet/electromagnetic`: Maxwell's equations on a grid. Everything exported here is promised for every later release. */

export type { FieldValue } from "./boost.ts";
export { type ElectromagneticSolver, planElectromagnetic } from "./plan.ts";
export type { ElectromagneticProblem } from "./problem.ts";
export { lienardWiechert, type Trajectory } from "./retarded-potentials.ts";
export type { BunchOptions, TrackedBunch } from "./user-bunch.ts";
export { boostField, boostParticles, type ChargedParticles } from "./user-particles.ts";
