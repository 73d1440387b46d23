/** All that a tracker knows besides its particles. With them, it continues a run to the same bits. */
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Moment } from "./actions.ts";
import type { BendProgress } from "./bend.ts";
import type { Simulation } from "./simulation.ts";

/** Particles lost so far: on the pipe, on collimators, and through either end of the beamline. */
export interface Losses {
  pipe: number;
  collimators: number;
  ends: number;
}

/** Plain data with finite numbers only, so that it survives JSON. */
export interface TrackerState {
  steps: number;
  time: number;
  /** Of the steps after emission. */
  timeStep: number;
  /** The mean z in the middle of the last step. */
  centroid: number;
  /** How far the centroid would get in one more such step. */
  reach: number;
  /** The farthest reach for which each moment's actions are done. */
  reached: Record<Moment, number>;
  /** The start of the last bend that was entered, and the progress through it while that lasts. */
  bendsUntil: number;
  inBend?: BendProgress;
  spaceCharge: boolean;
  image: boolean;
  roundPipe: boolean;
  losses: Losses;
  /** The most private grids that a deposit may use. */
  partitions: number;
}

const FAR_UPSTREAM: number = -Number.MAX_VALUE;

/** The first step acts as if the centroid had been at z = 0, and catches up on whatever lies behind the real one. */
export function initialState(simulation: Simulation, centroid: number, partitions: number): TrackerState {
  const { startTime, timeStep, approachBeta, cathode } = simulation;
  return {
    steps: 0,
    time: startTime,
    timeStep,
    centroid: 0,
    reach: Math.max(centroid, approachBeta * SPEED_OF_LIGHT * timeStep),
    reached: { start: FAR_UPSTREAM, middle: FAR_UPSTREAM, end: FAR_UPSTREAM },
    bendsUntil: FAR_UPSTREAM,
    spaceCharge: true,
    image: cathode?.imageUntil !== undefined,
    roundPipe: false,
    losses: { pipe: 0, collimators: 0, ends: 0 },
    partitions,
  };
}
