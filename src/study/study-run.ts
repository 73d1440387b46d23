/** One run of a study: its stages in turn, with the beam handed from each to the next. */
import type { Bunch } from "../beam/bunch.ts";
import type { ParticleSet } from "../beam/particle-set.ts";
import { particlesFrom } from "../beam/particles.ts";
import { fromParticles } from "../beam/snapshots.ts";
import { Statistics } from "../beam/statistics.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { RunError } from "../errors.ts";
import type { Checkpoint } from "../formats/checkpoint/checkpoint.ts";
import type { Beam } from "../formats/study/beam.ts";
import { findPhases, withPhases } from "../formats/study/drives.ts";
import { type Stage, simulationOf } from "../formats/study/stage.ts";
import type { Recording } from "../linac/actions.ts";
import type { Notice, Observer } from "../linac/observer.ts";
import type { InitialBunch, Simulation } from "../linac/simulation.ts";
import type { Losses } from "../linac/state.ts";
import { type Ending, Tracker } from "../linac/tracker.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { StatisticsRow } from "../report/record.ts";
import type { LoadedStudy } from "./load-study.ts";
import { type BeamSummary, summariseBeam, summariseMoments } from "./summary.ts";

/** All that the stages so far have left, besides the particles. Plain data, for checkpoints. */
export interface History {
  stage: number;
  /** Of the drives of the stage under way. */
  phases?: number[];
  /** Of the stages that are done. */
  steps: number;
  readonly lost: Losses;
  readonly rows: StatisticsRow[];
}

export interface StudyCheckpoint extends Checkpoint {
  readonly history: History;
}

/** A screen's particles, one set for each bunch. */
export interface Picture {
  readonly name: string;
  readonly sets: readonly ParticleSet[];
}

/** In the order in which they were given, and out of the engine's memory. */
function copyOf(bunch: Bunch, stride: number = 1): InitialBunch {
  const order = bunch.inOrder(stride);
  const particles = particlesFrom((attribute) => {
    const [from, to] = [bunch.particles[attribute], new Float64Array(order.length)];
    const factor = attribute === "charge" ? bunch.count / order.length : 1;
    for (let i = 0; i < to.length; i++) to[i] = factor * from[order[i]];
    return to;
  });
  return { species: bunch.species, particles };
}

export function setsOf({ bunches, time }: Beam): ParticleSet[] {
  return bunches.map(({ particles, species }) => fromParticles(particles, species, time));
}

/** The stage that `history` is at. */
export class StageRun implements Observer {
  readonly simulation: Simulation;
  readonly tracker: Tracker;
  /** For the caller to take away. */
  readonly pictures: Picture[] = [];
  private readonly study: LoadedStudy;
  private readonly stage: Stage;
  private readonly history: History;
  private readonly meter: Statistics;

  constructor(engine: Engine, arena: Arena, study: LoadedStudy, beam: Beam, history: History, resumed?: Checkpoint) {
    this.study = study;
    this.history = history;
    this.stage = study.stages[history.stage];
    this.meter = new Statistics(engine, arena);
    const { drives } = this.stage;
    const unphased = simulationOf(this.stage, beam, study.seed + history.stage, study.reading);
    history.phases ??= findPhases(engine, unphased, drives);
    this.simulation = { ...withPhases(unphased, drives, history.phases), bunches: (resumed ?? beam).bunches };
    this.tracker = new Tracker(engine, arena, this.simulation, this, resumed?.state);
    if (!resumed) this.statistics(this.tracker.state.time, this.tracker.bunches);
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
    this.pictures.push({ name: this.stage.items[request.target].name, sets: setsOf(beam) });
  }

  notice(notice: Notice): void {
    const { warn } = this.study.reading;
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

  summary(): BeamSummary | null {
    return summariseBeam(this.meter, this.tracker.bunches, this.stage.spec.statistics.atCentroid);
  }

  /** Closes the stage's account, and gives the beam as it leaves. */
  finish(ending: Ending): Beam {
    const { tracker, history, stage, study } = this;
    const { state, bunches } = tracker;
    const isLast = history.stage === study.stages.length - 1;
    if (ending === "end" && !stage.spec.overshoot) this.driftBack(isLast);
    for (const action of tracker.pendingActions())
      study.reading.warn({
        code: "not-reached",
        ...action.origin,
        message: "the stage ended before the beam reached this element",
      });
    while (history.rows.length > 1 && history.rows[history.rows.length - 1].time >= state.time) history.rows.pop();
    this.addRow(state.time, bunches);
    return { bunches: bunches.map((bunch) => copyOf(bunch)), time: state.time };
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
    if (moments.count === 0) return;
    const { meanZ, meanEnergy: _total, ...beam } = summariseMoments(moments, bunches);
    const row = { ...beam, time, z: z ?? meanZ, meanX: moments.mean[0], meanY: moments.mean[2] };
    if (!Object.values(row).every(Number.isFinite))
      throw new RunError(`the beam is too large for its statistics at t = ${time} s`);
    this.history.rows.push({ stage: this.stage.name, ...row });
  }
}
