/** One run of a `linac` stage. */

import { type Bunch, mergeSurveys } from "../../../beam/bunch.ts";
import { betaOf } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { Statistics } from "../../../beam/statistics.ts";
import type { Snapshot } from "../../../formats/checkpoint/checkpoint.ts";
import { writeFile } from "../../../formats/files.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import { findPhases, withPhases } from "../../../formats/study/linac/drives.ts";
import { type Linac, simulationOf } from "../../../formats/study/linac/stage.ts";
import type { Recording } from "../../../linac/actions.ts";
import type { Bend } from "../../../linac/bend.ts";
import type { Notice, Observer } from "../../../linac/observer.ts";
import type { Simulation } from "../../../linac/simulation.ts";
import type { TrackerState } from "../../../linac/state.ts";
import { type Ending, Tracker } from "../../../linac/tracker.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { statisticsCsv } from "../../../report/csv.ts";
import type { Chart, StatisticsRow } from "../../../report/record.ts";
import { sampleOf } from "../../../report/sample.ts";
import { alongOrbit } from "../../impact-t/history.ts";
import { PREVIEW_PARTICLES, type StagePreview } from "../../preview.ts";
import { summariseBeam } from "../../summary.ts";
import { type Stepper, stepperOf } from "../../track.ts";
import { writeBeam } from "../beam-file.ts";
import { FieldError } from "../field-error.ts";
import { copyOf, inFileName, rowOf } from "../handover.ts";
import type { Outcome, Setting, StageRun } from "../stage.ts";
import { type BunchRow, fieldsCsv, type LossRow, lossChart, lossesCsv } from "./tables.ts";

interface Saved {
  readonly tracker: TrackerState;
  readonly phases: number[];
  /** As they were laid out for the beam that entered. */
  readonly bends: readonly Bend[];
  readonly bunchRows: BunchRow[];
  readonly lossRows: LossRow[];
  readonly fieldError?: number;
}

export class LinacRun implements StageRun, Observer {
  readonly progress: Stepper["progress"];
  private readonly stage: Linac;
  private readonly setting: Setting;
  private readonly phases: number[];
  private readonly simulation: Simulation;
  private readonly tracker: Tracker;
  private readonly meter: Statistics;
  private readonly bunchRows: BunchRow[];
  private readonly lossRows: LossRow[];
  private readonly fieldError: FieldError;
  /** From screens, and not yet written. */
  private readonly pictures: { readonly name: string; readonly beam: Beam }[] = [];

  constructor(stage: Linac, setting: Setting) {
    const { engine, arena, beam, resumed } = setting;
    const saved = resumed?.state as Saved | undefined;
    this.stage = stage;
    this.setting = setting;
    this.meter = new Statistics(engine, arena);
    this.bunchRows = saved?.bunchRows ?? [];
    this.lossRows = saved?.lossRows ?? [];
    this.fieldError = new FieldError(stage, saved?.fieldError);
    const unphased = simulationOf(stage, beam, engine.communicator);
    this.phases = saved?.phases ?? findPhases(engine, unphased, stage.drives);
    this.simulation = {
      ...withPhases(unphased, stage.drives, this.phases),
      bunches: (resumed ?? beam).bunches,
      bends: saved?.bends ?? unphased.bends,
    };
    this.tracker = new Tracker(engine, arena, this.simulation, this, saved?.tracker);
    if (!resumed && (stage.spec.underWay || stage.start !== undefined)) this.recallLastStep();
    this.progress = stepperOf(this.tracker, this.simulation).progress;
    if (!resumed) this.statistics(this.tracker.state.time, this.tracker.bunches);
  }

  step(): Ending | undefined {
    const { tracker } = this;
    const { losses } = tracker.state;
    const before = losses.pipe + losses.collimators + losses.ends;
    const ending = tracker.step();
    if (losses.pipe + losses.collimators + losses.ends > before) this.lossRows.push({ z: tracker.position, ...losses });
    return ending;
  }

  save(): Snapshot<Saved> {
    const { phases, bunchRows, lossRows } = this;
    const fieldError = this.fieldError.largest;
    return {
      state: { tracker: this.tracker.state, phases, bends: this.simulation.bends, bunchRows, lossRows, fieldError },
      bunches: this.tracker.bunches,
    };
  }

  async flush(): Promise<void> {
    const { files, engine } = this.setting;
    for (const { name, beam } of this.pictures.splice(0))
      if (files) writeBeam(engine.communicator, files, `screen-${inFileName(name)}`, beam);
  }

  statistics(time: number, bunches: readonly Bunch[]): void {
    this.addRow(time, bunches);
  }

  bendStatistics(time: number, bunches: readonly Bunch[], reference: readonly number[]): void {
    this.addRow(time, bunches, reference);
  }

  record(request: Recording, bunches: readonly Bunch[]): void {
    if (request.kind !== "snapshot") return;
    const beam = { bunches: bunches.map((bunch) => copyOf(bunch, request.stride)), time: this.tracker.state.time };
    this.pictures.push({ name: this.stage.items[request.target].name, beam });
  }

  notice(notice: Notice): void {
    const { warn, source } = this.stage.reading;
    if (notice.kind === "dropped-charge") {
      const message = `near z = ${notice.z.toPrecision(4)} m, ${(100 * notice.fraction).toPrecision(2)} % of the charge lay outside the space-charge solver's region, and gave no field`;
      warn({ code: "dropped-charge", message });
    } else if (notice.kind === "energy-spread") {
      warn({ code: "energy-spread", ...source.originOf([...this.stage.path, "spaceCharge"]), message: notice.message });
    } else if (notice.kind === "field-error") {
      this.fieldError.add(notice.error, this.tracker.position);
    } else if (notice.kind === "late-action" && this.tracker.state.steps > 1) {
      warn({
        code: "late-action",
        ...notice.action.origin,
        message: "the centroid was already past this element when it acted",
      });
    } else if (notice.kind === "bend-entered" && Math.abs(notice.gamma / notice.bend.referenceGamma - 1) > 0.02) {
      const message = `the beam arrives with γ = ${notice.gamma.toPrecision(5)}, and the bend is laid out for ${notice.bend.referenceGamma}`;
      warn({ code: "bend-energy", ...notice.bend.origin, message });
    }
  }

  status(): ReturnType<StageRun["status"]> {
    const { state, bunches } = this.tracker;
    const beam = summariseBeam(this.meter, bunches, this.stage.spec.statistics.atCentroid);
    return { time: state.time, beam, lost: state.losses };
  }

  /** Of the first bunch that has particles, as in the report. */
  preview(): StagePreview {
    const { state, bunches } = this.tracker;
    const shown = bunches.find(({ count }) => count > 0);
    return { particles: shown && sampleOf([shown], state.time, PREVIEW_PARTICLES), charts: this.charts() };
  }

  finish(ending: Ending): Outcome {
    const { tracker, stage } = this;
    const { rows } = this.setting;
    const { state, bunches } = tracker;
    if (ending === "end" && !stage.spec.overshoot) this.driftBack(stage.last);
    for (const action of tracker.pendingActions())
      stage.reading.warn({
        code: "not-reached",
        ...action.origin,
        message: "the stage ended before the beam reached this element",
      });
    while (rows.length > 1 && rows[rows.length - 1].time >= state.time) rows.pop();
    while ((this.bunchRows.at(-1)?.time ?? Number.NEGATIVE_INFINITY) >= state.time) this.bunchRows.pop();
    this.addRow(state.time, bunches);
    this.writeTables();
    const charts = this.charts();
    const { results } = this.fieldError;
    return { beam: { bunches: bunches.map((bunch) => copyOf(bunch)), time: state.time }, results, charts };
  }

  private charts(): Chart[] {
    return this.lossRows.length > 0 ? [lossChart(this.lossRows)] : [];
  }

  private writeTables(): void {
    const { files } = this.setting;
    if (!files) return;
    const name = inFileName(this.stage.name);
    if (this.bunchRows.length > 0) writeFile(files, `bunches-${name}.csv`, statisticsCsv("bunch", this.bunchRows));
    if (this.lossRows.length > 0) writeFile(files, `losses-${name}.csv`, lossesCsv(this.lossRows));
    if (this.stage.spec.printFields) writeFile(files, `fields-${name}.csv`, fieldsCsv(this.stage.items));
  }

  /** The middle of the step before decides which wakes, deposit and actions the first one has. */
  private recallLastStep(): void {
    const { state, bunches } = this.tracker;
    const { meanZ, meanPz } = mergeSurveys(bunches.map((bunch) => bunch.survey()));
    const half = (betaOf(meanPz) * SPEED_OF_LIGHT * (this.simulation.cathode ?? state).timeStep) / 2;
    [state.centroid, state.reach] = [meanZ - half, meanZ + half];
  }

  /**
   * The tracker stops half a drift after its last whole step. The next stage goes on from that whole step, so that no
   * kick is missed. The last stage ends with the centroid exactly at its end, so that results vary smoothly.
   */
  private driftBack(toEnd: boolean): void {
    const { state, bunches } = this.tracker;
    const { cathode, end } = this.simulation;
    const dt = cathode && state.steps <= cathode.steps ? cathode.timeStep : state.timeStep;
    let [speed, count] = [0, 0];
    for (const { px, py, pz } of bunches.map((bunch) => bunch.particles)) {
      for (let i = 0; i < pz.length; i++) speed += pz[i] / Math.sqrt(1 + px[i] ** 2 + py[i] ** 2 + pz[i] ** 2);
      count += pz.length;
    }
    [speed, count] = [speed, count].map((own) => sumAcross(this.setting.engine.communicator, own));
    const path = toEnd && speed > 0 ? ((state.centroid - end) * count) / speed : (SPEED_OF_LIGHT * dt) / 2;
    for (const bunch of bunches) bunch.drift(-path);
    state.time -= path / SPEED_OF_LIGHT;
  }

  /** `reference` is given inside a bend. */
  private addRow(time: number, bunches: readonly Bunch[], reference?: readonly number[]): void {
    const atCentroid = !reference && this.stage.spec.statistics.atCentroid;
    const rowsOf = (some: readonly Bunch[]): StatisticsRow[] =>
      rowOf(this.stage.name, time, this.meter.measure(some, atCentroid), some).map((row) =>
        reference ? alongOrbit(row, this.tracker.position, reference) : row,
      );
    this.setting.rows.push(...rowsOf(bunches));
    if (bunches.length === 1 || !this.setting.files) return;
    for (const [i, bunch] of bunches.entries())
      this.bunchRows.push(...rowsOf([bunch]).map((row) => ({ ...row, bunch: i + 1 })));
  }
}
