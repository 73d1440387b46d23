/** `beamlet/electromagnetic`: Maxwell's equations on a grid. Everything exported here is promised for every later release. */

export type { Potential, Sources } from "./arrays.ts";
export type { FieldValue } from "./boost.ts";
export type { FieldsAtPoints } from "./field-sum.ts";
export type { Component, Stencil, Wall } from "./grid.ts";
export type { InitialField } from "./initial-fields.ts";
export type { Fields } from "./node-fields.ts";
export { type ElectromagneticSolver, planElectromagnetic } from "./plan.ts";
export type { Axis, Points } from "./probe.ts";
export type { ElectromagneticProblem } from "./problem.ts";
export { type Formula, lienardWiechert, type Trajectory } from "./retarded-potentials.ts";
export type { BunchOptions, TrackedBunch } from "./user-bunch.ts";
export { boostField, boostParticles, type ChargedParticles } from "./user-particles.ts";
