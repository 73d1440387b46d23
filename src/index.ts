/** The main entry point. Everything exported here is promised for every later release. */

export { createEngine, type Engine } from "./engine.ts";
export { InputError, RunError, type Warning } from "./errors.ts";
export type { Study } from "./formats/study/schema/study.ts";
export { type CheckReport, check } from "./study/check.ts";
export { type RunOptions, run } from "./study/run.ts";
export type { BeamSummary, RunSummary } from "./study/summary.ts";
export type { Progress } from "./study/track.ts";
