/** The models that a `fel` stage can run. Each reads its own keys, and its code loads only for a study that has it. */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Share } from "../../../compute/ranks.ts";
import type { SliceParameters, Window } from "../../../fel/beam.ts";
import type { Line } from "../../../fel/line.ts";
import type { FelModel, FelProblem, Harmonic } from "../../../fel/model.ts";
import type { FieldDump } from "../../../formats/genesis/dumps.ts";
import type { Place } from "../../../formats/study/reading.ts";
import type { FelSpec } from "../../../formats/study/schema/fel.ts";
import type { FelModelName } from "../../../formats/study/schema/fel-model.ts";
import type { Outcome } from "../stage.ts";

export interface FelPlace extends Place {
  readonly spec: FelSpec;
}

/** What is settled before any particle is loaded. `refine.step` and `refine.particles` are in it, but not `refine.mesh`. */
export interface Sizing {
  readonly line: Line;
  readonly window: Window;
  /** The tail and the head of the bunch. An endless beam has none. */
  readonly span?: readonly [number, number];
  /** The first is 1. */
  readonly harmonics: readonly number[];
  /** In all slices. */
  readonly particles: number;
  readonly step: number;
  /** The slice with the highest current, as it enters. */
  readonly core: SliceParameters;
  /** The rms size of that slice, as a mean over the line and both planes. */
  readonly beamSize: number;
  /** From the axis to the edge of a grid that holds the beam and the light: `gridReach`, or its default. */
  readonly reach: number;
}

export interface ModelPlan {
  /** Of one step of all slices, on one core. */
  readonly seconds: number;
  /** Besides those of the loaded beam. */
  readonly bytes: number;
  /** The same for the fullest of so many ranks. By default they fall with its share of the slices. */
  bytesOn?(ranks: number): number;
  /** The slices that a rank loads: blocks in the order of the ranks, and by default even ones. */
  held?(communicator: Communicator): Share;
  /** For `check`, such as "101 × 101 nodes". */
  readonly grid?: string;
  /** Of its grid, if that is not the one it was offered. */
  readonly reach?: number;
  create(engine: Engine, arena: Arena, problem: FelProblem): FelModel;
  /** Of each harmonic, to save at the end. */
  fields?(model: FelModel): FieldDump[];
  /** What it has to report besides the run itself. */
  theory?(engine: Engine, light: readonly Harmonic[]): Pick<Outcome, "results" | "charts">;
}

/** It refuses what its model cannot do, and allocates nothing. */
export type ModelPlanner = (stage: FelPlace, sizing: Sizing) => ModelPlan;

export interface ModelModule {
  readonly plan: ModelPlanner;
  /** Whether ranks share its work. */
  readonly spreads?: boolean;
}

export const FEL_MODELS: Record<FelModelName, () => Promise<ModelModule>> = {
  fdtd: () => import("./fdtd.ts"),
  "3d": () => import("./cartesian.ts"),
  axisymmetric: () => import("./axisymmetric.ts"),
  "1d": () => import("./one-dimensional.ts"),
  spectral: () => import("./spectral.ts"),
};
