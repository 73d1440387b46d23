/** The rows of a run's table. Each rank makes them from its own slices, and they are pooled only when they are needed. */
import { sum } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { pooledMeans } from "../../compute/pooling.ts";
import { FEL_COLUMNS, type FelRow } from "./run.ts";

type Weights = Readonly<Record<"slices" | "power" | "current", number>>;

const MEANS: Readonly<Record<keyof Weights, readonly (keyof FelRow)[]>> = {
  slices: ["meanPower"],
  power: ["lightSigmaX", "lightSigmaY"],
  current: ["bunching", "meanKineticEnergy", "sliceSigmaEnergy", "sigmaX", "sigmaY"],
};

export class FelRows {
  private readonly communicator: Communicator;
  private rows: FelRow[] = [];
  /** Of the last rows, which are still this rank's alone. */
  private readonly weights: Weights[] = [];

  constructor(communicator: Communicator) {
    this.communicator = communicator;
  }

  get lastPlace(): number | undefined {
    return this.rows.at(-1)?.z;
  }

  /** With the current and the power in this rank's slices. */
  add(row: FelRow, current: Float64Array, power: Float64Array): void {
    this.rows.push(row);
    this.weights.push({ slices: power.length, power: sum(power), current: sum(current) });
  }

  /** All rows so far, of the whole window. Every rank must call it. */
  pooled(): readonly FelRow[] {
    const { communicator } = this;
    const weights = this.weights.splice(0);
    const own = this.rows.splice(this.rows.length - weights.length);
    const columns: Record<string, Float64Array> = Object.fromEntries(
      FEL_COLUMNS.map((name) => [name, Float64Array.from(own, (row) => row[name])]),
    );
    communicator.max(columns.peakPower);
    communicator.sum(columns.pulseEnergy);
    for (const by of ["slices", "power", "current"] as const) {
      const shares = Float64Array.from(weights, (weight) => weight[by]);
      for (const name of MEANS[by]) columns[name] = pooledMeans(communicator, shares, columns[name]);
    }
    for (const i of own.keys())
      this.rows.push(Object.fromEntries(FEL_COLUMNS.map((name) => [name, columns[name][i]])) as FelRow);
    return this.rows;
  }

  /** With rows that are pooled already. */
  replace(rows: FelRow[]): void {
    this.rows = rows;
    this.weights.length = 0;
  }
}
