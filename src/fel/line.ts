/** An undulator line, as all models of the free-electron laser see it. SI units. */
import type { Origin } from "../errors.ts";

export interface Undulator {
  readonly kind: "undulator";
  readonly period: number;
  /** The rms parameter: K/√2 if planar, and K if helical. A planar one wiggles the beam in x. */
  readonly aw: number;
  /** Of a linear taper: d(aw)/dz, from the element's start. */
  readonly taper?: number;
  readonly helical: boolean;
  /** Off axis, aw is larger by 1 + ku²·(focusing[0]·x² + focusing[1]·y²)/2 + gradient[0]·x + gradient[1]·y. */
  readonly focusing: Pair;
  readonly gradient?: Pair;
  readonly offset?: Pair;
}

export interface Quadrupole {
  readonly kind: "quadrupole";
  /** In 1/m² at the line's γ. Positive focuses x. */
  readonly strength: number;
  readonly offset?: Pair;
}

export interface Corrector {
  readonly kind: "corrector";
  /** Of the whole element, at the line's γ. */
  readonly angle: Pair;
}

export interface PhaseShifter {
  readonly kind: "phase-shifter";
  /** By which the beam falls back, at the fundamental. */
  readonly phase: number;
}

export interface Chicane {
  readonly kind: "chicane";
  readonly dipoleLength: number;
  /** From an outer dipole to an inner one. */
  readonly driftLength: number;
  /** Of the beam behind the light, in metres. */
  readonly delay: number;
}

/** It only ends a step, so that a run can write or stop there. */
export interface Marker {
  readonly kind: "marker";
}

export type Pair = readonly [x: number, y: number];

export type LineElement = (Undulator | Quadrupole | Corrector | PhaseShifter | Chicane | Marker) & {
  readonly name: string;
  readonly start: number;
  readonly length: number;
  readonly origin?: Origin;
};

/** Quadrupoles and correctors may overlap other elements. Where there is none, there is a drift. */
export interface Line {
  readonly elements: readonly LineElement[];
  readonly length: number;
  /** The Lorentz factor for which it is laid out. Between undulators a particle with this γ keeps its phase. */
  readonly gamma: number;
  /** To which the ponderomotive phase and the harmonics refer. */
  readonly wavelength: number;
}
