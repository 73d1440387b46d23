/**
 * The time-based tracker, after J. Qiang, IMPACT-T User Document 3.0, LBNL-62326, section 8.
 *
 * A step is a relativistic leapfrog: half a drift, a Boris kick in the fields at that instant, and half a drift. Losses
 * and the end of the run are decided in the middle, so a run that reaches its end stops at a half step.
 */
import { Bunch, mergeSurveys, type Survey } from "../beam/bunch.ts";
import { betaOf } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { Beamline } from "../elements/beamline.ts";
import type { Field } from "../elements/field.ts";
import { RunError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { Random } from "../numerics/random.ts";
import { type Action, Schedule } from "./actions.ts";
import { CollectiveForces } from "./collective.ts";
import type { Observer } from "./observer.ts";
import { clip, collimate, narrowestSection, scrape } from "./pipe.ts";
import { Pusher } from "./pusher.ts";
import type { Simulation } from "./simulation.ts";
import { initialState, type TrackerState } from "./state.ts";
import { transform } from "./transformations.ts";

export type Ending = "end" | "step-limit" | "all-lost";

/** Steps between sorts of the particles. One costs about a third of a step. */
const SORT_INTERVAL = 100;
const NOWHERE = Number.NEGATIVE_INFINITY;
/** A round beam loses about 0.5 % of its charge in the azimuthal deposit. */
const NOTABLE_DROP = 0.05;

export class Tracker {
  readonly bunches: readonly Bunch[];
  readonly state: TrackerState;
  private readonly engine: Engine;
  private readonly simulation: Simulation;
  private readonly observer: Observer;
  private readonly schedule: Schedule;
  private readonly beamline: Beamline;
  private readonly pusher: Pusher;
  private readonly collective?: CollectiveForces;

  /** To continue a run, pass its state, and its particles as the simulation's bunches. */
  constructor(engine: Engine, arena: Arena, simulation: Simulation, observer: Observer, state?: TrackerState) {
    const { bunches, actions, elements, spaceCharge, wakes } = simulation;
    const total = bunches.reduce((count, { particles }) => count + particles.x.length, 0);
    const merges = actions.some(({ kind }) => kind === "merge");
    this.engine = engine;
    this.simulation = simulation;
    this.observer = observer;
    this.bunches = bunches.map(
      ({ mass, particles }, i) => new Bunch(engine, arena, mass, particles, merges && i === 0 ? total : undefined),
    );
    this.state =
      state ??
      initialState(simulation, mergeSurveys(this.bunches.map((bunch) => bunch.survey())).meanZ, engine.threads);
    this.schedule = new Schedule(actions, this.state.reached);
    this.beamline = new Beamline(arena, elements);
    this.pusher = new Pusher(engine, arena);
    if (spaceCharge) this.collective = new CollectiveForces(engine, arena, spaceCharge, wakes, this.state.partitions);
    this.verified();
  }

  /** Of the centroid along the beamline, in the middle of the last step. */
  get position(): number {
    return this.state.steps > 0 ? this.state.centroid : Math.max(0, this.state.reach);
  }

  /** The actions that the beam has not reached. */
  pendingActions(): Action[] {
    return this.schedule.pending();
  }

  /** Takes one step, or says why the run is over. */
  step(): Ending | undefined {
    if (this.state.steps < this.simulation.maxSteps) return this.advance();
    this.verified();
    return "step-limit";
  }

  private advance(): Ending | undefined {
    const { state, simulation, bunches } = this;
    const { cathode, end, approachBeta } = simulation;
    const previousCentroid = state.centroid;
    state.steps++;
    this.beginStep();
    const dt = cathode && state.steps <= cathode.steps ? cathode.timeStep : state.timeStep;

    let surveys = bunches.map((bunch) =>
      this.requireFinite(bunch.drift((SPEED_OF_LIGHT * dt) / 2, cathode ? 0 : NOWHERE)),
    );
    const beam = mergeSurveys(surveys);
    state.time += dt / 2;
    state.centroid = beam.meanZ;
    state.reach = beam.meanZ + Math.abs(betaOf(beam.meanPz)) * SPEED_OF_LIGHT * dt;
    if (beam.meanZ > end) return "end";
    if (beam.meanZ > (cathode?.imageUntil ?? NOWHERE)) state.image = false;

    if (this.removeLost(surveys, beam) > 0) surveys = bunches.map((bunch) => bunch.survey());
    if (surveys.every(({ count }) => count === 0)) return "all-lost";

    const shieldedUntil = this.collective && simulation.beginsAtZero ? 0 : NOWHERE;
    const fields: Field[] = [];
    if (beam.max[2] > 0 || !simulation.beginsAtZero) {
      fields.push(...this.selfFields(surveys, beam, shieldedUntil, previousCentroid));
      fields.push(...this.beamline.fieldsBetween(Math.max(beam.min[2], shieldedUntil), beam.max[2]));
    }
    const emissionBeta = cathode && beam.min[2] <= 0 ? approachBeta : undefined;
    this.pusher.push(bunches, fields, state.time, dt, { shieldedUntil, emissionBeta });
    state.time += dt / 2;

    if (state.steps % simulation.statisticsInterval === 0) this.observer.statistics(state.time, this.verified());
    this.endStep();
    return undefined;
  }

  private beginStep(): void {
    const { state, simulation } = this;
    for (const action of this.schedule.take("start", state.reach)) {
      if (action.kind === "time-step") state.timeStep = action.timeStep;
      else if (action.kind === "space-charge") state.spaceCharge = action.on;
      else {
        this.bunches.forEach((bunch, i) => {
          const stream = (simulation.actions.indexOf(action) + 1) * this.bunches.length + i;
          transform(bunch, action, new Random(simulation.seed, stream), this.engine.communicator);
        });
      }
    }
  }

  private endStep(): void {
    for (const action of this.schedule.take("end", this.state.reach)) {
      if (action.kind !== "merge") this.observer.record(action, this.verified());
      else {
        for (const bunch of this.bunches.slice(1)) {
          this.bunches[0].append(bunch.particles);
          bunch.filter(() => false);
        }
      }
    }
  }

  /** Returns how many particles were lost. */
  private removeLost(surveys: readonly Survey[], { min, max }: Survey): number {
    const { state, bunches } = this;
    const { pipe, beginsAtZero } = this.simulation;
    const { losses } = state;
    const before = losses.pipe + losses.collimators + losses.ends;
    for (const collimator of this.schedule.take("middle", state.reach)) {
      state.roundPipe = "radius" in collimator;
      for (const bunch of bunches) losses.collimators += collimate(bunch, collimator);
    }
    const section = narrowestSection(pipe.sections, min[2], max[2]);
    const radius = Math.min(pipe.radius, section?.radius ?? pipe.radius);
    bunches.forEach((bunch, i) => {
      const scraped = scrape(bunch, surveys[i], radius, state.roundPipe);
      losses.pipe += scraped;
      losses.ends += clip(bunch, surveys[i], pipe.length, beginsAtZero);
      if (scraped > 0 && section && section.radius < pipe.radius && (section.end < min[2] || section.start > max[2])) {
        this.observer.warn({
          code: "distant-aperture",
          ...section.origin,
          message:
            `this element's radius of ${radius} m removes particles at z = ${state.centroid.toPrecision(4)} m, where ` +
            "it is not. As in IMPACT-T, all radii count from the first line that holds the tail (line one, in a gap) " +
            "to the last that holds the head. List the elements in order and fill the gaps with drifts to avoid this.",
        });
      }
    });
    return losses.pipe + losses.collimators + losses.ends - before;
  }

  private selfFields(surveys: readonly Survey[], box: Survey, shieldedUntil: number, centroid: number): Field[] {
    const { collective, state } = this;
    if (!collective) return [];
    const charges = this.bunches
      .map((bunch, i) => ({ particles: bunch.struct, momentum: surveys[i].meanPz }))
      .filter((_, i) => surveys[i].count > 0);
    const azimuthal = centroid < (this.simulation.spaceCharge?.azimuthalUntil ?? NOWHERE);
    const beam = { charges, shieldedUntil, image: state.image, azimuthal };
    collective.follow(box, shieldedUntil);
    if (state.spaceCharge && state.steps % SORT_INTERVAL === 1)
      for (const bunch of this.bunches) collective.sort(bunch);
    const fields = [...(state.spaceCharge ? collective.spaceCharge(beam) : []), ...collective.wakesAt(centroid, beam)];
    if (state.spaceCharge && azimuthal && collective.dropped > NOTABLE_DROP) {
      this.observer.warn({
        code: "azimuthal-deposit",
        message:
          `the azimuthal deposit drops ${(100 * collective.dropped).toFixed(0)} % of the charge at ` +
          `z = ${state.centroid.toPrecision(4)} m, as IMPACT-T's does: the beam is not round and on the axis, or the ` +
          "mesh is too coarse. Use 3D space charge.",
      });
    }
    return fields;
  }

  /** The bunches, fit to be recorded. */
  private verified(): readonly Bunch[] {
    for (const bunch of this.bunches) this.requireFinite(bunch.survey());
    return this.bunches;
  }

  private requireFinite(survey: Survey): Survey {
    if (survey.finite || survey.count === 0) return survey;
    const { steps, time, centroid } = this.state;
    throw new RunError(
      `particle coordinates became infinite or NaN by step ${steps} (t = ${time.toPrecision(6)} s, near ` +
        `z = ${centroid.toPrecision(6)} m). Check the strengths of the elements there, the charge and the time step.`,
    );
  }
}
