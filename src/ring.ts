/**
 * `beamlet/ring`: optics, matching, symplectic tracking in s, and collisions. Everything exported here is promised for
 * every later release. Units are SI, and coordinates are the canonical ones of docs/rings.md.
 */
export type { Reference } from "./beam/canonical.ts";
export { type ColliderBeam, type TrackColliderOptions, trackCollider } from "./ring/beam-beam/track-collider.ts";
export type { Aperture, Lattice, RingElement } from "./ring/elements.ts";
export { type MatchedBeam, matchBeam, type RingBeam } from "./ring/matching.ts";
export { latticeOptics, type Optics, transferMatrix } from "./ring/optics.ts";
export { adviseParticleCount } from "./space-charge/symplectic/advice.ts";
export {
  measureTune,
  type RingParticles,
  sampleBeam,
  type TrackedRing,
  type TrackRingOptions,
  trackRing,
} from "./study/stages/ring/library.ts";
