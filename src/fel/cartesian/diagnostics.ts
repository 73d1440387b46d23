/**
 * Moments of each slice. The angles of the light are moments of its far field. They come without a Fourier transform,
 * as central differences of order 16 of the field's autocorrelation.
 */
import { FEL_BEAM_SUMS, FEL_COLUMN_SUMS, FEL_LAGS, FEL_LIGHT_SUMS } from "../../compute/generated/kernels.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Light } from "./light.ts";
import { BEAM_COLUMNS, type BeamDiagnostics, LIGHT_COLUMNS, type LightDiagnostics } from "./options.ts";
import type { Passes } from "./passes.ts";

/** In the kernel's order. */
const COORDINATES = [
  ["gamma", "sigmaGamma", "minGamma", "maxGamma"],
  ["x", "sigmaX", "minX", "maxX"],
  ["px", "sigmaPx", "minPx", "maxPx"],
  ["y", "sigmaY", "minY", "maxY"],
  ["py", "sigmaPy", "minPy", "maxPy"],
] as const;
const AXES = [
  ["x", "sigmaX", "angleX", "divergenceX"],
  ["y", "sigmaY", "angleY", "divergenceY"],
] as const;

function table<Name extends string>(names: readonly Name[], slices: number): Record<Name, Float64Array> {
  const columns = {} as Record<Name, Float64Array>;
  for (const name of names) columns[name] = new Float64Array(slices);
  return columns;
}

function spread(mean: number, meanSquare: number): number {
  return Math.sqrt(Math.max(0, meanSquare - mean * mean));
}

export function measureBeam({ engine, beam, struct }: Passes, harmonics: number): BeamDiagnostics {
  const { slices } = beam.window;
  const width = FEL_BEAM_SUMS + 2 * harmonics;
  const columns = table(BEAM_COLUMNS, slices);
  const bunching = Array.from({ length: harmonics }, () => table(["re", "im"], slices));
  engine.withArena((arena) => {
    const sums = arena.doubles(slices * width);
    engine.parallel("sumFelBeam", slices, struct, harmonics, sums);
    const products = COORDINATES.length * FEL_COLUMN_SUMS;
    for (let slice = 0, row = 0; slice < slices; slice++, row += width) {
      const current = sums[row + products];
      if (current === 0) continue;
      const offset = (index: number): number => sums[row + index * FEL_COLUMN_SUMS + 1] / current;
      columns.current[slice] = current;
      COORDINATES.forEach(([mean, sigma, least, most], index) => {
        const at = row + index * FEL_COLUMN_SUMS;
        columns[mean][slice] = sums[at] + offset(index);
        columns[sigma][slice] = spread(offset(index), sums[at + 2] / current);
        columns[least][slice] = sums[at + 3];
        columns[most][slice] = sums[at + 4];
      });
      columns.xPx[slice] = sums[row + products + 1] / current - offset(1) * offset(2);
      columns.yPy[slice] = sums[row + products + 2] / current - offset(3) * offset(4);
      bunching.forEach(({ re, im }, index) => {
        re[slice] = sums[row + FEL_BEAM_SUMS + 2 * index] / current;
        im[slice] = sums[row + FEL_BEAM_SUMS + 2 * index + 1] / current;
      });
    }
  });
  return { ...columns, bunching };
}

/** The mean and the rms spread of the phase advance per cell, from the autocorrelation at the lags 1, 2, … */
function phaseAdvance(lags: Float64Array, atZero: number): [mean: number, rms: number] {
  let [mean, meanSquare] = [0, 0];
  for (let lag = 1, factor = -1; lag <= FEL_LAGS; lag++) {
    factor *= -(FEL_LAGS - lag + 1) / (FEL_LAGS + lag);
    mean += (2 * factor * lags[2 * lag - 1]) / (lag * atZero);
    meanSquare += (4 * factor * (1 - lags[2 * lag - 2] / atZero)) / lag ** 2;
  }
  return [mean, spread(mean, meanSquare)];
}

export function measureLight({ engine, beam, slippage }: Passes, light: Light, angles: boolean): LightDiagnostics {
  const { slices } = beam.window;
  const { spacing, grid, k } = light;
  const width = FEL_LIGHT_SUMS + 4 * FEL_LAGS;
  const middle = 2 * (grid.points >> 1) * (grid.points + 1);
  const columns = table(LIGHT_COLUMNS, slices);
  engine.withArena((arena) => {
    const sums = arena.doubles(slices * width);
    engine.parallel("sumFelLight", slices, light.struct, slippage.nearest, angles, sums);
    for (let slice = 0, row = 0; slice < slices; slice++, row += width) {
      const square = sums[row];
      if (square === 0) continue;
      const field = light.slice(slice + slippage.nearest);
      columns.power[slice] = (square * spacing ** 2) / VACUUM_IMPEDANCE;
      columns.axisRe[slice] = field[middle];
      columns.axisIm[slice] = field[middle + 1];
      columns.sumRe[slice] = sums[row + 5];
      columns.sumIm[slice] = sums[row + 6];
      AXES.forEach(([centre, sigma, angle, divergence], axis) => {
        const mean = sums[row + 1 + 2 * axis] / square;
        columns[centre][slice] = spacing * mean;
        columns[sigma][slice] = spacing * spread(mean, sums[row + 2 + 2 * axis] / square);
        if (!angles) return;
        const [advance, rms] = phaseAdvance(sums.subarray(row + FEL_LIGHT_SUMS + 2 * FEL_LAGS * axis), square);
        columns[angle][slice] = advance / (k * spacing);
        columns[divergence][slice] = rms / (k * spacing);
      });
    }
  });
  return { ...columns, harmonic: light.harmonic };
}
