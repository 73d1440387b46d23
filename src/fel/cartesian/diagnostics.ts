/**
 * Moments of each slice that this rank holds. The angles of the light are moments of its far field. They come without a Fourier transform,
 * as central differences of order 16 of the field's autocorrelation.
 */

import { FEL_BEAM_SUMS, FEL_COLUMN_SUMS, FEL_LAGS, FEL_LIGHT_SUMS } from "../../compute/generated/kernels.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Spot } from "../model.ts";
import { pointAt } from "../transport.ts";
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

/** From its sums, which start each row of `width`. Returns the means as offsets from each slice's first particle. */
function fillCoordinate(
  [mean, sigma, least, most]: readonly Float64Array[],
  sums: Float64Array,
  width: number,
  current: Float64Array,
): Float64Array {
  const offsets = new Float64Array(current.length);
  for (let slice = 0, at = 0; slice < current.length; slice++, at += width) {
    if (current[slice] === 0) continue;
    offsets[slice] = sums[at + 1] / current[slice];
    mean[slice] = sums[at] + offsets[slice];
    sigma[slice] = spread(offsets[slice], sums[at + 2] / current[slice]);
    least[slice] = sums[at + 3];
    most[slice] = sums[at + 4];
  }
  return offsets;
}

export function measureBeam({ engine, beam, struct, transport }: Passes, harmonics: number): BeamDiagnostics {
  const { slices } = pointAt(transport.beam, beam);
  const width = FEL_BEAM_SUMS + 2 * harmonics;
  const columns = table(BEAM_COLUMNS, slices);
  const bunching = Array.from({ length: harmonics }, () => table(["re", "im"], slices));
  engine.withArena((arena) => {
    const sums = arena.doubles(slices * width);
    engine.parallel("sumFelBeam", slices, struct, harmonics, sums);
    const products = COORDINATES.length * FEL_COLUMN_SUMS;
    const { current, xPx, yPy } = columns;
    for (let slice = 0; slice < slices; slice++) current[slice] = sums[slice * width + products];
    const [, x, px, y, py] = COORDINATES.map((names, index) =>
      fillCoordinate(
        names.map((name) => columns[name]),
        sums.subarray(index * FEL_COLUMN_SUMS),
        width,
        current,
      ),
    );
    const fillMeans = (means: Float64Array, at: number): void => {
      for (let slice = 0; slice < slices; slice++)
        if (current[slice] !== 0) means[slice] = sums[slice * width + at] / current[slice];
    };
    fillMeans(xPx, products + 1);
    fillMeans(yPy, products + 2);
    for (let slice = 0; slice < slices; slice++) {
      xPx[slice] -= x[slice] * px[slice];
      yPy[slice] -= y[slice] * py[slice];
    }
    bunching.forEach(({ re, im }, index) => {
      fillMeans(re, FEL_BEAM_SUMS + 2 * index);
      fillMeans(im, FEL_BEAM_SUMS + 2 * index + 1);
    });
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

export function measureLight({ engine, slices, slippage }: Passes, light: Light, angles: boolean): LightDiagnostics {
  const { spacing, grid, k } = light;
  const width = FEL_LIGHT_SUMS + 4 * FEL_LAGS;
  const middle = 2 * (grid.points >> 1) * (grid.points + 1);
  const columns = table(LIGHT_COLUMNS, slices);
  engine.withArena((arena) => {
    const sums = arena.doubles(slices * width);
    engine.parallel("sumFelLight", slices, light.struct, slippage.nearest, angles, sums);
    const { power, axisRe, axisIm, sumRe, sumIm } = columns;
    for (let slice = 0, row = 0; slice < slices; slice++, row += width) {
      if (sums[row] === 0) continue;
      const onAxis = light.startOf(slice + slippage.nearest) + middle;
      power[slice] = (sums[row] * spacing ** 2) / VACUUM_IMPEDANCE;
      axisRe[slice] = light.field[onAxis];
      axisIm[slice] = light.field[onAxis + 1];
      sumRe[slice] = sums[row + 5];
      sumIm[slice] = sums[row + 6];
    }
    AXES.forEach((names, axis) => {
      const [centre, sigma, angle, divergence] = names.map((name) => columns[name]);
      for (let slice = 0, row = 0; slice < slices; slice++, row += width) {
        const square = sums[row];
        if (square === 0) continue;
        const mean = sums[row + 1 + 2 * axis] / square;
        centre[slice] = spacing * mean;
        sigma[slice] = spacing * spread(mean, sums[row + 2 + 2 * axis] / square);
        if (!angles) continue;
        const [advance, rms] = phaseAdvance(sums.subarray(row + FEL_LIGHT_SUMS + 2 * FEL_LAGS * axis), square);
        angle[slice] = advance / (k * spacing);
        divergence[slice] = rms / (k * spacing);
      }
    });
  });
  return { ...columns, harmonic: light.harmonic };
}

/** The intensity, as a mean over the whole window. */
export function measureSpot({ engine, beam, slices, slippage }: Passes, { grid, struct }: Light): Spot {
  const [scale, bands] = [1 / (VACUUM_IMPEDANCE * beam.window.slices), Math.min(grid.points, engine.threads)];
  return engine.withArena((arena) => {
    const sums = arena.doubles(grid.points ** 2);
    engine.parallel("sumFelIntensity", bands, struct, slippage.nearest, slices, scale, bands, sums);
    engine.communicator.sum(sums);
    return { ...grid, intensity: sums.slice() };
  });
}
