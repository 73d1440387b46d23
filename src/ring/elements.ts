/**
 * The elements of a ring or a periodic channel, as plain data. Lengths are in metres and angles in radians. Strengths
 * are fields over the rigidity of the reference particle, so they do not depend on its charge.
 */

/** Centred on the axis. Lengths are in m. */
export type Aperture =
  | { readonly shape: "round"; readonly radius: number }
  | { readonly shape: "elliptic" | "rectangular"; readonly halfWidth: number; readonly halfHeight: number };

interface Common {
  /** For messages. */
  readonly name?: string;
  /** Checked at both ends and at every space-charge kick. */
  readonly aperture?: Aperture;
  /** The number of space-charge steps in this element, in place of the tracker's choice. */
  readonly kicks?: number;
}

export interface Drift extends Common {
  readonly kind: "drift";
  /** In m. */
  readonly length: number;
}

export interface Quadrupole extends Common {
  readonly kind: "quadrupole";
  /** In m. */
  readonly length: number;
  /** In 1/m². Positive focuses in x. */
  readonly k1: number;
}

/** A sector bend. Pole faces of half its angle make it rectangular. */
export interface Bend extends Common {
  readonly kind: "bend";
  /** Along the arc, in m. */
  readonly length: number;
  /** In rad. */
  readonly angle: number;
  /** In 1/m². Positive focuses in x. */
  readonly k1?: number;
  /** Of the pole face, in rad. */
  readonly entranceAngle?: number;
  /** Of the pole face, in rad. */
  readonly exitAngle?: number;
}

/** Δpx − i·Δpy = −Σ (normal[n] + i·skew[n])·(x + iy)ⁿ/n!. Strengths are integrated, and n = 2 is a sextupole. */
export interface Multipole extends Common {
  readonly kind: "multipole";
  /** In m. Thin without it. */
  readonly length?: number;
  /** In 1/mⁿ. */
  readonly normal?: readonly number[];
  /** In 1/mⁿ. */
  readonly skew?: readonly number[];
  /** Steps through a thick one, each of fourth order at least. The default is 4. */
  readonly slices?: number;
}

/** An ideal linear lens, the same at all energies: x″ = −kx·x, and so for y and z. */
export interface UniformFocusing extends Common {
  readonly kind: "focusing";
  /** In m. */
  readonly length: number;
  /** In 1/m². */
  readonly kx?: number;
  /** In 1/m². */
  readonly ky?: number;
  /** In 1/m². */
  readonly kz?: number;
}

/**
 * A thin gap in the middle of its length, which gives |q|·V·(sin(phase + ωΔt) − sin(phase)) to a particle that is Δt
 * late: the reference energy stays as it is. A phase of 0 bunches below transition, and π above it.
 */
export interface Cavity extends Common {
  readonly kind: "cavity";
  /** In m. */
  readonly length?: number;
  /** In V. */
  readonly voltage: number;
  /** In Hz. */
  readonly frequency: number;
  /** In rad. */
  readonly phase?: number;
}

/** Six rows of six, which must be symplectic. Space charge over its length acts half before it and half after. */
export interface MatrixMap extends Common {
  readonly kind: "matrix";
  /** In m. */
  readonly length?: number;
  readonly matrix: readonly (readonly number[])[];
}

export interface PlaneOptics {
  /** With its integer part. */
  readonly tune: number;
  /** In m. */
  readonly beta: number;
  /** Default: 0. */
  readonly alpha?: number;
  /** dQ/dδ */
  readonly chromaticity?: number;
}

/** A ring given by its optics. The phase advances evenly over its length, at constant Twiss values. */
export interface OneTurnMap extends Common {
  readonly kind: "one-turn";
  /** In m. */
  readonly length?: number;
  readonly x: PlaneOptics;
  readonly y: PlaneOptics;
  /** Linear synchrotron motion. `beta` is σz/σδ in metres, and the tune is negative above transition. */
  readonly z?: { readonly tune: number; readonly beta: number };
  /** Without `z`, particles slip by this and by their speed. */
  readonly momentumCompaction?: number;
}

/** Has no length and no field: a place for a name, or for an aperture. */
export interface Marker extends Common {
  readonly kind: "marker";
}

export type RingElement =
  Drift | Quadrupole | Bend | Multipole | UniformFocusing | Cavity | MatrixMap | OneTurnMap | Marker;

/** One turn, or one period. */
export type Lattice = readonly RingElement[];

export function lengthOf(element: RingElement): number {
  return element.kind === "marker" ? 0 : (element.length ?? 0);
}

export function circumference(lattice: Lattice): number {
  return lattice.reduce((total, element) => total + lengthOf(element), 0);
}

/** For messages, which count from 1. */
export function describeElement(lattice: Lattice, index: number): string {
  const { kind, name } = lattice[index];
  return `element ${index + 1} (${name === undefined ? kind : `${kind} "${name}"`})`;
}
