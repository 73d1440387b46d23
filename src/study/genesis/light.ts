/** The light between the `&track`s of a deck. It is kept as a recipe, so only a running model holds whole grids. */
import type { Window } from "../../fel/beam.ts";
import type { Grid } from "../../fel/cartesian/options.ts";
import { addSeed } from "../../fel/cartesian/seed.ts";
import type { Seed } from "../../fel/model.ts";
import type { Frame } from "../../formats/genesis/commands.ts";
import { type FieldDump, fieldDumpOf } from "../../formats/genesis/dumps.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";

export interface Field {
  readonly grid: Grid;
  /** Writes E in V/m into zeros, with real and imaginary parts interleaved. */
  fill(slice: number, target: Float64Array): void;
}

/** By harmonic. */
export type Fields = Map<number, Field>;

export function seeded(
  { window, wavelength }: Frame,
  harmonic: number,
  grid: Grid,
  seed: (s: number) => Seed,
  earlier?: Field,
): Field {
  return {
    grid,
    fill(slice: number, target: Float64Array): void {
      earlier?.fill(slice, target);
      addSeed(target, grid, (2 * Math.PI * harmonic) / wavelength, seed(window.start + slice * window.spacing));
    },
  };
}

export function imported(dump: FieldDump, shift: number, attenuation: number): Field {
  const scale = (attenuation * Math.sqrt(VACUUM_IMPEDANCE)) / dump.gridSpacing;
  return {
    grid: { points: dump.points, halfWidth: (dump.gridSpacing * (dump.points - 1)) / 2 },
    fill(slice: number, target: Float64Array): void {
      if (slice + shift < 0 || slice + shift >= dump.window.slices) return;
      const { re, im } = dump.slice(slice + shift);
      for (let cell = 0; cell < re.length; cell++) {
        target[2 * cell] = scale * re[cell];
        target[2 * cell + 1] = scale * im[cell];
      }
    },
  };
}

/** Each new slice is a copy of the old one in which it starts. */
export function resampled(field: Field, from: Window, to: Window): Field {
  const ratio = from.timeDependent ? to.spacing / from.spacing : 1;
  return { grid: field.grid, fill: (slice, target) => field.fill(Math.floor(slice * ratio + 1e-6), target) };
}

export function dumpOf({ grid, fill }: Field, { window, wavelength }: Frame, harmonic: number): FieldDump {
  const values = new Float64Array(2 * grid.points ** 2);
  return fieldDumpOf(window, wavelength / harmonic, grid, (slice) => {
    fill(slice, values.fill(0));
    return values;
  });
}
