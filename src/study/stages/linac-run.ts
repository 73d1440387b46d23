/** One run of a `linac` stage. */
import type { Bunch } from "../../beam/bunch.ts";
import { Statistics } from "../../beam/statistics.ts";
import type { Snapshot } from "../../formats/checkpoint/checkpoint.ts";
import type { Beam } from "../../formats/study/beam.ts";
import { findPhases, withPhases } from "../../formats/study/drives.ts";
import { type Linac, simulationOf } from "../../formats/study/stage.ts";
import type { Recording } from "../../linac/actions.ts";
import type { Notice, Observer } from "../../linac/observer.ts";
import type { Simulation } from "../../linac/simulation.ts";
import type { TrackerState } from "../../linac/state.ts";
import { type Ending, Tracker } from "../../linac/tracker.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { summariseBeam } from "../summary.ts";
import { type Stepper, stepperOf } from "../track.ts";
import { copyOf, inFileName, rowOf, writeBeam } from "./handover.ts";
import type { Outcome, Setting, StageRun } from "./stage.ts";

interface Saved {
  readonly tracker: TrackerState;
  readonly phases: number[];
}

export class LinacRun implements StageRun, Observer {
  readonly step: Stepper["step"];
  readonly progress: Stepper["progress"];
  private readonly stage: Linac;
  private readonly setting: Setting;
  private readonly phases: number[];
  private readonly simulation: Simulation;
  private readonly tracker: Tracker;
  private readonly meter: Statistics;
  /** From screens, and not yet written. */
  private readonly pictures: { readonly name: string; readonly beam: Beam }[] = [];

  constructor(stage: Linac, setting: Setting) {
    const { engine, arena, beam, resumed } = setting;
    const saved = resumed?.state as Saved | undefined;
    this.stage = stage;
    this.setting = setting;
    this.meter = new Statistics(engine, arena);
    const unphased = simulationOf(stage, beam);
    this.phases = saved?.phases ?? findPhases(engine, unphased, stage.drives);
    this.simulation = { ...withPhases(unphased, stage.drives, this.phases), bunches: (resumed ?? beam).bunches };
    this.tracker = new Tracker(engine, arena, this.simulation, this, saved?.tracker);
    ({ step: this.step, progress: this.progress } = stepperOf(this.tracker, this.simulation));
    if (!resumed) this.statistics(this.tracker.state.time, this.tracker.bunches);
  }

  save(): Snapshot<Saved> {
    return { state: { tracker: this.tracker.state, phases: this.phases }, bunches: this.tracker.bunches };
  }

  async flush(): Promise<void> {
    const { files } = this.setting;
    for (const { name, beam } of this.pictures.splice(0))
      if (files) await writeBeam(files, `screen-${inFileName(name)}`, beam);
  }

  statistics(time: number, bunches: readonly Bunch[]): void {
    this.addRow(time, bunches);
  }

  /** The sizes are in the axes of the bend's entrance, and z is the path. */
  bendStatistics(time: number, bunches: readonly Bunch[]): void {
    this.addRow(time, bunches, this.tracker.position);
  }

  record(request: Recording, bunches: readonly Bunch[]): void {
    if (request.kind !== "snapshot") return;
    const beam = { bunches: bunches.map((bunch) => copyOf(bunch, request.stride)), time: this.tracker.state.time };
    this.pictures.push({ name: this.stage.items[request.target].name, beam });
  }

  notice(notice: Notice): void {
    const { warn } = this.stage.reading;
    if (notice.kind === "dropped-charge") {
      const message = `near z = ${notice.z.toPrecision(4)} m, ${(100 * notice.fraction).toPrecision(2)} % of the charge lay outside the space-charge solver's region, and gave no field`;
      warn({ code: "dropped-charge", message });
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
    this.addRow(state.time, bunches);
    return { beam: { bunches: bunches.map((bunch) => copyOf(bunch)), time: state.time } };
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
    const path = toEnd && speed > 0 ? ((state.centroid - end) * count) / speed : (SPEED_OF_LIGHT * dt) / 2;
    for (const bunch of bunches) bunch.drift(-path);
    state.time -= path / SPEED_OF_LIGHT;
  }

  private addRow(time: number, bunches: readonly Bunch[], z?: number): void {
    const moments = this.meter.measure(bunches, z === undefined && this.stage.spec.statistics.atCentroid);
    this.setting.rows.push(...rowOf(this.stage.name, time, moments, bunches, z));
  }
}
