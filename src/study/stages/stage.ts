/** What a kind of stage gives to a study. The study does the rest: progress, checkpoints, files and the report. */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Snapshot } from "../../formats/checkpoint/checkpoint.ts";
import type { OutputFolder } from "../../formats/files.ts";
import type { Beam } from "../../formats/study/beam/bunches.ts";
import type { Place } from "../../formats/study/reading.ts";
import type { Losses } from "../../linac/state.ts";
import type { Ending } from "../../linac/tracker.ts";
import type { Chart, DrawnElement, Results, StatisticsRow } from "../../report/record.ts";
import type { CheckReport, Estimate } from "../check.ts";
import type { StagePreview } from "../preview.ts";
import type { BeamSummary } from "../summary.ts";
import type { Stepper } from "../track.ts";

/** Reads a stage and refuses what is wrong with it, before any stage runs. */
export type Planner<Spec> = (spec: Spec, place: Place) => Stage | Promise<Stage>;

export interface Stage {
  /** The z from which the next stage goes on. */
  readonly end: number;
  readonly drawing: readonly DrawnElement[];
  /** For a ring, whose z counts turn after turn: one period, which stands for it in a drawing of the machine. */
  period?(): readonly DrawnElement[];
  /** Whether ranks share its work. If not, the first runs it alone, with the whole beam. */
  readonly spreads?: boolean;
  /** Whether it spreads, but first needs the whole of the entering beam in one process. */
  readonly gathers?: boolean;
  /** Whether it hands on a coasting beam. By default it does not. */
  coasts?(arrivesCoasting: boolean): boolean;
  /** For `check`. The beam is the one with which the study starts, so it is the stage's own only in the first. */
  describe(beam: Beam, threads: number, earlier: readonly Stage[]): Description;
  start(setting: Setting): StageRun | Promise<StageRun>;
}

export interface Description extends Pick<CheckReport, "beamline" | "spaceCharge"> {
  /** The memory is that of the fullest rank of the reading's `dealing`, and the time that of one process alone. */
  readonly estimate: Estimate;
  /** Of the particles that the stage loads, if the study's beam has none of its own. */
  readonly count?: number;
  /** Roughly, of the files that it writes. */
  readonly fileBytes?: number;
  /** What is known without a run, such as tunes. */
  readonly results?: Results;
}

export interface Setting {
  readonly engine: Engine;
  readonly arena: Arena;
  /** This rank's share of it, as it enters. After a checkpoint its bunches are those that were saved. */
  readonly beam: Beam;
  /** Of `statistics.csv`, to which the stage adds. Checkpoints keep them. */
  readonly rows: StatisticsRow[];
  /** Absent if the run keeps no files, as in a scan. Only what the first rank writes is kept. A checkpoint remembers how long each file was. */
  readonly files?: OutputFolder;
  /** What `save` gave, if the run goes on from a checkpoint. */
  readonly resumed?: Snapshot;
}

/** Every rank makes each call at the same step. But for particles and spread arrays, all must give the same. */
export interface StageRun extends Stepper {
  /** All that is needed to go on to the same bits. */
  save(): Snapshot;
  /** Writes what cannot be written within a step. */
  flush?(): Promise<void>;
  /** Of the beam as it is now. */
  status(): { readonly time: number; readonly beam: BeamSummary | null; readonly lost: Losses };
  /** Only in one process. It changes nothing. A stage of one step needs none. */
  preview?(): StagePreview;
  /** Called once, unless the run is interrupted. What it gives must not view the engine's memory. */
  finish(ending: Ending): Outcome | Promise<Outcome>;
}

export interface Outcome {
  /** This rank's share, which may be uneven. */
  readonly beam: Beam;
  readonly results?: Results;
  readonly charts?: readonly Chart[];
}
