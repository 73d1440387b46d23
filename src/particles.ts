/** `beamlet/particles`: particle files and their statistics. Everything exported here is promised for every later release. */
export type { ParticleSet } from "./beam/particle-set.ts";
export type { Species } from "./beam/particles.ts";
export { particleStatistics, type SetStatistics as ParticleStatistics } from "./beam/set-statistics.ts";
export { revolveSlab, type SlabOptions } from "./beam/slab.ts";
export type { SpeciesName } from "./beam/species.ts";
export {
  type ParticleFormat,
  type ReadOptions,
  readParticles,
  type WriteOptions,
  writeParticles,
} from "./study/files/particle-files.ts";
