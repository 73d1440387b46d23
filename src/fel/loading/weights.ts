/** Weights for the particles of beamlets, other than equal ones. */
import { TURN } from "../../numerics/constants.ts";
import type { Random } from "../../numerics/random.ts";
import type { SlicedBeam } from "../beam.ts";
import { poissonNumber } from "./shot-noise.ts";
import type { BeamSource } from "./source.ts";

/** A particle stands for its phase in every wavelength of its slice, or by linear weights in those nearby. */
export function weighWithProfile(
  beam: SlicedBeam,
  slice: number,
  wavelength: number,
  shares: Float64Array,
  source: BeamSource,
  shared: boolean,
): void {
  const { window, first, theta, weight, beamlet } = beam;
  const waves = Math.max(1, Math.round(window.spacing / wavelength));
  const s = window.start + slice * window.spacing;
  const [behind, ahead] = [shared && slice > 0, shared && slice < window.slices - 1];
  for (let i = first[slice]; i < first[slice + 1]; i++) {
    let sum = 0;
    for (let wave = behind ? -waves : 0; wave < (ahead ? 2 : 1) * waves; wave++) {
      const along = wave + theta[i] / TURN;
      const fromMiddle = along / waves - 0.5;
      const share = (fromMiddle < 0 ? behind : ahead) ? 1 - Math.abs(fromMiddle) : 1;
      if (share > 0) sum += share * source.current(s + along * wavelength);
    }
    weight[i] = (sum * shares[Math.floor((i - first[slice]) / beamlet)]) / (waves * beamlet);
  }
}

export function drawWeights(weight: Float64Array, perAmpere: number, random: Random): void {
  for (let i = 0; i < weight.length; i++) {
    random.seek(i);
    weight[i] = poissonNumber(weight[i] * perAmpere, random) / perAmpere;
  }
}
