/** What a report shows of one run, whichever program made it. SI units, but for energies in eV. */
import type { ParticleSet } from "../beam/particle-set.ts";
import type { Warning } from "../errors.ts";
import type { DensityMap } from "./density-plot.ts";
import type { LinePlot } from "./line-plot.ts";

/** The columns of `statistics.csv`, after that of the stage. */
export const STATISTICS = [
  "time",
  "z",
  "count",
  "charge",
  "meanKineticEnergy",
  "sigmaEnergy",
  "meanX",
  "meanY",
  "sigmaX",
  "sigmaY",
  "sigmaZ",
  "normEmitX",
  "normEmitY",
] as const;

/** Of `summary.json`, and of the tables and charts beside it. */
export const RESULTS_VERSION = 1;

export type StatisticsRow = { readonly stage: string } & Readonly<Record<(typeof STATISTICS)[number], number>>;

export interface DrawnElement {
  readonly name: string;
  readonly kind: "cavity" | "solenoid" | "quadrupole" | "bend" | "collimator" | "undulator" | "other";
  readonly from: number;
  readonly to: number;
}

/** Numbers by name, each in its SI unit, or in eV. The unit of a pure number is empty. */
export type Results = Readonly<Record<string, { readonly value: number; readonly unit: string }>>;

/** The results of all stages, each as `stage.result`. */
export function namedResults(stages: Readonly<Record<string, Results>>): [string, Results[string]][] {
  return Object.entries(stages).flatMap(([stage, results]) =>
    Object.entries(results).map(([name, result]): [string, Results[string]] => [`${stage}.${name}`, result]),
  );
}

/** Curves or points. Several runs share a chart if the labels of both axes agree. */
export interface LineChart extends LinePlot {
  readonly kind: "lines";
}

/** A density on a grid. `densityMap` makes one of particles. */
export interface MapChart extends DensityMap {
  readonly kind: "map";
}

/** Plain data of a size fit for a page: at most a few thousand numbers a series. */
export type Chart = LineChart | MapChart;

/** What a stage has to show, besides the beam's statistics. */
export interface StageRecord {
  readonly name: string;
  readonly results: Results;
  readonly charts: readonly Chart[];
}

export interface RunRecord {
  readonly title: string;
  readonly beamline: readonly DrawnElement[];
  readonly statistics: readonly StatisticsRow[];
  readonly stages?: readonly StageRecord[];
  /** At the end of the run, or as far as it has come. */
  readonly particles?: ParticleSet;
  readonly warnings: readonly Warning[];
  /** The z that an unfinished run is to reach. */
  readonly goal?: number;
}

/** Curves that are still growing, on an axis that runs from 0 to where they will end. */
export function reaching(charts: readonly Chart[], end: number): Chart[] {
  return charts.map((chart) => (chart.kind === "lines" ? { ...chart, span: [0, end] } : chart));
}
