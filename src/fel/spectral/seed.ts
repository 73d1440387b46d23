/** A seed in the transverse modes. */
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import { addSeed } from "../cartesian/seed.ts";
import type { Seed } from "../model.ts";
import type { BasisOptions, Mode } from "./basis.ts";

/** In radii of the seed: its field is 1e-7 there. */
const EXTENT = 4;

/** The complex amplitudes of 1 W at the phase 0. The trapezoidal rule is exact once it resolves seed and modes. */
export function projectSeed(options: BasisOptions, modes: readonly Mode[], k: number, seed: Seed): Float64Array {
  if (options.kind === "1d") return Float64Array.of(1, 0);
  const { waist, waistAt, centre = [0, 0], angle = [0, 0], order = [0, 0] } = seed;
  const wider = EXTENT * Math.sqrt(1 + Math.max(...order));
  const radius = Math.hypot(waist, (2 * waistAt) / (k * waist));
  const halfWidth = Math.min(options.reach, wider * radius + Math.hypot(...centre));
  const finest = modes.reduce((most, { wavenumber }) => Math.max(most, wavenumber), 0);
  const highest = finest + (2 * wider) / waist + k * Math.hypot(...angle);
  const points = Math.min(1001, 9 + Math.ceil((halfWidth * highest) / Math.PI));
  const cell = (2 * halfWidth) / (points - 1);
  const field = new Float64Array(2 * points ** 2);
  addSeed(field, { points, halfWidth }, k, { ...seed, power: 1 / VACUUM_IMPEDANCE, phase: 0 });
  const amplitudes = new Float64Array(2 * modes.length);
  modes.forEach((mode, t) => {
    for (let i = 0; i < points ** 2; i++) {
      const share = cell ** 2 * mode.at((i % points) * cell - halfWidth, Math.floor(i / points) * cell - halfWidth);
      amplitudes[2 * t] += share * field[2 * i];
      amplitudes[2 * t + 1] += share * field[2 * i + 1];
    }
  });
  return amplitudes;
}
