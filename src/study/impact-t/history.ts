/** The statistics of a deck's run, kept for its report as they are written. */
import { type Bunch, totalCharge } from "../../beam/bunch.ts";
import { emittance, type Moments, rms } from "../../beam/statistics.ts";
import type { StatisticsRow } from "../../report/record.ts";

/** A row inside a bend: z is the path, and the centroid counts from the reference particle (x, px, y, py, z, pz). */
export function alongOrbit(row: StatisticsRow, path: number, reference: readonly number[]): StatisticsRow {
  return { ...row, z: path, meanX: row.meanX - reference[0], meanY: row.meanY - reference[2] };
}

export class DeckHistory {
  readonly rows: StatisticsRow[] = [];
  private readonly firstBunchOnly: boolean;

  constructor(firstBunchOnly: boolean) {
    this.firstBunchOnly = firstBunchOnly;
  }

  add(time: number, bunches: readonly Bunch[], moments: Moments): void {
    this.rows.push(this.rowOf(time, this.firstBunchOnly ? bunches.slice(0, 1) : bunches, moments));
  }

  /** `reference` is x, px, y, py, z, pz in the axes of the bend's entrance, as are the moments. */
  addInBend(
    time: number,
    bunches: readonly Bunch[],
    moments: Moments,
    path: number,
    reference: readonly number[],
  ): void {
    const row = this.rowOf(time, bunches, moments);
    // A bend loses nothing, and a count of other bunches than before would pass for a loss.
    const { count, charge } = this.rows.at(-1) ?? row;
    this.rows.push({ ...alongOrbit(row, path, reference), count, charge });
  }

  private rowOf(time: number, bunches: readonly Bunch[], moments: Moments): StatisticsRow {
    const { count, mean } = moments;
    const { mass } = bunches[0].species;
    const before = this.rows.at(-1);
    return {
      stage: "deck",
      time,
      z: mean[4],
      count,
      // The sum takes a pass over the particles, and changes only with their number.
      charge: before?.count === count ? before.charge : totalCharge(bunches),
      meanKineticEnergy: (moments.meanGamma - 1) * mass,
      sigmaEnergy: moments.rmsGamma * mass,
      meanX: mean[0],
      meanY: mean[2],
      sigmaX: rms(moments, 0),
      sigmaY: rms(moments, 2),
      sigmaZ: rms(moments, 4),
      normEmitX: emittance(moments, 0),
      normEmitY: emittance(moments, 1),
    };
  }
}
