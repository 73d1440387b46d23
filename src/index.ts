/** The main entry point. Everything exported here is promised for every later release. */

export { createEngine, type Engine } from "./engine.ts";
export { InputError, type Origin, RunError, type Warning } from "./errors.ts";
export type { Study } from "./formats/study/schema/study.ts";
export type { Triple } from "./numerics/vector.ts";
export type { Pair } from "./poisson/open-plane.ts";
export type { Results } from "./report/record.ts";
export type { Vectors } from "./space-charge/n-body/charges.ts";
export {
  type BeamlineEntry,
  type CheckOptions,
  type CheckReport,
  check,
  type Estimate,
  type Parameter,
} from "./study/check.ts";
export { type RunOptions, run } from "./study/run.ts";
export type { BeamSummary, RunSummary } from "./study/summary.ts";
export type { Progress } from "./study/track.ts";
