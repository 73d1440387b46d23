/**
 * `beamlet/ring`: optics, matching, symplectic tracking in s, and collisions. Everything exported here is promised for
 * every later release. Units are SI, and coordinates are the canonical ones of docs/rings.md.
 */
export type { Reference } from "./beam/canonical.ts";
export type { RingSpaceCharge } from "./formats/study/schema/ring-space-charge.ts";
export type { Signal } from "./numerics/tunes.ts";
export {
  type ColliderBeam,
  type ColliderCoordinates,
  type ColliderPlane,
  type ColliderTurn,
  type CollisionGeometry,
  type Encounter,
  type TrackColliderOptions,
  trackCollider,
} from "./ring/beam-beam/track-collider.ts";
export type { Aperture, Lattice, RingElement } from "./ring/elements.ts";
export type { Distribution } from "./ring/matched-particles.ts";
export {
  type BunchedBeam,
  type CoastingBeam,
  type EnvelopePoint,
  type MatchedBeam,
  type MatchedPlane,
  matchBeam,
  type RingBeam,
} from "./ring/matching.ts";
export type { Matrix } from "./ring/matrix.ts";
export { latticeOptics, type Optics, type PlaneTwiss, type TwissPoint, transferMatrix } from "./ring/optics.ts";
export type { Splitting } from "./ring/schedule.ts";
export {
  measureTune,
  type RingParticles,
  type SampleOptions,
  type Survivors,
  sampleBeam,
  type TrackedRing,
  type TrackRingOptions,
  trackRing,
} from "./study/stages/ring/library.ts";
