/** A metal guide lined with a lossless dielectric, centred on the axis. Lengths are in metres. */

interface Lining {
  readonly kind: "dielectric";
  /** From the axis to the dielectric: the radius of the channel, or half the gap. */
  readonly inner: number;
  /** From the axis to the metal. */
  readonly outer: number;
  /** Relative, above 1. */
  readonly permittivity: number;
}

export interface DielectricCylinder extends Lining {
  readonly geometry: "cylinder";
  /** How many of the monopole modes TM₀ₙ are summed. */
  readonly radialModes: number;
}

/** A rectangular guide with a slab above and a slab below the beam, and bare side walls. */
export interface DielectricSlab extends Lining {
  readonly geometry: "slab";
  /** Between the side walls. */
  readonly width: number;
  /** How many harmonics across the width are summed, of each symmetry in x. */
  readonly horizontalModes: number;
  /** How many modes are summed for each harmonic and each symmetry in y, LSM and LSE counted together. */
  readonly verticalModes: number;
}

export type DielectricWake = DielectricCylinder | DielectricSlab;

/** A mode that travels at c. A charge q leaves Ez = −q·amplitude·cos(wavenumber·s) at a distance s behind it. */
export interface Mode {
  /** In 1/m. */
  readonly wavenumber: number;
  /** In V/C/m: twice the loss factor. */
  readonly amplitude: number;
}
