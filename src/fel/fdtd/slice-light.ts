/** The light of one slice as a row of a few sums, which say all that is reported and go through free space exactly. */
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Grid } from "../cartesian/options.ts";
import type { Pulse, Seed } from "../model.ts";

/** The power, and the far field on axis. Then for x and for y, the means of x, x′, x², x·x′ and x′². */
export const [POWER, RE, IM, MOMENTS, ROW] = [0, 1, 2, 3, 13];

export function cellOf({ points, halfWidth }: Grid): number {
  return (2 * halfWidth) / (points - 1);
}

/** In W, of a field in V/m whose complex values are interleaved. */
export function powerOf(field: Float64Array, grid: Grid): number {
  let sum = 0;
  for (let i = 0; i < field.length; i++) sum += field[i] * field[i];
  return (sum * cellOf(grid) ** 2) / VACUUM_IMPEDANCE;
}

/** Sets the moments of a row, for the wavenumber k. */
export function measureMoments(row: Float64Array, field: Float64Array, grid: Grid, k: number): void {
  const { points, halfWidth } = grid;
  const cell = cellOf(grid);
  for (const [axis, stride] of [2, 2 * points].entries()) {
    let [total, x, xx, angle, mixed, spread] = [0, 0, 0, 0, 0, 0];
    for (let at = 0; at < field.length; at += 2) {
      const index = Math.floor(at / stride) % points;
      const [re, im, place] = [field[at], field[at + 1], index * cell - halfWidth];
      const intensity = re * re + im * im;
      total += intensity;
      x += intensity * place;
      xx += intensity * place * place;
      if (index + 1 === points) continue;
      const flow = (re * field[at + stride + 1] - im * field[at + stride]) / (k * cell);
      angle += flow;
      mixed += flow * (place + cell / 2);
      spread += ((field[at + stride] - re) ** 2 + (field[at + stride + 1] - im) ** 2) / (k * cell) ** 2;
    }
    const means = [x, angle, xx, mixed, spread].map((sum) => sum && sum / total);
    row.set(means, MOMENTS + 5 * axis);
  }
}

export function driftRow(row: Float64Array, distance: number): void {
  for (let at = MOMENTS; at < ROW; at += 5) {
    row[at] += distance * row[at + 1];
    row[at + 2] += distance * (2 * row[at + 3] + distance * row[at + 4]);
    row[at + 3] += distance * row[at + 4];
  }
}

export function pulseOf(harmonic: number, rows: Float64Array): Pulse {
  const column = (value: (at: number) => number): Float64Array =>
    Float64Array.from({ length: rows.length / ROW }, (_, slice) => value(slice * ROW));
  const [power, re, im] = [POWER, RE, IM].map((offset) => column((at) => rows[at + offset]));
  const [sigmaX, sigmaY] = [MOMENTS, MOMENTS + 5].map((offset) =>
    column((at) => Math.sqrt(Math.max(0, rows[at + offset + 2] - rows[at + offset] ** 2))),
  );
  return { harmonic, power, re, im, sigmaX, sigmaY };
}

/** The same Gaussian beam, as it is described from the plane z. */
export function seedFrom(seed: Seed, k: number, z: number): Seed {
  const { waist, waistAt, centre: [x, y] = [0, 0], angle: [ax, ay] = [0, 0] } = seed;
  const gouy = (at: number): number => Math.atan((2 * (at - waistAt)) / (k * waist ** 2));
  const phase = seed.phase - gouy(z) + gouy(0) + (k * (ax * ax + ay * ay) * z) / 2;
  return { ...seed, phase, waistAt: waistAt - z, centre: [x + ax * z, y + ay * z] };
}
