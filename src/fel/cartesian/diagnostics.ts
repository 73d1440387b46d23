/** Moments of each slice that this rank holds. */

import { plainArray } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Room } from "../../compute/ranks.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Spot } from "../model.ts";
import { pointAt } from "../transport.ts";
import type { Light } from "./light.ts";
import { BEAM_COLUMNS, type BeamDiagnostics, LIGHT_COLUMNS, type LightDiagnostics } from "./options.ts";
import type { Passes } from "./passes.ts";

/** The columns of a table that a kernel fills, copied out of the engine's memory. */
function tabulated(
  engine: Engine,
  columns: number,
  slices: number,
  roomFor: Room<Float64Array>,
  fill: (table: Float64Array) => void,
): Float64Array[] {
  const values = roomFor(columns * slices);
  engine.withArena((arena) => {
    const table = arena.doubles(values.length);
    fill(table);
    values.set(table);
  });
  return Array.from({ length: columns }, (_, column) => values.subarray(column * slices, (column + 1) * slices));
}

function named<Name extends string>(
  names: readonly Name[],
  columns: readonly Float64Array[],
): Record<Name, Float64Array> {
  return Object.fromEntries(names.map((name, i) => [name, columns[i]])) as Record<Name, Float64Array>;
}

export function measureBeam(
  { engine, beam, struct, transport }: Passes,
  harmonics: number,
  roomFor: Room<Float64Array> = plainArray,
): BeamDiagnostics {
  const { slices } = pointAt(transport.beam, beam);
  const { length } = BEAM_COLUMNS;
  const columns = tabulated(engine, length + 2 * harmonics, slices, roomFor, (table) =>
    engine.parallel("measureFelBeam", slices, struct, harmonics, table),
  );
  const bunching = Array.from({ length: harmonics }, (_, i) => ({
    re: columns[length + 2 * i],
    im: columns[length + 2 * i + 1],
  }));
  return Object.assign(named(BEAM_COLUMNS, columns), { bunching });
}

export function measureLight(
  { engine, slices, slippage }: Passes,
  light: Light,
  angles: boolean,
  roomFor: Room<Float64Array> = plainArray,
): LightDiagnostics {
  const { struct, spacing, k, harmonic } = light;
  const perSquare = spacing ** 2 / VACUUM_IMPEDANCE;
  const columns = tabulated(engine, LIGHT_COLUMNS.length, slices, roomFor, (table) =>
    engine.parallel("measureFelLight", slices, struct, slippage.nearest, perSquare, angles ? k : 0, slices, table),
  );
  return Object.assign(named(LIGHT_COLUMNS, columns), { harmonic });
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
