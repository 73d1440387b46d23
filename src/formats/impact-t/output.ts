/** The `fort.*` files, with IMPACT-T's names, columns and number formats. */
import type { Bunch } from "../../beam/bunch.ts";
import { inPlaceOrder, type Selection } from "../../beam/order.ts";
import { ATTRIBUTES } from "../../beam/particles.ts";
import { sliceBunch } from "../../beam/slices.ts";
import { emittance, type Moments, rms, type SharedMoments, Statistics } from "../../beam/statistics.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { partsInTurn, reused } from "../../compute/ranks.ts";
import { Overflow } from "../../linac/observer.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { OutputFolder } from "../files.ts";
import { FortranWriter } from "../text/fortran-writer.ts";
import type { PrintedField } from "./field-print.ts";

export interface OutputSettings {
  /** Flagdiag 1, 2, 3 or any other. The third is also taken at the centroid. */
  readonly statistics: "in-time" | "at-centroid" | "per-bunch" | "none";
  /** Rows of `fort.60` and `fort.70`. */
  readonly slices: number;
  /** Printed in `fort.31` and `fort.32`, though their moments are in metres. */
  readonly lengthUnit: number;
  readonly printedFields: readonly PrintedField[];
}

/** The files for energy, x, y, z, extremes and counts: of the beam, and of the bunches after the first. */
const BEAM_UNITS = [18, 24, 25, 26, 27, 28];
const LATER_BUNCH_UNITS = [188, 244, 255, 266, 277, 288];
/** For x, y, z, extremes and the reference particle. */
const BEND_UNITS = [34, 35, 36, 37, 38];
export const FIELD_UNIT = 99;

export const INITIAL_UNITS = { particles: 40, slices: 60 } as const;
export const FINAL_UNITS = { particles: 50, slices: 70 } as const;
export const STATISTICS_UNITS: readonly number[] = [...BEAM_UNITS, ...LATER_BUNCH_UNITS, 29, 30, 31, 32, ...BEND_UNITS];

/** The places whose rows one rank formats at a time. */
const ROWS_PER_ROUND = 1 << 12;

type Write = (bytes: Uint8Array) => void;

/** A name that is built anew would have to be hashed anew for each row. */
const unitNames: string[] = [];

export function unitName(unit: number): string {
  unitNames[unit] ??= `fort.${unit}`;
  return unitNames[unit];
}

function planeColumns(moments: Moments, plane: number): number[] {
  const [q, p] = [2 * plane, 2 * plane + 1];
  const { mean, covariance } = moments;
  return [mean[q], rms(moments, q), mean[p], rms(moments, p), -covariance[q][p], emittance(moments, plane)];
}

function upperTriangle({ covariance }: Moments, size: number): number[] {
  const values: number[] = [];
  for (let a = 0; a < size; a++) for (let b = a; b < size; b++) values.push(covariance[a][b]);
  return values;
}

export class FortFiles {
  private readonly engine: Engine;
  private readonly settings: OutputSettings;
  private readonly folder: OutputFolder;
  private readonly writer: FortranWriter;
  private readonly meter: Statistics;
  /** The end of the last row of counts, which seldom changes. */
  private counted: { readonly counts: readonly number[]; readonly bytes: Uint8Array } = {
    counts: [],
    bytes: new Uint8Array(0),
  };

  constructor(engine: Engine, arena: Arena, settings: OutputSettings, folder: OutputFolder) {
    this.engine = engine;
    this.settings = settings;
    this.folder = folder;
    this.writer = new FortranWriter(engine, arena);
    this.meter = new Statistics(engine, arena);
  }

  /** Returns the moments that went into `fort.18`, if any did. */
  statistics(time: number, bunches: readonly Bunch[]): Moments | undefined {
    const { statistics, lengthUnit } = this.settings;
    if (statistics === "none") return undefined;
    if (statistics === "per-bunch") {
      return bunches.map((bunch, i) => {
        const { count, maxRadius } = bunch.survey();
        if (count === 0) return undefined;
        // In this mode IMPACT-T takes the largest radius where the particles are.
        const moments = { ...this.meter.measure([bunch], true), maxRadius };
        this.writeBasics(i === 0 ? BEAM_UNITS : LATER_BUNCH_UNITS, time, moments, bunch.species.mass);
        return moments;
      })[0];
    }
    const moments = this.meter.measure(bunches, statistics === "at-centroid");
    const lead = [time, moments.mean[4]];
    this.writeBasics(BEAM_UNITS, time, moments, bunches[0].species.mass);
    this.row(29, [...lead, ...moments.third.map(Math.cbrt)]);
    this.row(30, [...lead, ...moments.fourth.map((value) => Math.sqrt(Math.sqrt(value)))]);
    this.row(31, [...lead, lengthUnit, ...upperTriangle(moments, 4)]);
    this.row(32, [...lead, lengthUnit, ...upperTriangle(moments, 6)]);
    return moments;
  }

  bendStatistics(time: number, bunches: readonly Bunch[], reference: readonly number[]): Moments {
    const moments = this.meter.measure(bunches);
    this.writePhaseSpace(BEND_UNITS, time, { ...moments, largest: moments.largest.with(5, moments.largestPzOffset) });
    this.row(BEND_UNITS[4], [time, ...reference]);
    return moments;
  }

  /** For each particle in each of the printed elements: its z, and the field on the axis with two derivatives. */
  fieldSamples(bunches: readonly Bunch[], shieldedUntil: number): void {
    for (const { start, end, sample } of this.settings.printedFields) {
      for (const bunch of bunches) {
        const { min, max } = bunch.survey();
        if (max[2] < start || min[2] > end) continue;
        this.particleRows(FIELD_UNIT, bunch, 1, ({ particles, indices }, write) => {
          for (const i of indices) {
            const z = particles.z[i];
            if (z > shieldedUntil && z >= start && z <= end) write(this.line(FIELD_UNIT, [z, ...sample(z)]));
          }
        });
      }
    }
  }

  /** Every `stride`-th particle. Each bunch goes to the unit after that of the one before, unless it is empty. */
  particles(firstUnit: number, bunches: readonly Bunch[], stride: number = 1): void {
    bunches.forEach((bunch, i) => {
      if (i > 0 && bunch.total() === 0) return;
      this.folder.create(unitName(firstUnit + i));
      this.particleRows(firstUnit + i, bunch, stride, ({ particles, indices }, write) => {
        const columns = ATTRIBUTES.slice(0, 9).map((attribute) => particles[attribute]);
        this.writer.exact(columns, indices, write);
      });
    });
  }

  slices(firstUnit: number, bunches: readonly Bunch[], count: number = this.settings.slices): void {
    bunches.forEach((bunch, i) => {
      if (i > 0 && bunch.total() === 0) return;
      const { mass } = bunch.species;
      this.folder.create(unitName(firstUnit + i));
      for (const slice of sliceBunch(this.engine, bunch, count)) {
        const { z, weight, lineDensity, emittanceX, emittanceY, meanGamma, rmsGamma } = slice;
        const current = Math.abs(lineDensity) * SPEED_OF_LIGHT;
        this.row(firstUnit + i, [z, weight, current, emittanceX, emittanceY, meanGamma * mass, rmsGamma * mass], 7);
      }
    });
  }

  /** The particles and their slices, at the start or at the end. */
  portrait(units: typeof INITIAL_UNITS | typeof FINAL_UNITS, bunches: readonly Bunch[]): void {
    this.particles(units.particles, bunches);
    this.slices(units.slices, bunches);
  }

  /** In the order of the places. Each rank formats a stretch of rows, and the first writes them in turn. */
  private particleRows(
    unit: number,
    { particles }: Bunch,
    stride: number,
    format: (selection: Selection, write: Write) => void,
  ): void {
    const { communicator } = this.engine;
    const append: Write = (bytes) => this.folder.append(unitName(unit), bytes);
    const roomFor = reused(Uint8Array);
    let length = 0;
    const keep: Write = (bytes) => {
      roomFor(length + bytes.length).set(bytes, length);
      length += bytes.length;
    };
    this.engine.withArena((arena) => {
      for (const selection of inPlaceOrder(communicator, particles, stride, ROWS_PER_ROUND, (n) => arena.doubles(n))) {
        length = 0;
        format(selection, communicator.rank === 0 ? append : keep);
        for (const part of partsInTurn(communicator, roomFor(length), roomFor)) if (part.length > 0) append(part);
      }
    });
  }

  private writeBasics(units: readonly number[], time: number, moments: SharedMoments, mass: number): void {
    const { meanGamma: gamma, count, load } = moments;
    const z = moments.mean[4];
    const beta = Math.sqrt(Math.max(0, 1 - 1 / gamma ** 2));
    this.row(units[0], [time, z, gamma, ((gamma - 1) * mass) / 1e6, beta, moments.maxRadius, moments.rmsGamma]);
    this.writePhaseSpace(units.slice(1), time, moments);
    const lead = this.writer.scientific([time, z], 8);
    const name = unitName(units[5]);
    // The second column is one narrower here than in the other files.
    this.folder.append(name, lead.subarray(0, 17));
    this.folder.append(name, lead.subarray(18, -1));
    const counts = [...load, count];
    if (counts.some((value, i) => value !== this.counted.counts[i])) {
      const text = `${counts.map((value) => ` ${value}`.padStart(10)).join("")}\n`;
      this.counted = { counts, bytes: new TextEncoder().encode(text) };
    }
    this.folder.append(name, this.counted.bytes);
  }

  /** To the four units for x, y, z and the extremes. */
  private writePhaseSpace(units: readonly number[], time: number, moments: Moments): void {
    const z = moments.mean[4];
    this.row(units[0], [time, z, ...planeColumns(moments, 0)]);
    this.row(units[1], [time, z, ...planeColumns(moments, 1)]);
    this.row(units[2], [time, ...planeColumns(moments, 2)]);
    this.row(units[3], [time, z, ...moments.largest]);
  }

  private row(unit: number, values: readonly number[], digits?: number): void {
    this.folder.append(unitName(unit), this.line(unit, values, digits));
  }

  private line(unit: number, values: readonly number[], digits: number = 8): Uint8Array {
    if (!values.every(Number.isFinite)) {
      throw new Overflow(
        `the beam is too large for its statistics: a row of ${unitName(unit)} that starts with ${values[0]} and ${values[1]} overflows`,
      );
    }
    return this.writer.scientific(values, digits);
  }
}
