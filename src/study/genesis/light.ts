/** The light between the `&track`s of a deck. It is kept as a recipe, so only a running model holds whole grids. */
import type { Communicator, Message } from "../../compute/communicator.ts";
import { shareOf } from "../../compute/ranks.ts";
import type { Window } from "../../fel/beam.ts";
import { ownerOf } from "../../fel/blocks.ts";
import type { Grid } from "../../fel/cartesian/options.ts";
import { addSeed } from "../../fel/cartesian/seed.ts";
import type { Seed } from "../../fel/model.ts";
import type { Frame } from "../../formats/genesis/commands.ts";
import { type FieldDump, fieldDumpOf } from "../../formats/genesis/dumps.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";

export interface Field {
  readonly grid: Grid;
  /** Writes E in V/m into zeros, with real and imaginary parts interleaved. It is asked only for slices of this rank. */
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

/** Each new slice is a copy of the old one in which it starts. Those that another rank holds are fetched at once. */
export function resampled(communicator: Communicator, field: Field, from: Window, to: Window): Field {
  const { rank: me, size } = communicator;
  const ratio = from.timeDependent ? to.spacing / from.spacing : 1;
  const oldOf = (slice: number): number => Math.floor(slice * ratio + 1e-6);
  const [sent, fetched]: [Message[], Map<number, Message>] = [[], new Map()];
  for (let rank = 0; rank < size; rank++) {
    const { start, end } = shareOf(to.slices, { rank, size });
    for (const old of new Set(Array.from({ length: end - start }, (_, i) => oldOf(start + i)))) {
      const owner = ownerOf(Math.min(old, from.slices - 1), from.slices, size);
      if (owner === rank || (owner !== me && rank !== me)) continue;
      const values = new Float64Array(2 * field.grid.points ** 2);
      if (rank === me) fetched.set(old, { rank: owner, values });
      else {
        field.fill(old, values);
        sent.push({ rank, values });
      }
    }
  }
  communicator.exchange(sent, [...fetched.values()]);
  return {
    grid: field.grid,
    fill(slice: number, target: Float64Array): void {
      const copy = fetched.get(oldOf(slice));
      if (copy) target.set(copy.values);
      else field.fill(oldOf(slice), target);
    },
  };
}

export function dumpOf({ grid, fill }: Field, { window, wavelength }: Frame, harmonic: number): FieldDump {
  const values = new Float64Array(2 * grid.points ** 2);
  return fieldDumpOf(window, wavelength / harmonic, grid, (slice) => {
    fill(slice, values.fill(0));
    return values;
  });
}
