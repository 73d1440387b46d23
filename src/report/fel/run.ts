/** What results and charts are made from: the run of a free-electron laser, whichever model or program made it. */
import { extent, sum, weightedMean } from "../../beam/particles.ts";
import type { SlicedBeam, Window } from "../../fel/beam.ts";
import type { Pulse, Spot } from "../../fel/model.ts";
import { SAME_PLACE } from "../../fel/steps.ts";
import type { GainEstimate } from "../../fel/theory.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { csvText } from "../csv.ts";
import type { DrawnElement } from "../record.ts";

/** The columns of the CSV. */
export const FEL_COLUMNS = [
  "z",
  "harmonic",
  "meanPower",
  "peakPower",
  "pulseEnergy",
  "lightSigmaX",
  "lightSigmaY",
  "bunching",
  "meanKineticEnergy",
  "sliceSigmaEnergy",
  "sigmaX",
  "sigmaY",
] as const;

/** How many places along the line get rows, besides its ends. */
export const MOST_PLACES = 500;

/** One harmonic at one place. What is not known is NaN. */
export type FelRow = Readonly<Record<(typeof FEL_COLUMNS)[number], number>>;

/** What curves need of the light. */
export type Power = Pick<Pulse, "harmonic" | "power">;

export interface FelRun<Light extends Power = Pulse> {
  readonly window: Window;
  /** Of the fundamental. */
  readonly wavelength: number;
  readonly beamline: readonly DrawnElement[];
  readonly rows: readonly FelRow[];
  readonly estimate?: GainEstimate;
  /** The rest is as at the end. */
  readonly current: Float64Array;
  readonly pulses: readonly Light[];
  readonly spot?: Spot;
  readonly beam?: SlicedBeam;
}

/** With one value for each slice. */
export interface SliceValues {
  readonly current: Float64Array;
  readonly gamma?: Float64Array;
  readonly sigmaGamma?: Float64Array;
  readonly sigmaX?: Float64Array;
  readonly sigmaY?: Float64Array;
  /** Its modulus at the harmonic in question. */
  readonly bunching?: Float64Array;
}

function meanOf(values: Float64Array | undefined, weights: Float64Array): number {
  return values ? weightedMean(values, weights) : Number.NaN;
}

export function pulseEnergyOf(power: Float64Array, { spacing, timeDependent }: Window): number {
  return timeDependent ? (sum(power) * spacing) / SPEED_OF_LIGHT : Number.NaN;
}

/** The slices count by their current, and for the light by their power. */
export function rowOf(z: number, window: Window, beam: SliceValues, pulse: Omit<Pulse, "re" | "im">): FelRow {
  const { current } = beam;
  const { harmonic, power } = pulse;
  return {
    z,
    harmonic,
    meanPower: sum(power) / power.length,
    peakPower: extent(power)[1],
    pulseEnergy: pulseEnergyOf(power, window),
    lightSigmaX: meanOf(pulse.sigmaX, power),
    lightSigmaY: meanOf(pulse.sigmaY, power),
    bunching: meanOf(beam.bunching, current),
    meanKineticEnergy: (meanOf(beam.gamma, current) - 1) * ELECTRON_MASS,
    sliceSigmaEnergy: meanOf(beam.sigmaGamma, current) * ELECTRON_MASS,
    sigmaX: meanOf(beam.sigmaX, current),
    sigmaY: meanOf(beam.sigmaY, current),
  };
}

export function rowsAt({ rows }: FelRun<Power>, harmonic: number): FelRow[] {
  return rows.filter((row) => row.harmonic === harmonic);
}

/** Parts that abut and have the same name are one element, such as an undulator whose field varies from step to step. */
export function wholeElements(parts: readonly DrawnElement[]): DrawnElement[] {
  const elements: DrawnElement[] = [];
  const latest = new Map<string, number>();
  for (const part of parts) {
    const at = latest.get(part.kind) ?? elements.length;
    const before = elements.at(at);
    if (before?.name === part.name && Math.abs(before.to - part.from) < SAME_PLACE)
      elements[at] = { ...before, to: part.to };
    else latest.set(part.kind, elements.push(part) - 1);
  }
  return elements;
}

/** The length of undulator before z. Gain lengths count no gaps. */
export function undulatorBefore({ beamline }: FelRun<Power>, z: number): number {
  let length = 0;
  for (const { kind, from, to } of beamline) if (kind === "undulator" && z > from) length += Math.min(z, to) - from;
  return length;
}

export function felCsv(rows: readonly FelRow[]): string {
  return csvText(
    FEL_COLUMNS,
    rows.map((row) => FEL_COLUMNS.map((name) => row[name])),
  );
}
