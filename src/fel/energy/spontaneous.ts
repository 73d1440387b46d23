/**
 * Spontaneous radiation outside the laser's band. The diffusion is the fit of E. L. Saldin, E. A. Schneidmiller and
 * M. V. Yurkov, Nucl. Instrum. Methods A 381, 545 (1996).
 */
import { COULOMB, ELECTRON_MASS, ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { Random } from "../../numerics/random.ts";
import { heldOf, type SlicedBeam } from "../beam.ts";
import type { Wiggle } from "../theory.ts";

const ELECTRON_RADIUS: number = (COULOMB * ELEMENTARY_CHARGE) / ELECTRON_MASS;
/** ħ/mc */
const COMPTON_LENGTH = 3.8615926744e-13;

/** −dγ/dz */
export function lossRate({ aw, period }: Wiggle, gamma: number): number {
  return (2 / 3) * ELECTRON_RADIUS * ((2 * Math.PI * gamma * aw) / period) ** 2;
}

/** d⟨δγ²⟩/dz */
export function diffusionRate({ aw, period, helical }: Wiggle, gamma: number): number {
  const K = Math.abs(aw) * (helical ? 1 : Math.SQRT2);
  const fit = helical ? 1.42 * K + 1 / (1 + 1.5 * K + 0.95 * K * K) : 1.2 * K + 1 / (1 + 1.33 * K + 0.4 * K * K);
  return (14 / 15) * COMPTON_LENGTH * ELECTRON_RADIUS * gamma ** 4 * ((2 * Math.PI) / period) ** 3 * aw * aw * fit;
}

/** A beamlet is kicked as one, or it would bunch. The kicks follow from z, so a resumed run draws the same. */
export function diffuse(beam: SlicedBeam, rms: number, seed: number, z: number): void {
  const { first, gamma, beamlet } = beam;
  const held = heldOf(beam);
  const place = new Random(seed, Math.round(z * 1e6)).uniform() * 2 ** 32;
  for (let slice = held.start; slice < held.end; slice++) {
    const random = new Random(Math.floor(place), slice);
    for (let i = first[slice], end = first[slice + 1]; i < end; ) {
      const kick = rms * random.normal();
      for (const last = Math.min(end, i + beamlet); i < last; i++) gamma[i] += kick;
    }
  }
}
