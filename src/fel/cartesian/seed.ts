/** A Gauss-Hermite beam on a grid. Its phase is that of the fundamental mode at its centre. */
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Seed } from "../model.ts";
import type { Grid } from "./options.ts";

/** The factor of one axis, whose square integrates to 1. Complex values are interleaved. */
function modeAlong(axis: number, seed: Seed, k: number, { points, halfWidth }: Grid): Float64Array {
  const past = (-2 * seed.waistAt) / (k * seed.waist ** 2);
  const radius = seed.waist * Math.hypot(1, past);
  const mode = new Float64Array(2 * points);
  for (let i = 0; i < points; i++) {
    const x = halfWidth * ((2 * i) / (points - 1) - 1) - (seed.centre?.[axis] ?? 0);
    const u = (Math.SQRT2 * x) / radius;
    let [before, size] = [0, (2 / (Math.PI * radius ** 2)) ** 0.25 * Math.exp((-u * u) / 2)];
    for (let n = 1; n <= (seed.order?.[axis] ?? 0); n++) {
      [before, size] = [size, Math.sqrt(2 / n) * u * size - Math.sqrt((n - 1) / n) * before];
    }
    const phase = (past * u * u) / 2 + k * (seed.angle?.[axis] ?? 0) * x + (axis === 0 ? seed.phase : 0);
    mode[2 * i] = size * Math.cos(phase);
    mode[2 * i + 1] = size * Math.sin(phase);
  }
  return mode;
}

/** Adds E in V/m to one slice, for the wavenumber k. */
export function addSeed(field: Float64Array, grid: Grid, k: number, seed: Seed): void {
  if (!(seed.power > 0)) return;
  const amplitude = Math.sqrt(seed.power * VACUUM_IMPEDANCE);
  const [inX, inY] = [0, 1].map((axis) => modeAlong(axis, seed, k, grid));
  for (let y = 0, at = 0; y < inY.length; y += 2) {
    const [re, im] = [amplitude * inY[y], amplitude * inY[y + 1]];
    for (let x = 0; x < inX.length; x += 2) {
      field[at++] += re * inX[x] - im * inX[x + 1];
      field[at++] += re * inX[x + 1] + im * inX[x];
    }
  }
}
