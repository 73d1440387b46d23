/** One `&track`: the 3D model with Genesis's own steps, its output file and its dumps. */

import { estimateLine } from "../../fel/advice.ts";
import { heldOf } from "../../fel/beam.ts";
import { CartesianModel } from "../../fel/cartesian/model.ts";
import type { Grid } from "../../fel/cartesian/options.ts";
import { EnergyChanges } from "../../fel/energy/changes.ts";
import type { Snapshot } from "../../formats/checkpoint/checkpoint.ts";
import { passedBy, type TrackCommand } from "../../formats/genesis/commands.ts";
import type { GenesisDeck } from "../../formats/genesis/deck.ts";
import { OutFile } from "../../formats/genesis/out-file.ts";
import type { Dumped } from "../../formats/genesis/out-setup.ts";
import { type FelOutcome, FelRecorder } from "../../report/fel/recorder.ts";
import type { Field } from "./light.ts";
import type { DeckState } from "./state.ts";

type Arrays = Readonly<Record<string, Float64Array>>;

/** The model needs a fundamental. In cells so large, the beam's current makes no light to speak of. */
const NO_LIGHT: Grid = { points: 3, halfWidth: 1e6 };

export class Tracking {
  readonly model: CartesianModel;
  readonly recorder: FelRecorder;
  private readonly state: DeckState;
  private readonly command: TrackCommand;
  private readonly changes?: EnergyChanges;
  private readonly out: OutFile;

  /** `saved` is what `save` gave, and then stands for the beam and the light of `state`. */
  constructor(state: DeckState, command: TrackCommand, saved?: Arrays) {
    const { engine } = state;
    const { line, design, step, frame, outputStep, bunching, solver, seedPower, beam } = command;
    this.state = state;
    this.command = command;
    if (saved) state.makeRoom(frame.window, beam.beamlet, saved.first);
    const { start, end } = heldOf(state.beam);
    const grids = new Map([[1, NO_LIGHT], ...command.grids]);
    const harmonics = [...grids.keys()];
    const arena = engine.arena();
    if (Object.values(command.effects).some(Boolean))
      this.changes = new EnergyChanges(engine, arena, line, state.beam, command.effects);
    const problem = {
      energyChange: this.changes?.apply,
      line,
      step,
      beam: state.beam,
      harmonics: harmonics.map((harmonic) => ({ harmonic })),
    };
    const levelAt = new Set([...command.beamDumps, command.count]);
    const options = { ...solver, grid: [...grids.values()], levelAt, slippage: "copy" } as const;
    const model = new CartesianModel(engine, arena, problem, options);
    const fields = [...command.grids].map(([harmonic, grid]): [number, Field] => {
      const index = harmonics.indexOf(harmonic);
      for (let slice = start; slice < end; slice++) state.fields.get(harmonic)?.fill(slice, model.field(index, slice));
      const fill: Field["fill"] = (slice, target) => {
        if (slice < end) target.set(model.field(index, slice));
      };
      return [harmonic, { grid, fill }];
    });
    state.replaceLight(new Map(fields), arena);
    this.model = model;
    this.out = new OutFile(
      model,
      { line, flags: frame.output, one4one: frame.one4one, outputStep, bunching },
      engine.communicator,
    );
    const estimate = estimateLine(design, beam.peak, seedPower);
    this.recorder = new FelRecorder(engine, arena, model, { line: design, estimate, end: passedBy(command).length });
    if (saved) for (const part of [model, this.out, this.recorder]) part.restore(saved);
    else this.observe();
  }

  /** False once the last step is behind it. */
  step(): boolean {
    if (this.model.taken >= this.command.count) return false;
    this.model.step(() => this.out.tabulate());
    this.observe();
    return true;
  }

  save(): Pick<Snapshot, "arrays" | "spread"> {
    const { model, out, recorder } = this;
    return {
      arrays: { ...model.save(), ...out.save(), ...recorder.save() },
      spread: { ...model.spread, ...out.spread },
    };
  }

  finish(texts: GenesisDeck["texts"]): FelOutcome {
    const { root, fieldDumps, beamDumps } = this.command;
    const listed = (steps: ReadonlySet<number>, ending: string): Dumped[] =>
      [...steps].sort((a, b) => a - b).map((step) => ({ name: `${root}.${step}.${ending}.h5`, step }));
    const dumps = { fieldDumps: listed(fieldDumps, "fld"), beamDumps: listed(beamDumps, "par") };
    this.state.write(`${root}.out.h5`, this.out.write({ inputFile: texts.deck, latticeFile: texts.lattice, ...dumps }));
    return this.recorder.finish();
  }

  private observe(): void {
    const { root, frame, fieldDumps, beamDumps } = this.command;
    const {
      changes,
      model: { taken },
    } = this;
    const { start, end } = heldOf(this.model.beam);
    const measured = this.out.record({
      wakefield: changes?.wakeField.subarray(start, end),
      LSCfield: changes?.longRangeField.subarray(start, end),
      SSCfield: changes?.shortRangeField.subarray(start, end),
    });
    if (measured) this.recorder.record(measured);
    if (fieldDumps.has(taken)) this.state.dumpFields(`${root}.${taken}`, frame);
    if (beamDumps.has(taken)) this.state.dumpBeam(`${root}.${taken}`, frame);
  }
}
