/** What a beam is loaded from: Gaussian slices, or a bunch of macroparticles. */
import type { SliceParameters } from "../beam.ts";
import type { Points } from "./points.ts";

export interface SliceShape extends Pick<SliceParameters, "current" | "bunching" | "modulation"> {
  /** Turns standard Gaussian points into standard points of the slice's own distribution. */
  reshape?(points: Points): void;
  /** Turns standard points into γ, x, px, y and py. */
  place(points: Points): void;
}

/** Functions of the place s in the bunch. */
export interface BeamSource {
  current(s: number): number;
  slice(s: number): SliceShape;
}
