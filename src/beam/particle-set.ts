/** Particles as files hold them: each at its own place and time, alive or not. SI units, and momenta are βγ. */
import type { Species } from "./particles.ts";

export const ALIVE = 1;
/** Not yet emitted. Its `t` is the time at which it will be. */
export const AT_CATHODE = 0;

/** Positions are in m, momenta are βγ, and `t` is in s. */
export interface ParticleSet extends Readonly<Record<"x" | "px" | "y" | "py" | "z" | "pz" | "t", Float64Array>> {
  readonly species: Species;
  /** The charge of each macroparticle in C, without its sign. */
  readonly weight: Float64Array;
  /** 1 if alive, 0 if still at the cathode, or another code of the file, which is carried along. */
  readonly status: Int32Array;
  readonly id?: Float64Array;
}
