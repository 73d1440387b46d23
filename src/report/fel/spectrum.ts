/** The spectrum of a pulse. The field goes as exp(i·k·s), so a phase that rises to the head means a higher frequency. */
import { sum } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Pulse } from "../../fel/model.ts";
import { PLANCK_TIMES_C } from "../../numerics/constants.ts";
import { nextFastLength, outputRows, planFft, TILE_ROW } from "../../numerics/fft-plan.ts";
import { type FelRun, pulseEnergyOf } from "./run.ts";

/** Zeros are added up to this many times the window, so that a line is smooth, and up to this length. */
const [PADDING, MOST_PADDED] = [8, 2048];

/** Value i belongs to the bin around first + i·step. */
export interface Histogram {
  readonly first: number;
  readonly step: number;
  readonly values: Float64Array;
}

/** Below which a share of the whole lies. */
export function quantile({ first, step, values }: Histogram, share: number): number {
  let rest = share * sum(values);
  let i = 0;
  for (; i < values.length - 1 && rest > values[i]; i++) rest -= values[i];
  return first + step * (i - 0.5 + rest / values[i]);
}

/** That of the middle 76 %: the full width at half maximum of a Gaussian, and not fooled by spikes. */
export function widthOf(histogram: Histogram): number {
  return quantile(histogram, 0.880484) - quantile(histogram, 0.119516);
}

/** In J/eV against the photon energy: the shape on axis in the far field, scaled to the whole pulse's energy. */
export function spectrumOf(
  engine: Engine,
  { window, wavelength }: Pick<FelRun, "window" | "wavelength">,
  { harmonic, power, re, im }: Pulse,
): Histogram | undefined {
  const { slices, spacing, timeDependent } = window;
  if (!timeDependent || slices < 2) return undefined;
  const size = nextFastLength(Math.max(slices, Math.min(PADDING * slices, MOST_PADDED)));
  const below = size >> 1;
  const values = engine.withArena((arena) => {
    // One line of a tile. For a single transform, setting up an `Fft` would take far longer than the transform.
    const width = TILE_ROW / 8;
    const tile = arena.doubles(width * size);
    for (let i = 0; i < slices; i++) [tile[width * i], tile[width * (i + 0.5)]] = [re[i], im[i]];
    engine.call("forwardTile", planFft(arena, size), tile, size);
    const rows = outputRows(size);
    return Float64Array.from({ length: size }, (_, i) => {
      const at = width * rows[(i + size - below) % size];
      return tile[at] ** 2 + tile[at + width / 2] ** 2;
    });
  });
  const step = PLANCK_TIMES_C / (size * spacing);
  const scale = pulseEnergyOf(power, window) / (sum(values) * step);
  if (!(scale > 0 && Number.isFinite(scale))) return undefined;
  const first = (harmonic * PLANCK_TIMES_C) / wavelength - below * step;
  return { first, step, values: values.map((value) => value * scale) };
}
