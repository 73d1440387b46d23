/** The beam and the light of a Genesis deck as it runs, and all that its blocks do to them but the tracking. Each rank has a block of the slices. */

import { sumAcross } from "../../beam/reduction.ts";
import type { Communicator } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { failTogether, holdingOf, onFirst, shareOf } from "../../compute/ranks.ts";
import type { Origin, Warning } from "../../errors.ts";
import { BEAM_ARRAYS, heldOf, type SlicedBeam, type Window } from "../../fel/beam.ts";
import { disperse, modulateEnergy, resliced, toHarmonic, toSubharmonic } from "../../fel/loading/alter.ts";
import { emptyBeam, loadFrom } from "../../fel/loading/load.ts";
import { writeFile } from "../../formats/files.ts";
import type { Command, Frame } from "../../formats/genesis/commands.ts";
import {
  type FieldDump,
  fieldDumpName,
  readFieldDump,
  writeBeamDump,
  writeFieldDump,
} from "../../formats/genesis/dumps.ts";
import { readBytes } from "../files/disk.ts";
import type { Output } from "../files/staging.ts";
import { dumpOf, type Fields, imported, resampled, seeded } from "./light.ts";

/** Of the charge. A sort that loses less says nothing. */
const NOTABLE_LOSS = 0.01;

/** Runs of beamlets go to the next wavelength each, since every run samples the slice evenly. */
function dealOut({ window, first, theta, beamlet }: SlicedBeam, waves: number): void {
  for (let slice = 0; slice < window.slices; slice++) {
    const [from, count] = [first[slice], first[slice + 1] - first[slice]];
    for (let i = 0; i < count; i++) theta[from + i] += 2 * Math.PI * Math.floor(((i - (i % beamlet)) * waves) / count);
  }
}

export class DeckState {
  readonly engine: Engine;
  readonly communicator: Communicator;
  readonly staging: Output;
  readonly warn: (warning: Warning) => void;
  fields: Fields = new Map();
  private held?: { readonly beam: SlicedBeam; readonly arena: Arena };
  /** Of the last model, whose light `fields` may view. */
  private lightArena?: Arena;

  constructor(engine: Engine, staging: Output, warn: (warning: Warning) => void) {
    this.engine = engine;
    this.communicator = engine.communicator;
    this.staging = staging;
    this.warn = warn;
  }

  /** The reader has refused any command that needs one before there is one. */
  get beam(): SlicedBeam {
    return (this.held as { beam: SlicedBeam }).beam;
  }

  /** Puts zeros in place of the beam. `first` is that of the whole window. */
  makeRoom(window: Window, beamlet: number, first: ArrayLike<number>): void {
    const held = shareOf(window.slices, this.communicator);
    this.replaceBeamAlone((arena) => emptyBeam(arena, window, beamlet, (i) => first[i + 1] - first[i], held));
  }

  /** For a beam that each rank makes without the others. */
  private replaceBeamAlone(make: (arena: Arena) => SlicedBeam): void {
    failTogether(this.communicator, () => this.replaceBeam(make));
  }

  private replaceBeam(make: (arena: Arena) => SlicedBeam): void {
    const arena = this.engine.arena();
    const beam = make(arena);
    this.held?.arena.dispose();
    this.held = { beam, arena };
  }

  replaceLight(fields: Fields, arena: Arena): void {
    this.lightArena?.dispose();
    [this.fields, this.lightArena] = [fields, arena];
  }

  async apply(command: Command): Promise<void> {
    const { frame, origin } = command;
    const { window, wavelength } = frame;
    switch (command.kind) {
      case "beam":
        return this.replaceBeamAlone((arena) =>
          loadFrom(this.engine, arena, window, wavelength, command.source, {
            ...command.loading,
            held: shareOf(window.slices, this.communicator),
          }),
        );
      case "import-beam":
        return this.copyBeam(command.dump.beam);
      case "field": {
        const { harmonic, grid, seed, accumulate } = command;
        const earlier = accumulate ? this.fields.get(harmonic) : undefined;
        return void this.fields.set(harmonic, seeded(frame, harmonic, grid, seed, earlier));
      }
      case "import-field": {
        const { harmonic, dump, shift, attenuation } = command;
        const read = typeof dump === "string" ? await this.readWritten(dump) : dump;
        return void this.fields.set(harmonic, imported(read, shift, attenuation));
      }
      case "alter-beam":
        dealOut(this.beam, command.spread);
        modulateEnergy(this.beam, wavelength, command.laser, command.modulation, this.earlierParticles());
        return disperse(this.beam, wavelength, command.r56, frame.gamma);
      case "convert":
        return this.convert(command);
      case "sort":
        return this.sort(frame, origin);
      case "write":
        if (command.fieldStem) this.dumpFields(command.fieldStem, frame);
        if (command.beamStem) this.dumpBeam(command.beamStem, frame, command.stride);
    }
  }

  dumpFields(stem: string, frame: Frame): void {
    for (const [harmonic, field] of this.fields) {
      const pieces = writeFieldDump(dumpOf(field, frame, harmonic), frame.output.exclude_field_dump, this.communicator);
      this.write(fieldDumpName(stem, harmonic), pieces);
    }
  }

  dumpBeam(stem: string, { wavelength, one4one }: Frame, stride: number = 1): void {
    this.write(`${stem}.par.h5`, writeBeamDump({ beam: this.beam, wavelength, one4one }, stride, this.communicator));
  }

  write(name: string, pieces: Iterable<Uint8Array>): void {
    writeFile(this.staging, name, pieces);
  }

  private readWritten(name: string): Promise<FieldDump> {
    const path = onFirst(this.communicator, () => this.staging.pathOf(name));
    return readFieldDump(
      failTogether(this.communicator, () => readBytes(path)),
      name,
    );
  }

  private earlierParticles(): number {
    return holdingOf(this.communicator, this.beam.gamma.length).start;
  }

  /** Its first slice need not start at its first particle. */
  private copyBeam(from: SlicedBeam): void {
    const { window, first, beamlet } = from;
    this.makeRoom(window, beamlet, first);
    const { start, end } = heldOf(this.beam);
    for (const name of BEAM_ARRAYS) this.beam[name].set(from[name].subarray(first[start], first[end]));
  }

  private sort({ window, wavelength }: Frame, origin: Origin): void {
    if (!window.timeDependent) return;
    const before = sumAcross(this.communicator, this.beam.gamma.length);
    this.replaceBeam((arena) => resliced(arena, this.beam, wavelength, window, this.communicator).beam);
    const lost = 1 - sumAcross(this.communicator, this.beam.gamma.length) / before;
    if (!(lost > NOTABLE_LOSS)) return;
    const message = `${(100 * lost).toFixed(1)} % of the electrons have left the window, and are lost in the sort`;
    this.warn({ code: "fel-charge-outside-window", ...origin, message });
  }

  private convert({ harmonic, subharmonic, from, frame, origin }: Extract<Command, { kind: "convert" }>): void {
    const kept = this.fields.get(harmonic);
    this.fields = new Map(kept ? [[subharmonic, resampled(this.communicator, kept, from.window, frame.window)]] : []);
    if (!this.held) return;
    if (subharmonic === 1 || this.beam.beamlet === 1) toHarmonic(this.beam, harmonic / subharmonic);
    else
      this.replaceBeamAlone((arena) =>
        toSubharmonic(this.engine, arena, this.beam, from.wavelength, subharmonic, frame.seed),
      );
    if (frame.one4one && frame.window.timeDependent) this.sort(frame, origin);
    else this.held = { ...this.held, beam: { ...this.beam, window: frame.window } };
  }
}
