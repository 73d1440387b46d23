/** What a run reports when it ends. SI units, but for energies in eV. */
import { type Bunch, totalCharge } from "../beam/bunch.ts";
import { emittance, type Moments, rms, type Statistics } from "../beam/statistics.ts";
import type { Warning } from "../errors.ts";
import type { Results } from "../report/record.ts";

/** Of all bunches together. Every particle counts once, and energies are those of the first bunch's species. */
export interface BeamSummary {
  /** Macroparticles. */
  readonly count: number;
  /** In C, with its sign. */
  readonly charge: number;
  /** In m. */
  readonly meanZ: number;
  /** In eV, rest energy included. */
  readonly meanEnergy: number;
  /** In eV. */
  readonly meanKineticEnergy: number;
  /** The rms spread, in eV. */
  readonly sigmaEnergy: number;
  /** The rms size, in m. */
  readonly sigmaX: number;
  /** The rms size, in m. */
  readonly sigmaY: number;
  /** The rms length, in m. */
  readonly sigmaZ: number;
  /** Normalised and rms, in m. */
  readonly normEmitX: number;
  /** Normalised and rms, in m. */
  readonly normEmitY: number;
}

export interface RunSummary {
  /** Why it stopped. Only `interrupted` leaves the results unfinished, with a checkpoint. */
  readonly ending: "end" | "step-limit" | "all-lost" | "interrupted";
  /** Taken in all stages. */
  readonly steps: number;
  /** Of the simulation, in s. */
  readonly time: number;
  /** Null if no particle is left. */
  readonly beam: BeamSummary | null;
  /** Particles lost on the pipe, on collimators, and through either end of the beamline. */
  readonly lost: { readonly pipe: number; readonly collimators: number; readonly ends: number };
  /** What each stage of a study has found, by its name, such as the energy of a light pulse. */
  readonly stages: Readonly<Record<string, Results>>;
  /** The folder that holds the files. */
  readonly out: string;
  /** Of one rank. */
  readonly threads: number;
  /** The processes that shared the run: 1 without MPI. */
  readonly ranks: number;
  /** On the clock. */
  readonly seconds: number;
  /** All that the run gave. */
  readonly warnings: readonly Warning[];
}

export function summariseBeam(
  statistics: Statistics,
  bunches: readonly Bunch[],
  atCentroid: boolean,
): BeamSummary | null {
  const moments = statistics.measure(bunches, atCentroid);
  return moments.count === 0 ? null : summariseMoments(moments, bunches);
}

export function summariseMoments(moments: Moments, bunches: readonly Bunch[]): BeamSummary {
  const { mass } = bunches[0].species;
  return {
    count: moments.count,
    charge: totalCharge(bunches),
    meanZ: moments.mean[4],
    meanEnergy: moments.meanGamma * mass,
    meanKineticEnergy: (moments.meanGamma - 1) * mass,
    sigmaEnergy: moments.rmsGamma * mass,
    sigmaX: rms(moments, 0),
    sigmaY: rms(moments, 2),
    sigmaZ: rms(moments, 4),
    normEmitX: emittance(moments, 0),
    normEmitY: emittance(moments, 1),
  };
}
