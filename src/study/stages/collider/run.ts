/** One run of a `collider` stage. A step is a turn. */

import { Bunch } from "../../../beam/bunch.ts";
import { ATTRIBUTES, compact, type Particles, particlesFrom } from "../../../beam/particles.ts";
import { Statistics } from "../../../beam/statistics.ts";
import { failTogether } from "../../../compute/ranks.ts";
import type { Snapshot } from "../../../formats/checkpoint/checkpoint.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import type { Ending } from "../../../linac/tracker.ts";
import { sampleOf, someOf } from "../../../report/sample.ts";
import { renumber } from "../../../ring/across.ts";
import { Circuit } from "../../../ring/beam-beam/circuit.ts";
import { sizeOf } from "../../../ring/beam-beam/design.ts";
import { BeamGroups } from "../../../ring/beam-beam/groups.ts";
import { toLaboratory } from "../../../ring/laboratory.ts";
import { PREVIEW_PARTICLES, type StagePreview } from "../../preview.ts";
import { summariseBeam } from "../../summary.ts";
import type { Progress } from "../../track.ts";
import { writeBeam } from "../beam-file.ts";
import { inFileName, rowOf } from "../handover.ts";
import { warnAt } from "../place.ts";
import type { Outcome, Setting, StageRun } from "../stage.ts";
import { departureOf, displace, gaussianOf, reshape } from "./beams.ts";
import type { ColliderPlace, Machine } from "./design.ts";
import { ColliderRecord, type RecordState } from "./record.ts";
import { nominalResults, ofSide } from "./results.ts";

interface Saved {
  readonly turns: number;
  readonly mostOutside: number[];
  readonly record: RecordState;
}

export class ColliderRun implements StageRun {
  private readonly stage: ColliderPlace;
  private readonly machine: Machine;
  private readonly setting: Setting;
  private readonly groups: BeamGroups;
  /** This rank's share of the first beam, and of the opposing one unless it is frozen. */
  private readonly bunches: readonly Bunch[];
  private readonly circuit: Circuit;
  private readonly record: ColliderRecord;
  private readonly mostOutside: number[];
  /** Of each beam, on all ranks. */
  private readonly counts: Float64Array;

  constructor(stage: ColliderPlace, machine: Machine, setting: Setting) {
    const { engine, arena, resumed } = setting;
    const saved = resumed?.state as Saved | undefined;
    const { sides, places, grid } = machine;
    this.stage = stage;
    this.machine = machine;
    this.setting = setting;
    const groups = new BeamGroups(
      engine.communicator,
      sides.map(({ count }) => count),
    );
    this.groups = groups;
    this.bunches = sides.flatMap(({ design, count }, side) => {
      if (count === 0) return [];
      const share = this.particlesOf(side);
      const particles = particlesFrom((attribute) => groups.deal(side, share[attribute]));
      // The capacity decides how sums are split, so it stays the same when a run resumes after losses.
      return new Bunch(engine.among(groups.own), arena, design.species, particles, groups.countOf(side, count));
    });
    this.counts = new Float64Array(this.bunches.length);
    this.count();
    const [first, second] = sides.map(({ design, slices }, side) => ({ design, slices, bunch: this.bunches.at(side) }));
    this.circuit = new Circuit(engine, arena, {
      beams: [first, second],
      places,
      chromaticities: sides.map(({ chromaticity }) => chromaticity),
      grid,
      reach: stage.spec.meshSigmas,
      energyKick: stage.spec.energyKick,
      seed: stage.seed,
      groups,
    });
    this.circuit.turns = saved?.turns ?? 0;
    this.mostOutside = saved?.mostOutside ?? [0, 0];
    this.record = new ColliderRecord(stage, machine, setting, this.bunches, groups, saved?.record);
  }

  step(): Ending | undefined {
    const { circuit, mostOutside } = this;
    const turn = circuit.turn();
    for (const side of [0, 1]) mostOutside[side] = Math.max(mostOutside[side], turn.outside[side]);
    this.scrape();
    this.count();
    if (this.counts.includes(0)) return "all-lost";
    this.record.observe(circuit.turns, turn);
    return circuit.turns >= this.stage.spec.turns ? "end" : undefined;
  }

  progress(): Progress {
    const { turns } = this.circuit;
    return { steps: turns, z: this.machine.arrival.centre, fraction: turns / this.stage.spec.turns };
  }

  /** The bunches are those that entered, from which the design follows. */
  save(): Snapshot<Saved> {
    const { state, arrays } = this.record.save();
    const columns = this.bunches.flatMap(({ particles }, side) =>
      ATTRIBUTES.map((attribute) => [ofSide(side, attribute), particles[attribute]]),
    );
    return {
      state: { turns: this.circuit.turns, mostOutside: this.mostOutside, record: state },
      bunches: this.setting.beam.bunches,
      arrays: { ...arrays, ...Object.fromEntries(columns) },
      spread: Object.fromEntries(columns.map(([name]) => [name, 1])),
    };
  }

  status(): ReturnType<StageRun["status"]> {
    const beam = this.inLaboratory((statistics, bunch) => summariseBeam(statistics, [bunch], false));
    return { time: this.setting.beam.time, beam, lost: { pipe: this.lost(0), collimators: 0, ends: 0 } };
  }

  preview(): StagePreview {
    const [{ sides, arrival }, { engine, beam }] = [this.machine, this.setting];
    const some = someOf(this.bunches[0].particles, PREVIEW_PARTICLES);
    const bunch = departureOf(engine.communicator, sides[0].design, some, arrival.centre);
    return { particles: sampleOf([bunch], beam.time, PREVIEW_PARTICLES), charts: this.record.chartsSoFar() };
  }

  finish(): Outcome {
    const { stage, bunches, mostOutside } = this;
    const { files, rows, beam } = this.setting;
    const { time } = beam;
    rows.push(
      ...this.inLaboratory((statistics, bunch) => rowOf(stage.name, time, statistics.measure([bunch]), [bunch])),
    );
    if (files && bunches.length > 1)
      writeBeam(this.setting.engine.communicator, files, `particles-${inFileName(stage.name)}-opposing`, {
        bunches: [this.leaving(1)],
        time,
      });
    const counts = bunches.map((_, side) => ({
      [ofSide(side, "lost")]: { value: this.lost(side), unit: "" },
      ...(bunches.length > 1 && { [ofSide(side, "outside")]: { value: mostOutside[side], unit: "" } }),
    }));
    this.warnOfStrays();
    const { results, charts } = this.record.finish();
    this.groups.close();
    return {
      beam: stage.last ? { bunches: [this.leaving(0)], time } : this.handedOn(),
      results: Object.assign({}, nominalResults(stage, this.machine), results, ...counts),
      charts,
    };
  }

  /** An even share among all ranks. */
  private particlesOf(side: number): Particles {
    const { communicator } = this.setting.engine;
    const { spec, seed } = this.stage;
    const arrays = this.setting.resumed?.arrays;
    if (arrays) return particlesFrom((attribute) => arrays[ofSide(side, attribute)]);
    const { design, emittances, count, displacement } = this.machine.sides[side];
    const particles =
      side === 0 ? this.machine.arrival.particles : gaussianOf(communicator, design, emittances, count, seed);
    if (side === 0 && spec.match && spec.betaStar) reshape(communicator, particles, design);
    displace(particles, design, displacement);
    return particles;
  }

  private scrape(): void {
    const aperture = this.stage.spec.apertureSigmas;
    if (!aperture) return;
    for (const [side, bunch] of this.bunches.entries()) {
      const { design } = this.machine.sides[side];
      const [width, height] = [aperture[0] * sizeOf(design.x), aperture[1] * sizeOf(design.y)];
      const { x, y } = bunch.particles;
      bunch.resize(compact(bunch.particles, (i) => (x[i] / width) ** 2 + (y[i] / height) ** 2 <= 1));
    }
  }

  private count(): void {
    this.counts.set(this.bunches.map(({ count }) => count));
    this.setting.engine.communicator.sum(this.counts);
  }

  private lost(side: number): number {
    return this.machine.sides[side].count - this.counts[side];
  }

  private leaving(side: number): InitialBunch {
    const { sides, arrival } = this.machine;
    return departureOf(
      this.setting.engine.communicator,
      sides[side].design,
      this.bunches[side].particles,
      arrival.centre,
    );
  }

  private handedOn(): Beam {
    const { design } = this.machine.sides[0];
    const { communicator } = this.setting.engine;
    const bunch = failTogether(communicator, () =>
      toLaboratory(this.bunches[0].particles, design, this.stage.start ?? 0),
    );
    renumber(communicator, bunch.particles.place);
    return { bunches: [bunch], time: this.setting.beam.time, circulating: { momentum: design.momentum } };
  }

  /** Measures the first beam as other stages would. */
  private inLaboratory<Result>(measure: (statistics: Statistics, bunch: Bunch) => Result): Result {
    const { engine } = this.setting;
    const { species, particles } = this.leaving(0);
    return engine.withArena((arena) =>
      measure(new Statistics(engine, arena), new Bunch(engine, arena, species, particles)),
    );
  }

  private warnOfStrays(): void {
    const { stage, bunches, mostOutside } = this;
    const lost = bunches.map((_, side) => this.lost(side));
    const ofBoth = ([first, second]: readonly number[]): string =>
      `${first} particles of the first beam${second === undefined ? "" : ` and ${second} of the opposing one`}`;
    if (lost.some((count) => count > 0)) warnAt(stage, ["apertureSigmas"], "ring-losses", `${ofBoth(lost)} were lost`);
    if (mostOutside.some((count) => count > 0)) {
      const message = `up to ${ofBoth(mostOutside)} were outside the grid in a turn. They were kicked, but gave no field: raise \`meshSigmas\``;
      warnAt(stage, ["meshSigmas"], "outside-field", message);
    }
  }
}
