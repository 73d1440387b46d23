/** One run of an `n-body` stage. */

import { Bunch } from "../../../beam/bunch.ts";
import { ordinary } from "../../../beam/outliers.ts";
import { ATTRIBUTES, betaOf, momentumOf, type Particles, particlesFrom, sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { Statistics } from "../../../beam/statistics.ts";
import type { Snapshot } from "../../../formats/checkpoint/checkpoint.ts";
import { DEFAULT_CLOUD_CATHODE } from "../../../formats/study/schema/n-body.ts";
import { CloudCathode, type Traffic } from "../../../linac/cloud-cathode.ts";
import { type CloudField, type CloudForces, cloudOf, phaseOf } from "../../../linac/cloud-forces.ts";
import { membersOf, retardedForces, selfField } from "../../../linac/cloud-self-field.ts";
import { type CloudState, CloudTracker, startingAt } from "../../../linac/cloud-tracker.ts";
import type { Ending } from "../../../linac/tracker.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { Chart } from "../../../report/record.ts";
import { sampleOf } from "../../../report/sample.ts";
import { type Fields, pickCharges, zeroFields } from "../../../space-charge/n-body/charges.ts";
import { Histories } from "../../../space-charge/n-body/lienard-wiechert.ts";
import { sampledError } from "../../../space-charge/n-body/sampled-error.ts";
import { uses } from "../../../space-charge/n-body/settings.ts";
import { outgrown, STUDY_REMEDY } from "../../../space-charge/n-body/spread.ts";
import { PREVIEW_PARTICLES, type StagePreview } from "../../preview.ts";
import { summariseBeam } from "../../summary.ts";
import type { Progress } from "../../track.ts";
import { FieldError } from "../field-error.ts";
import { rowOf } from "../handover.ts";
import type { Outcome, Setting, StageRun } from "../stage.ts";
import { joinBunches, splitCloud } from "./cloud.ts";
import { chargeChart, emissionResults, hasImages, holeFields } from "./emission.ts";
import type { NBody } from "./stage.ts";

interface Saved {
  readonly tracker: CloudState;
  readonly traffic?: Traffic;
  readonly mostOutliers: number;
  /** Of the histories. */
  readonly times?: number[];
  readonly fieldError?: number;
}

/** In eV. A study puts particles that are not yet emitted as deep behind the cathode as they fly with this. */
const APPROACH_ENERGY = 1;
const STEPS_BETWEEN_MODEL_TESTS = 20;

export class NBodyRun implements StageRun {
  private readonly stage: NBody;
  private readonly setting: Setting;
  /** The first place of each bunch, and the number of all. */
  private readonly edges: readonly number[];
  private readonly tracker: CloudTracker;
  private readonly cathode?: CloudCathode;
  private readonly histories?: Histories;
  private readonly image: boolean;
  private readonly solverField?: CloudField;
  private readonly fieldError: FieldError;
  private readonly meter: Statistics;
  /** Those that count in the statistics. */
  private readonly sample: Bunch;
  private readonly startZ: number;
  private mostOutliers: number;

  constructor(stage: NBody, setting: Setting) {
    const { engine, arena, beam, resumed } = setting;
    const saved = resumed?.state as Saved | undefined;
    this.stage = stage;
    this.setting = setting;
    const { communicator } = engine;
    const [{ cloud: entering, edges }, { species }] = [joinBunches(communicator, beam), beam.bunches[0]];
    const total = edges[beam.bunches.length];
    const capacity = Math.ceil(total / communicator.size);
    this.edges = edges;
    this.startZ = sumAcross(communicator, sum(entering.z)) / total;
    this.meter = new Statistics(engine, arena);
    this.sample = new Bunch(engine, arena, species, entering, capacity);
    this.mostOutliers = saved?.mostOutliers ?? 0;
    const approachSpeed = SPEED_OF_LIGHT * betaOf(momentumOf(APPROACH_ENERGY, species.mass));
    if (stage.spec.cathode || beam.emission !== undefined)
      this.cathode = new CloudCathode(entering, approachSpeed, communicator);
    if (stage.retarded) this.histories = new Histories(engine, arena, total, stage.retarded);
    this.image = this.cathode !== undefined && hasImages(stage);
    if (stage.solver) this.solverField = selfField(engine, arena, stage.solver, this.image, this.edges);
    this.fieldError = new FieldError(stage, saved?.fieldError);
    const state = saved?.tracker ?? startingAt(beam.time);
    this.tracker = new CloudTracker(arena, capacity, this.forces(entering), stage.stepping, state, communicator);
    const arrays = resumed?.arrays;
    if (arrays) {
      this.tracker.add(particlesFrom((attribute) => arrays[attribute]));
      if (saved?.traffic) this.cathode?.resume(saved.traffic, state.elapsed);
      this.histories?.nodes.set(arrays.histories);
      this.histories?.times.push(...(saved?.times ?? []));
      return;
    }
    if (this.cathode) this.cathode.exchange(this.tracker);
    else this.tracker.add(entering);
    this.addRow();
  }

  step(): Ending | undefined {
    const { tracker, cathode } = this;
    const { spec, maxSteps } = this.stage;
    const { duration = Number.POSITIVE_INFINITY } = spec;
    if (tracker.state.steps % STEPS_BETWEEN_MODEL_TESTS === 0) {
      this.testSpread();
      this.measureField();
    }
    let arrived = false;
    if (cathode?.pending) tracker.step({ elapsed: Math.min(duration, this.nextSlice(cathode)) });
    else arrived = tracker.step({ elapsed: duration, z: spec.end });
    cathode?.exchange(tracker);
    if (tracker.total === 0 && !cathode?.pending) return "all-lost";
    if (arrived || tracker.state.elapsed >= duration) return "end";
    if (tracker.state.steps >= maxSteps) return "step-limit";
    if (tracker.state.steps % spec.statistics.every === 0) this.addRow();
    return undefined;
  }

  progress(): Progress {
    const { total, particles, state } = this.tracker;
    const { duration = Number.POSITIVE_INFINITY, end = Number.POSITIVE_INFINITY } = this.stage.spec;
    const z = total > 0 ? this.tracker.mean(particles.z) : 0;
    const shares = [
      state.elapsed / duration,
      (z - this.startZ) / (end - this.startZ),
      state.steps / this.stage.maxSteps,
    ];
    return { steps: state.steps, z, fraction: Math.min(1, Math.max(...shares)) };
  }

  /** The bunches are those that entered, from which the cathode's queue follows. */
  save(): Snapshot<Saved> {
    const { tracker, cathode, histories, mostOutliers } = this;
    return {
      state: {
        tracker: tracker.state,
        traffic: cathode?.traffic,
        mostOutliers,
        times: histories?.times,
        fieldError: this.fieldError.largest,
      },
      bunches: this.setting.beam.bunches,
      arrays: { ...tracker.particles, ...(histories && { histories: histories.nodes }) },
      spread: Object.fromEntries(ATTRIBUTES.map((attribute) => [attribute, 1])),
    };
  }

  status(): ReturnType<StageRun["status"]> {
    const summary = summariseBeam(this.meter, this.sampled(), false);
    const lost = { pipe: 0, collimators: 0, ends: this.cathode?.traffic.returned ?? 0 };
    return { time: this.tracker.time, beam: summary && { ...summary, ...this.totals() }, lost };
  }

  preview(): StagePreview {
    const [{ particles, time }, { species }] = [this.tracker, this.sample];
    return { particles: sampleOf([{ species, particles }], time, PREVIEW_PARTICLES), charts: this.charts() };
  }

  finish(): Outcome {
    const { particles, time, state, total, communicator } = this.tracker;
    if (this.setting.rows.at(-1)?.time !== time) this.addRow();
    // A short emission has had no particle to measure at.
    if (this.fieldError.largest === undefined) this.measureField();
    if (state.unresolved > 0) {
      const message = `${state.unresolved} steps missed the tolerance at their shortest. Close encounters need a \`coreRadius\``;
      this.warn("step-tolerance-missed", "stepTolerance", message);
    }
    if (this.cathode?.pending)
      this.warn("not-emitted", "cathode", `the stage ended before ${this.cathode.pending} particles were emitted`);
    const bunches = splitCloud(communicator, particles, this.edges).map((own, b) => ({
      species: this.setting.beam.bunches[b].species,
      particles: own,
    }));
    const outliers = { value: total - this.sampled()[0].total(), unit: "" };
    const results = {
      ...this.fieldError.results,
      ...(this.stage.spec.statistics.outliersBeyond && {
        outliers,
        mostOutliers: { value: this.mostOutliers, unit: "" },
      }),
      ...(this.cathode && emissionResults(communicator, this.cathode.emittedCharges, particles.charge)),
    };
    return { beam: { bunches, time }, results, charts: this.charts() };
  }

  private charts(): Chart[] {
    const rows = this.setting.rows.filter(({ stage }) => stage === this.stage.name);
    return this.cathode ? [chargeChart(rows, { time: this.tracker.time, ...this.totals() })] : [];
  }

  private forces(entering: Particles): CloudForces {
    const [{ spec }, { engine }] = [this.stage, this.setting];
    const own = this.histories
      ? retardedForces(engine, this.histories, this.image)
      : { fields: this.solverField ? [this.solverField] : [] };
    const fields = [...own.fields, ...holeFields(engine.communicator, this.stage, entering)];
    return { ...own, fields, electric: spec.electricField, magnetic: spec.magneticField };
  }

  /** The end of the slice of the emission that the next step is in. */
  private nextSlice({ duration }: CloudCathode): number {
    const { spec, reading } = this.stage;
    const slices = Math.max(1, Math.round((spec.cathode ?? DEFAULT_CLOUD_CATHODE).steps * reading.refine.step));
    const done = Math.floor((slices * this.tracker.state.elapsed) / duration + 1e-9);
    return duration * Math.min(1, (done + 1) / slices);
  }

  private warn(code: string, key: string, message: string): void {
    const { reading, path } = this.stage;
    reading.warn({ code, ...reading.source.originOf([...path, key]), message });
  }

  private testSpread(): void {
    const [{ solver }, { particles, time }] = [this.stage, this.tracker];
    if (!solver) return;
    const cloud = cloudOf(particles, phaseOf(particles), time);
    for (const members of membersOf(particles.place, this.edges)) {
      const message = this.setting.engine.withArena((arena) =>
        outgrown(solver, pickCharges(arena, cloud, members), STUDY_REMEDY, undefined, this.tracker.communicator),
      );
      if (message) this.warn("energy-spread", "spaceCharge", message);
    }
  }

  private measureField(): void {
    const [{ solver }, { engine }, { particles, time, count, total }] = [this.stage, this.setting, this.tracker];
    if (!solver || !uses(solver.model, "tolerance") || total === 0) return;
    const cloud = cloudOf(particles, phaseOf(particles), time);
    const error = engine.withArena((arena) => {
      const fields = zeroFields(arena, count, true) as Required<Fields>;
      this.solverField?.(cloud, fields);
      return sampledError(engine, solver, cloud, fields, this.image);
    });
    this.fieldError.add(error, this.tracker.mean(particles.z));
  }

  /** Outliers are still part of the beam. */
  private totals(): { count: number; charge: number } {
    const { total, communicator, particles } = this.tracker;
    return { count: total, charge: sumAcross(communicator, sum(particles.charge)) };
  }

  private sampled(): [Bunch] {
    const [sample, { particles, communicator }] = [this.sample, this.tracker];
    const { outliersBeyond } = this.stage.spec.statistics;
    sample.resize(0);
    sample.append(particles);
    if (outliersBeyond)
      this.mostOutliers = Math.max(this.mostOutliers, sample.filter(ordinary(particles, outliersBeyond, communicator)));
    return [sample];
  }

  private addRow(): void {
    const bunches = this.sampled();
    const rows = rowOf(this.stage.name, this.tracker.time, this.meter.measure(bunches), bunches);
    this.setting.rows.push(...rows.map((row) => ({ ...row, ...this.totals() })));
  }
}
