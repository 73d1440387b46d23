/**
 * What the models of the free-electron laser share. E is the complex rms amplitude, so that the intensity is |E|²/Z₀, and
 * a particle's γ changes in proportion to −Im(E·exp(i·h·θ)) at harmonic h.
 */
import type { SlicedBeam } from "./beam.ts";
import type { Line, Pair } from "./line.ts";
import type { Step } from "./steps.ts";

/** A Gauss-Hermite beam at one slice. */
export interface Seed {
  readonly power: number;
  readonly phase: number;
  /** The radius at which the intensity is 1/e² of that on axis. */
  readonly waist: number;
  /** From the start of the line. */
  readonly waistAt: number;
  readonly centre?: Pair;
  readonly angle?: Pair;
  readonly order?: Pair;
}

export interface Harmonic {
  readonly harmonic: number;
  /** At a place s in the bunch. Without one, the light starts from nothing. */
  seed?(s: number): Seed;
}

export interface FelProblem {
  readonly line: Line;
  /** In the engine's memory. The model tracks it in place. */
  readonly beam: SlicedBeam;
  /** The first is the fundamental. */
  readonly harmonics: readonly Harmonic[];
  /** The length of a step within an undulator. */
  readonly step: number;
  /** Called at the start of every step, to change `beam.gamma` in place: see energy/changes.ts. */
  energyChange?(step: Step): void;
}

/** The light of one harmonic, with one value for each slice. */
export interface Pulse {
  readonly harmonic: number;
  /** In W. */
  readonly power: Float64Array;
  /** On axis in the far field, from which the spectrum follows. Its scale is the model's own. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** rms, of the intensity. A model without transverse axes has none. */
  readonly sigmaX?: Float64Array;
  readonly sigmaY?: Float64Array;
}

/** In W/m², averaged over the slices: a square from −halfWidth to halfWidth, with x fastest and y rising. */
export interface Spot {
  readonly halfWidth: number;
  readonly points: number;
  readonly intensity: Float64Array;
}

/** On several ranks, all make each call together, and what they get is of the whole window unless it says otherwise. */
export interface FelModel {
  readonly z: number;
  /** This rank's slices, as they are now. */
  readonly beam: SlicedBeam;
  /** The energy that has left the window or the grid, in J. In steady state, the power in W. */
  readonly escaped: number;
  /** Takes one step, or gives false at the end of the line. */
  step(): boolean;
  pulses(): readonly Pulse[];
  /** The same for the slices that this rank holds, which needs no other rank. */
  heldPulses?(): readonly Pulse[];
  spot(): Spot | undefined;
  /** The arrays of `save` that ranks hold in shares, as a checkpoint's `spread`. */
  readonly spread?: Readonly<Record<string, number>>;
  /** All that changes in a run, the beam included. `restore` on a new model of the same problem goes on to the same bits. */
  save(): Readonly<Record<string, Float64Array>>;
  restore(saved: Readonly<Record<string, Float64Array>>): void;
}
