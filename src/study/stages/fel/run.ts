/** One run of a `fel` stage. */

import { failTogether, shareOf } from "../../../compute/ranks.ts";
import { EnergyChanges } from "../../../fel/energy/changes.ts";
import { unsliced } from "../../../fel/loading/alter.ts";
import { loadFrom } from "../../../fel/loading/load.ts";
import { inLaboratory } from "../../../fel/loading/macroparticles.ts";
import type { FelModel } from "../../../fel/model.ts";
import { lumpElectrons } from "../../../fel/one-dimensional/lumped.ts";
import { slippageOf } from "../../../fel/theory.ts";
import type { Snapshot } from "../../../formats/checkpoint/checkpoint.ts";
import { type OutputFolder, writeFile } from "../../../formats/files.ts";
import { fieldDumpName, writeFieldDump } from "../../../formats/genesis/dumps.ts";
import type { Ending } from "../../../linac/tracker.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { csvText } from "../../../report/csv.ts";
import { FelRecorder } from "../../../report/fel/recorder.ts";
import type { Results, StatisticsRow } from "../../../report/record.ts";
import { someOfSlices } from "../../../report/sample.ts";
import { PREVIEW_PARTICLES, type StagePreview } from "../../preview.ts";
import type { Progress } from "../../track.ts";
import { inFileName } from "../handover.ts";
import { blamed, warnAt } from "../place.ts";
import type { Outcome, Setting, StageRun } from "../stage.ts";
import type { Design } from "./design.ts";
import { effectsOf } from "./effects.ts";
import { spentBeam } from "./handover.ts";
import type { FelPulse } from "./library.ts";
import type { FelPlace } from "./models.ts";
import { currentsOf, momentsOf } from "./moments.ts";

/** Of `statistics.csv`. Each takes a pass over the particles. */
const MOST_ROWS = 40;

export class FelStageRun implements StageRun {
  readonly model: FelModel;
  private readonly design: Design;
  private readonly stage: FelPlace;
  private readonly setting: Setting;
  private readonly known: Results;
  private readonly recorder: FelRecorder;
  private steps: number = 0;

  constructor(stage: FelPlace, design: Design, setting: Setting, known: Results) {
    const { engine, arena, resumed } = setting;
    const { entering, window, line, loading, light, step, estimate } = design;
    this.stage = stage;
    this.design = design;
    this.setting = setting;
    this.known = known;
    const { communicator } = engine;
    const held = design.model.held?.(communicator) ?? shareOf(window.slices, communicator);
    const beam = blamed(stage, [], () =>
      failTogether(communicator, () =>
        loadFrom(engine, arena, window, line.wavelength, entering.source, { ...loading, held }),
      ),
    );
    if (stage.spec.shotNoise === "lumped" && window.timeDependent && loading.layout !== "electrons")
      lumpElectrons(beam, stage.seed);
    const effects = effectsOf(stage, window);
    const energyChange =
      effects && blamed(stage, [], () => new EnergyChanges(engine, arena, line, beam, effects).apply);
    const problem = { line, beam, harmonics: light, step, energyChange };
    this.model = blamed(stage, ["model"], () => design.model.create(engine, arena, problem));
    this.recorder = new FelRecorder(engine, arena, this.model, { line, estimate });
    if (resumed?.arrays) {
      this.steps = (resumed.state as { steps: number }).steps;
      this.model.restore(resumed.arrays);
      this.recorder.restore(resumed.arrays);
      return;
    }
    this.recorder.record();
    if (stage.start === undefined) setting.rows.push(this.row());
  }

  step(): Ending | undefined {
    if (!this.model.step()) return "end";
    this.steps++;
    this.recorder.record();
    const { steps } = this.design;
    if (this.steps % Math.ceil(steps / MOST_ROWS) === 0 && this.steps < steps) this.setting.rows.push(this.row());
    return undefined;
  }

  progress(): Progress {
    const { z } = this.model;
    return { steps: this.steps, z: this.design.entering.crossing.z + z, fraction: z / this.design.line.length };
  }

  /** The bunches are those that entered: the design is made from them again. */
  save(): Snapshot {
    const arrays = { ...this.model.save(), ...this.recorder.save() };
    return { state: { steps: this.steps }, bunches: this.setting.beam.bunches, arrays, spread: this.model.spread };
  }

  status(): ReturnType<StageRun["status"]> {
    const { stage: _stage, time, z, meanX: _x, meanY: _y, ...moments } = this.row();
    const meanEnergy = moments.meanKineticEnergy + this.design.entering.species.mass;
    return { time, beam: { ...moments, meanZ: z, meanEnergy }, lost: { pipe: 0, collimators: 0, ends: 0 } };
  }

  preview(): StagePreview {
    const { entering, line } = this.design;
    const some = unsliced(someOfSlices(this.model.beam, PREVIEW_PARTICLES), line.wavelength);
    return { particles: inLaboratory(some, entering.crossing, entering.species), charts: this.recorder.preview() };
  }

  finish(): Outcome {
    const { stage, setting } = this;
    const { results, charts, csv, warnings } = this.recorder.finish();
    for (const { code, message } of warnings)
      warnAt(
        stage,
        ["gridReach"],
        code,
        `${stage.name}: ${message} than ${this.design.reach.toPrecision(3)} m by \`gridReach\``,
      );
    const row = this.row();
    setting.rows.push(row);
    if (setting.files) this.write(setting.files, csv);
    const theory = this.design.model.theory?.(setting.engine, this.design.light);
    const { line, entering } = this.design;
    return {
      beam: spentBeam(
        setting.engine.communicator,
        this.model.beam,
        line.wavelength,
        { z: row.z, t: row.time },
        entering.species,
      ),
      results: { ...this.known, ...results, ...theory?.results },
      charts: [...charts, ...(theory?.charts ?? [])],
    };
  }

  /** Copies, which outlive the step. */
  pulses(): FelPulse[] {
    return this.model.pulses().map(({ harmonic, power, re, im }) => ({
      harmonic,
      power: Float64Array.from(power),
      phase: re.map((real, i) => Math.atan2(im[i], real)),
    }));
  }

  private write(files: OutputFolder, csv: string): void {
    const { model, design } = this;
    const name = inFileName(this.stage.name);
    const { start, spacing } = design.window;
    const { communicator } = this.setting.engine;
    const currents = currentsOf(model.beam, communicator);
    const rows = this.pulses().flatMap(({ harmonic, power, phase }) =>
      Array.from(power, (watts, i) => [start + i * spacing, harmonic, currents[i], watts, phase[i]]),
    );
    writeFile(files, `gain-${name}.csv`, csv);
    writeFile(files, `pulse-${name}.csv`, csvText(["s", "harmonic", "current", "power", "phase"], rows));
    for (const [i, field] of (design.model.fields?.(model) ?? []).entries()) {
      const file = fieldDumpName(`field-${name}`, design.harmonics[i]);
      files.create(file);
      for (const piece of writeFieldDump(field, false, communicator)) files.append(file, piece);
    }
  }

  /** The beam lags behind light by the slippage, which is spread evenly along the line here. */
  private row(): StatisticsRow {
    const { entering, line } = this.design;
    const { z, beam } = this.model;
    const time = entering.crossing.t + (z * (1 + slippageOf(line) / line.length)) / SPEED_OF_LIGHT;
    return {
      stage: this.stage.name,
      time,
      z: entering.crossing.z + z,
      ...momentsOf(this.setting.engine.communicator, beam, entering.species),
    };
  }
}
