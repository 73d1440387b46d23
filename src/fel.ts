/**
 * `beamlet/fel`: free-electron lasers, with the keys of a study's `fel` stage. Everything exported here is promised for
 * every later release. Units are SI, but for energies in eV.
 */
export {
  estimateFel,
  type FelBeam,
  type FelOptions,
  type FelPulse,
  type FelResult,
  type FelSettings,
  trackFel,
} from "./study/stages/fel/library.ts";
