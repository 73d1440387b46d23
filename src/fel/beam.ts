/** The electrons of a free-electron laser, in slices along the bunch. Larger s is nearer the head. */
import type { Arena } from "../compute/memory.ts";
import type { Share } from "../compute/ranks.ts";
import { ELEMENTARY_CHARGE, SPEED_OF_LIGHT } from "../numerics/constants.ts";

/** Slice i is at s = start + i·spacing. Steady state has one slice. */
export interface Window {
  readonly slices: number;
  readonly start: number;
  /** A whole number of wavelengths. */
  readonly spacing: number;
  /** Whether the light slips from slice to slice. If not, each is a steady state of its own. */
  readonly timeDependent: boolean;
}

/** `theta` is the ponderomotive phase (k + ku)·z − ω·t, not wrapped. `px` and `py` are βγ, without the wiggle. */
export const FEL_COORDINATES = ["gamma", "theta", "x", "px", "y", "py"] as const;
export const BEAM_ARRAYS: readonly [...typeof FEL_COORDINATES, "weight"] = [...FEL_COORDINATES, "weight"];

export interface SlicedBeam extends Readonly<Record<(typeof FEL_COORDINATES)[number], Float64Array>> {
  readonly window: Window;
  /** Slice i has the particles from `first[i]` up to `first[i + 1]`. It may have none. */
  readonly first: Int32Array;
  /** The current in A that each particle carries. Its sum over a slice is the slice's current. */
  readonly weight: Float64Array;
  /** So many particles in a row form a beamlet: they start alike, but for phases that are spread evenly. */
  readonly beamlet: number;
  /** The slices of this rank, by default all. The others are empty here. */
  readonly held?: Share;
  /** That of the arrays, which are replaced when particles pass between ranks. */
  readonly arena?: Arena;
}

export function heldOf({ held, window }: Pick<SlicedBeam, "held" | "window">): Share {
  return held ?? { start: 0, end: window.slices };
}

/** A Gaussian slice. Emittances are normalised. */
export interface SliceParameters {
  readonly current: number;
  readonly gamma: number;
  readonly sigmaGamma: number;
  readonly x: PlaneParameters;
  readonly y: PlaneParameters;
  /** b and the argument of ⟨exp(iθ)⟩, whose modulus is then J₁(2b) ≈ b, or b itself if the phases fill a `flatTop`. */
  readonly bunching?: Modulation & { readonly flatTop?: boolean };
  /** Of γ. */
  readonly modulation?: Modulation;
}

export interface PlaneParameters {
  readonly emittance: number;
  readonly beta: number;
  readonly alpha: number;
  readonly centre?: number;
  /** βγ */
  readonly momentum?: number;
}

export interface Modulation {
  readonly amplitude: number;
  readonly phase: number;
}

/** In a slice of this length that carries this current. */
export function electronsIn(current: number, spacing: number): number {
  return (current * spacing) / (ELEMENTARY_CHARGE * SPEED_OF_LIGHT);
}
