/** What a report shows of one run, whichever program made it. SI units, but for energies in eV. */
import type { ParticleSet } from "../beam/particle-set.ts";
import type { Warning } from "../errors.ts";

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

export type StatisticsRow = { readonly stage: string } & Readonly<Record<(typeof STATISTICS)[number], number>>;

export interface DrawnElement {
  readonly name: string;
  readonly kind: "cavity" | "solenoid" | "quadrupole" | "bend" | "collimator" | "other";
  readonly from: number;
  readonly to: number;
}

export interface RunRecord {
  readonly title: string;
  readonly beamline: readonly DrawnElement[];
  readonly statistics: readonly StatisticsRow[];
  /** At the end of the run. */
  readonly particles?: ParticleSet;
  readonly warnings: readonly Warning[];
}
