import type { Share } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { AXES } from "./points.ts";

export interface Loading {
  /** In each slice: a multiple of `beamlet`. */
  readonly particles: number;
  /** The particles of a beamlet, 4 by default. Harmonic h needs more than 2h. */
  readonly beamlet?: number;
  /** Fawley's shifts of the phases (the default), or Poisson's weights. Only a time-dependent window has noise. */
  readonly noise?: "none" | "phases" | "weights";
  /**
   * - `mirrored`, the default: beamlets at the points of Halton's sequence.
   * - `cells`: the volume is divided into the finest regular grid that `particles` can fill, weighted with the density.
   * - `electrons`: one particle for each electron, at random. It needs none of the other settings but the seed.
   */
  readonly layout?: "mirrored" | "cells" | "electrons";
  /**
   * Of the points of `mirrored`. Default: halton. Hammersley's set has the phases on a regular grid. A beamlet of 1
   * gives a sequence as it is, and a larger one makes it a quiet start.
   */
  readonly sequence?: "halton" | "hammersley" | "random";
  /** The index in Halton's sequence at which the first slice starts. Default: 1. */
  readonly firstPoint?: number;
  /** Every slice takes the same points. Beamlets then line up along the bunch, and are quiet at all angles too. */
  readonly filaments?: boolean;
  /** `ellipsoid` fills one in x, px, y and py evenly, with the slice's rms values, in place of the slice's own shape. */
  readonly transverse?: "own" | "ellipsoid";
  /**
   * Weights each particle with the current at its own place, for coherent spontaneous emission. A model with one field
   * for each slice needs it `shared` with the neighbouring slices: with sharp borders, a smooth slope counts as bunching.
   */
  readonly profile?: "own" | "shared";
  readonly seed?: number;
  /** The slices to fill, by default all. */
  readonly held?: Share;
}

/** The cells along each axis, or nothing for another layout. It refuses a loading that cannot be made. */
export function checkLoading({ particles, beamlet = 4, layout, sequence, transverse }: Loading): number | undefined {
  if ((layout ?? "mirrored") !== "mirrored" && ((sequence ?? "halton") !== "halton" || transverse === "ellipsoid")) {
    throw new InputError(`the layout \`${layout}\` has no choice of sequence and no ellipsoid: they need \`mirrored\``);
  }
  if (layout === "electrons") return undefined;
  if (!(Number.isInteger(beamlet) && beamlet >= 1 && beamlet <= 1024)) {
    throw new InputError(`a beamlet must have a whole number of particles from 1 to 1024, not ${beamlet}`);
  }
  if (!(particles > 0 && particles % beamlet === 0)) {
    throw new InputError(
      `the particles of a slice must be a positive multiple of the ${beamlet} of a beamlet, not ${particles}`,
    );
  }
  if (layout !== "cells") return undefined;
  const divisions = Math.floor((particles / beamlet + 0.5) ** (1 / AXES));
  if (divisions >= 2) return divisions;
  throw new InputError(`two cells along each axis need ${2 ** AXES * beamlet} particles in a slice, not ${particles}`);
}
