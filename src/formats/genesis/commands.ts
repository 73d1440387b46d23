/** What a Genesis deck asks for, in order, with every default and reference resolved. */
import type { Origin } from "../../errors.ts";
import type { Modulation, SliceParameters, Window } from "../../fel/beam.ts";
import type { CartesianOptions, Grid } from "../../fel/cartesian/options.ts";
import type { EnergyEffects } from "../../fel/energy/changes.ts";
import type { Line } from "../../fel/line.ts";
import type { Loading } from "../../fel/loading/options.ts";
import type { BeamSource } from "../../fel/loading/source.ts";
import type { Seed } from "../../fel/model.ts";
import type { Step } from "../../fel/steps.ts";
import type { BeamDump, FieldDump } from "./dumps.ts";

/** The `&setup` and `&time` that hold when a command is carried out. */
export interface Frame {
  readonly gamma: number;
  readonly wavelength: number;
  readonly window: Window;
  /** Whether a `&time` or a dump gave the window. With no slippage, that makes a scan. */
  readonly windowed: boolean;
  /** Whether each particle is one electron. */
  readonly one4one: boolean;
  readonly seed: number;
  /** The keys of `&setup` that choose what is written. */
  readonly output: Readonly<Record<OutputFlag, boolean>>;
}

export const OUTPUT_FLAGS = {
  beam_global_stat: false,
  field_global_stat: false,
  exclude_spatial_output: false,
  exclude_fft_output: false,
  exclude_intensity_output: false,
  exclude_energy_output: false,
  exclude_aux_output: false,
  exclude_current_output: true,
  exclude_twiss_output: true,
  exclude_field_dump: false,
} as const;

export type OutputFlag = keyof typeof OUTPUT_FLAGS;

/** Its contents, or the name of one that this run will have written by then. */
export type Imported<Dump> = Dump | string;

export interface Track {
  readonly kind: "track";
  /** Of the files. */
  readonly root: string;
  /** Without the random errors of its field, and with them. */
  readonly design: Line;
  readonly line: Line;
  readonly step: number;
  /** Of the whole line, and how many of them are taken. */
  readonly steps: readonly Step[];
  readonly count: number;
  readonly outputStep: number;
  /** The harmonics of the bunching that are written. */
  readonly bunching: readonly number[];
  /** After so many steps. */
  readonly fieldDumps: ReadonlySet<number>;
  readonly beamDumps: ReadonlySet<number>;
  readonly solver: Pick<CartesianOptions, "ordering" | "periodic" | "diffraction" | "sourceFilter" | "migration">;
  readonly effects: EnergyEffects;
  readonly grids: ReadonlyMap<number, Grid>;
  readonly seedPower: number;
}

/** What is known of the beam without loading it. */
export interface BeamOutline {
  readonly particles: number;
  readonly beamlet: number;
  /** In C. */
  readonly charge: number;
  /** The slice with the highest current, as it was loaded. */
  readonly peak: SliceParameters;
}

export type Action =
  | { readonly kind: "beam"; readonly source: BeamSource; readonly loading: Loading }
  | { readonly kind: "import-beam"; readonly dump: BeamDump }
  | {
      readonly kind: "field";
      readonly harmonic: number;
      readonly grid: Grid;
      readonly accumulate: boolean;
      seed(s: number): Seed;
    }
  | {
      readonly kind: "import-field";
      readonly harmonic: number;
      readonly dump: Imported<FieldDump>;
      /** Slice i of the window is slice i + shift of the dump. */
      readonly shift: number;
      readonly attenuation: number;
    }
  | {
      readonly kind: "alter-beam";
      readonly laser: number;
      readonly r56: number;
      /** Over how many wavelengths the beamlets of a slice are dealt out first. */
      readonly spread: number;
      modulation(s: number): Modulation;
    }
  /** To the frame of this command. */
  | { readonly kind: "convert"; readonly harmonic: number; readonly subharmonic: number; readonly from: Frame }
  | { readonly kind: "sort" }
  | { readonly kind: "write"; readonly fieldStem: string; readonly beamStem: string; readonly stride: number }
  | Track;

/** With the frame and the beam as they are once it is carried out. */
export type Command = Action & { readonly frame: Frame; readonly beam?: BeamOutline; readonly origin: Origin };

export type TrackCommand = Command & Track & { readonly beam: BeamOutline };

export function isTrack(command: Command): command is TrackCommand {
  return command.kind === "track";
}

/** The line up to where the tracking stops. */
export function passedBy({ design: line, steps, count }: Track): Line {
  const length = steps[count]?.z ?? line.length;
  const elements = line.elements
    .filter(({ start }) => start < length)
    .map((element) => ({ ...element, length: Math.min(element.length, length - element.start) }));
  return { ...line, length, elements };
}
