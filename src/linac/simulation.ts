/** All that defines a run of the time-based tracker, as plain data in SI units. */
import type { Particles, Species } from "../beam/particles.ts";
import type { Element } from "../elements/beamline.ts";
import type { Origin } from "../errors.ts";
import type { Triple } from "../numerics/vector.ts";
import type { SolverSettings } from "../space-charge/n-body/settings.ts";
import type { BeamBoundary } from "../space-charge/surroundings.ts";
import type { DielectricWake } from "../wakes/dielectric.ts";
import type { Wake } from "../wakes/wake-functions.ts";
import type { Action } from "./actions.ts";
import type { Bend } from "./bend.ts";
import type { Pipe } from "./pipe.ts";

export interface InitialBunch {
  readonly species: Species;
  readonly particles: Particles;
}

/** The plane z = 0. Particles wait behind it, and approach it at one speed: their depth is their time of emission. */
export interface Cathode {
  /** The first so many steps have a length of their own. */
  readonly steps: number;
  readonly timeStep: number;
  /** The cathode mirrors the beam until the centroid has passed this z. */
  readonly imageUntil?: number;
  /** Otherwise, as in IMPACT-T, a slow particle within one step's approach of the cathode is emitted anew, and so delayed. */
  readonly emitsOnce?: boolean;
}

export interface SpaceCharge {
  /** Nodes of the mesh that follows the beam. Wakes use its z nodes. */
  readonly mesh: Triple;
  /** The beam is taken to be round until its centroid reaches this z. */
  readonly azimuthalUntil: number;
  /** Absent for the mesh without bins, which works on the bunches where they lie. */
  readonly solver?: SolverSettings;
  /** For the mesh. Default: free space. It bounds the fields alone: particles are lost on `Simulation.pipe`. */
  readonly boundary?: BeamBoundary;
}

/** A wake acts on the whole beam while the centroid is in its range. */
export interface WakeRegion {
  readonly from: number;
  readonly to: number;
  readonly wake: Wake | DielectricWake;
  readonly origin?: Origin;
}

export interface Simulation {
  readonly bunches: readonly InitialBunch[];
  readonly seed: number;
  readonly startTime: number;
  readonly timeStep: number;
  readonly maxSteps: number;
  /** The run ends when the centroid has passed this z. */
  readonly end: number;
  /** Steps from one row of statistics to the next. */
  readonly statisticsInterval: number;
  /** The speed over c at which particles approach the cathode. It also sets how far the first step looks ahead. */
  readonly approachBeta: number;
  readonly cathode?: Cathode;
  /**
   * Whether the beamline begins at z = 0, as it does with a cathode: a beam with charge gets no kick before that plane,
   * and a particle that moves backwards there is lost.
   */
  readonly beginsAtZero: boolean;
  /** Absent for a beam without charge, which also has no wakes. */
  readonly spaceCharge?: SpaceCharge;
  readonly wakes: readonly WakeRegion[];
  readonly elements: readonly Element[];
  /** In the order of their starts. */
  readonly bends: readonly Bend[];
  readonly pipe: Pipe;
  readonly actions: readonly Action[];
}
