/** A deck is a script. This follows what its blocks will do, without doing it, so that all faults show before the run. */
import { InputError, type Origin } from "../../errors.ts";
import type { Window } from "../../fel/beam.ts";
import type { Grid } from "../../fel/cartesian/options.ts";
import type { EnergyEffects } from "../../fel/energy/changes.ts";
import type { Optics } from "../../fel/matching.ts";
import { findFile, type InputFolder } from "../files.ts";
import type { Placed } from "./beamline.ts";
import type { Warn } from "./blocks.ts";
import type { Action, BeamOutline, Command, Frame } from "./commands.ts";
import { type FieldDump, fieldDumpName } from "./dumps.ts";
import type { FieldErrors } from "./lattice-errors.ts";
import { Profiles } from "./profiles.ts";
import type { Sequences } from "./sequences.ts";
import type { Values } from "./values.ts";

export const MAX_SLICES = 999_999;

export interface Setup {
  frame: Frame;
  readonly firstRoot: string;
  root: string;
  /** Counts the `&alter_setup`s since the root was named, from 1. */
  run: number;
  step: number;
  placed: readonly Placed[];
  readonly folder: string;
  readonly lattice: { readonly file: string; readonly text: string };
  readonly particles: number;
  readonly beamlet: number;
  readonly shotNoise: boolean;
}

export interface FieldOutline {
  readonly grid: Grid;
  /** The highest of any slice, as it was loaded. */
  readonly power: number;
}

export class Script {
  readonly folder: InputFolder;
  readonly warn: Warn;
  readonly commands: Command[] = [];
  readonly profiles: Profiles = new Profiles();
  readonly sequences: Sequences = new Map();
  /** By harmonic. */
  fields: Map<number, FieldOutline> = new Map();
  /** The field dumps that the run will have written, by their names. */
  readonly written: Map<string, Omit<FieldDump, "slice">> = new Map();
  setupSoFar?: Setup;
  beam?: BeamOutline;
  matched?: Optics;
  errors?: FieldErrors;
  effects: EnergyEffects = {};

  constructor(folder: InputFolder, warn: Warn) {
    this.folder = folder;
    this.warn = warn;
  }

  setup({ subject, origin }: Values): Setup {
    if (!this.setupSoFar) throw new InputError(`${subject} must come after &setup`, origin);
    return this.setupSoFar;
  }

  beamFor({ subject, origin }: Values): BeamOutline {
    if (!this.beam) throw new InputError(`${subject} needs a beam: put a &beam or an import before it`, origin);
    return this.beam;
  }

  /** Whether the window can still be chosen. */
  get isEmpty(): boolean {
    return !this.beam && this.fields.size === 0;
  }

  setWindow(values: Values, window: Window): void {
    if (!(window.slices <= MAX_SLICES)) {
      const message = `${values.subject} makes ${window.slices} slices, and the limit is ${MAX_SLICES}`;
      throw new InputError(`${message}: raise sample, or shorten the window`, values.origin);
    }
    const setup = this.setup(values);
    setup.frame = { ...setup.frame, window, windowed: true };
  }

  add(values: Values, action: Action): void {
    this.commands.push({ ...action, frame: this.setup(values).frame, beam: this.beam, origin: values.origin });
  }

  willDumpFields(stem: string, { window, wavelength }: Frame): void {
    for (const [harmonic, { grid }] of this.fields) {
      const gridSpacing = (2 * grid.halfWidth) / (grid.points - 1);
      const outline = { window, wavelength: wavelength / harmonic, points: grid.points, gridSpacing };
      this.written.set(fieldDumpName(stem, harmonic), outline);
    }
  }

  /** The bytes and the label of a file that the deck names. */
  open(name: string, origin: Origin): [bytes: Uint8Array, file: string] {
    const found = /[/\\]/.test(name) ? name.replaceAll("\\", "/") : findFile(this.folder, name, origin);
    try {
      return [this.folder.read(found), this.folder.label(found)];
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, origin) : error;
    }
  }
}
