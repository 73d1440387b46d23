/** Makes the field files of a deck: Fourier series from data on the axis, and the bends of a chicane. */

import { join } from "node:path";
import { type FourierFit, fitFourier } from "../../elements/fourier-fit.ts";
import { InputError, type Warning } from "../../errors.ts";
import { writeBendFile } from "../../formats/impact-t/bends.ts";
import {
  latticeLine,
  MAX_HARMONICS,
  writeCoefficients,
  writeFourierPair,
} from "../../formats/impact-t/field-writers.ts";
import { readCurve } from "../../formats/text/curve.ts";
import { type Chicane, chicaneBends, FRINGE_WIDTH } from "../../linac/chicane.ts";
import { DEGREE, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { cubicSpline } from "../../numerics/spline.ts";
import { readBytes, writeTogether, writing } from "../files/disk.ts";
import { mkdirSync } from "../host.ts";

export const LENGTH_UNITS = { m: 1, cm: 0.01, mm: 0.001 } as const;

export interface Destination {
  readonly out: string;
  /** The first file is `rfdata` with this number, and further ones count on. */
  readonly id: number;
}

export interface FitOptions extends Destination {
  readonly column: number;
  readonly unit: keyof typeof LENGTH_UNITS;
  /** Scale the field to a peak of 1. */
  readonly normalize?: boolean;
  readonly tolerance: number;
  /** Use exactly this many, whatever the error. */
  readonly harmonics?: number;
}

export interface FieldFiles {
  readonly files: readonly ({ readonly file: string } & Partial<Omit<FourierFit, "profile">>)[];
  /** For the deck. Words in capitals are for the user to fill in. */
  readonly lattice: readonly string[];
  readonly warnings: readonly Warning[];
}

interface Part {
  readonly text: string;
  readonly line: string;
  readonly fit?: FourierFit;
}

function demand(condition: boolean, message: string): void {
  if (!condition) throw new InputError(message);
}

function save(
  parts: readonly Part[],
  { out, id }: Destination,
  tolerance: number = Number.POSITIVE_INFINITY,
): FieldFiles {
  demand(
    Number.isInteger(id) && id >= 1 && id + parts.length <= 1001,
    `the file numbers must be whole and from 1 to 1000, found ${id}`,
  );
  writing(out, () => mkdirSync(out, { recursive: true }));
  const warnings: Warning[] = [];
  const paths = parts.map((_, i) => join(out, `rfdata${id + i}`));
  writeTogether(parts.map(({ text }, i) => [paths[i], text]));
  const files = parts.map(({ fit }, i) => {
    const path = paths[i];
    if (fit && fit.maxError > tolerance) {
      const message = `the series is off by ${fit.maxError.toPrecision(2)} of the peak. It needs smooth data that has the same value at both ends: mirror a field that starts at a cathode`;
      warnings.push({ code: "poor-fit", file: path, message });
    }
    return { file: path, harmonics: fit?.harmonics, maxError: fit?.maxError, rmsError: fit?.rmsError };
  });
  return { files, lattice: parts.map(({ line }) => line), warnings };
}

/** A field from a file, with z in metres from its first point. */
class AxialData {
  readonly z: readonly number[];
  readonly length: number;
  readonly offset: number;
  readonly field: (z: number) => number;
  private readonly options: FitOptions;

  constructor(path: string, options: FitOptions) {
    const { column, unit, normalize, harmonics = 0, tolerance } = options;
    demand(
      Number.isInteger(column) && column >= 2 && column <= 1000,
      `the column of the field must be 2 or more, found ${column}`,
    );
    demand(
      Number.isInteger(harmonics) && harmonics >= 0 && harmonics <= MAX_HARMONICS,
      `a file holds up to ${MAX_HARMONICS} harmonics, found ${harmonics}`,
    );
    demand(tolerance > 0, `the tolerance must be positive, found ${tolerance}`);
    const { x, y } = readCurve(readBytes(path), path, column);
    const peak = y.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (peak === 0) throw new InputError(`column ${column} is 0 throughout`, { file: path });
    this.options = options;
    this.offset = x[0] * LENGTH_UNITS[unit];
    this.z = x.map((value) => (value - x[0]) * LENGTH_UNITS[unit]);
    this.length = this.z[x.length - 1];
    this.field = cubicSpline(this.z, normalize ? y.map((value) => value / peak) : y);
  }

  fit(field: (z: number) => number, from: number, to: number, knownAt: readonly number[]): FourierFit {
    const { harmonics, tolerance } = this.options;
    // More harmonics than the data can show would only follow the spline.
    const spacing = this.length / (this.z.length - 1);
    const maxHarmonics = harmonics ?? Math.min(MAX_HARMONICS, Math.ceil((to - from) / (2 * spacing)));
    const inside = [from, to, ...knownAt.filter((z) => z > from && z < to)];
    return fitFourier({
      field,
      from,
      to,
      knownAt: inside,
      tolerance: harmonics === undefined ? tolerance : -1,
      maxHarmonics,
    });
  }
}

export interface FourierOptions extends FitOptions {
  /** Continue the data evenly behind its first point, as for a gun that starts at its cathode. */
  readonly mirror?: boolean;
  readonly magnetic?: boolean;
  /** Write the coefficients alone, for types 101 to 104. */
  readonly bare?: boolean;
}

export function makeFourierFile(path: string, options: FourierOptions): FieldFiles {
  const { mirror, magnetic, bare, id } = options;
  demand(!(bare && magnetic), "a magnetic field needs type 105, so its file cannot be bare");
  const data = new AxialData(path, options);
  const { length } = data;
  const fit = data.fit((z) => data.field(Math.abs(z)), mirror ? -length : 0, length, data.z);
  const drive = magnetic ? [0, 0, 0] : ["SCALE", "FREQUENCY", "PHASE"];
  const part = bare
    ? {
        text: writeCoefficients(fit.profile.coefficients),
        line: latticeLine(fit.profile.period, 104, [mirror ? `ZEDGE-${length}` : "ZEDGE", ...drive, id, "RADIUS"]),
      }
    : {
        text: writeFourierPair(magnetic ? "magnetic" : "electric", fit.profile),
        line: latticeLine(length, 105, ["ZEDGE", ...drive, id, "RADIUS", 0, 0, 0, 0, 0, magnetic ? "SCALE" : 0]),
      };
  return save([{ ...part, fit }], options, options.tolerance);
}

export interface TravellingOptions extends FitOptions {
  readonly frequency: number;
  /** The part of the data that is one period of the standing wave, in its own unit. Default: all of it. */
  readonly from?: number;
  readonly to?: number;
  /** Cells in that period, and periods in the structure. */
  readonly cells: number;
  readonly periods: number;
  readonly backward?: boolean;
  readonly start: number;
  readonly scale: number;
  readonly phase: number;
  readonly radius: number;
}

/**
 * A travelling wave as two standing ones, a cell apart: G. A. Loew, R. H. Miller, R. A. Early and K. L. Bane,
 * SLAC-PUB-2295 (1979). Data before and after the period become the standing waves of the two couplers.
 */
export function makeTravellingWave(path: string, options: TravellingOptions): FieldFiles {
  const { frequency, cells, periods, scale, phase, radius } = options;
  demand(Number.isInteger(cells) && cells >= 3, `a period needs a whole number of at least 3 cells, found ${cells}`);
  demand(
    Number.isInteger(periods) && periods >= 1,
    `the number of periods must be whole and positive, found ${periods}`,
  );
  const data = new AxialData(path, options);
  const local = (z: number | undefined, otherwise: number): number =>
    z === undefined ? otherwise : z * LENGTH_UNITS[options.unit] - data.offset;
  const [from, to] = [local(options.from, 0), local(options.to, data.length)];
  const period = to - from;
  demand(from >= -1e-9 && period > 0 && to <= data.length + 1e-9, "the period must lie within the data");
  const wavelengths = (period * frequency) / SPEED_OF_LIGHT;
  const advance = (360 * wavelengths) / cells;
  demand(
    Math.abs(wavelengths - Math.round(wavelengths)) < 0.01 && wavelengths > 0.5,
    `the period must be a whole number of wavelengths, and ${period.toPrecision(6)} m is ${wavelengths.toFixed(3)}`,
  );
  demand(Math.abs(Math.sin(advance * DEGREE)) > 0.05, `a wave cannot travel with ${advance.toFixed(0)}° per cell`);

  const parts: Part[] = [];
  const add = (start: number, length: number, fit: FourierFit, factor: number, shift: number, reach?: number): void => {
    const values = [options.start + start, scale * factor, frequency, phase + shift, options.id + parts.length, radius];
    parts.push({ fit, text: writeFourierPair("electric", fit.profile, reach), line: latticeLine(length, 105, values) });
  };
  const body = (cellsOn: number, shift: number): void => {
    const wrap = (z: number): number => (z + period) % period;
    const lead = (cellsOn * period) / cells;
    const known = data.z.filter((z) => z >= from && z <= to).map((z) => wrap(z - from - lead));
    const fit = data.fit((z) => data.field(from + wrap(z + lead)), 0, period, known);
    add(from, periods * period, fit, 1 / Math.sin(advance * DEGREE), shift, periods * period);
  };
  // Each coupler is mirrored about the plane where it meets the body, so that its series is smooth there.
  if (from > period / 100)
    add(
      0,
      from,
      data.fit(
        (z) => data.field(from - Math.abs(z - from)),
        0,
        2 * from,
        data.z.filter((z) => z <= from),
      ),
      1,
      0,
    );
  body(0, advance - 90);
  body(options.backward ? -1 : 1, 90);
  const rest = data.length - to;
  if (rest > period / 100)
    add(
      from + periods * period,
      rest,
      data.fit(
        (z) => data.field(to + Math.abs(z)),
        -rest,
        rest,
        data.z.map((z) => Math.max(0, z - to)),
      ),
      1,
      0,
    );
  return save(parts, options, options.tolerance);
}

export function makeChicane(chicane: Chicane, destination: Destination): FieldFiles {
  const { gamma, angle, magnetLength, outerDrift, middleDrift, gap, species } = chicane;
  demand(
    species.mass > 0 && species.charge !== 0 && gamma > 1,
    "the energy and the mass must be positive, and the charge not 0",
  );
  demand(angle > 0 && angle < Math.PI / 3, `the angle must be between 0 and 60°, found ${angle / DEGREE}`);
  demand(gap > 0, `the gap must be positive, found ${gap}`);
  const shortest = Math.min(magnetLength, outerDrift, middleDrift);
  demand(
    shortest >= FRINGE_WIDTH * gap,
    `magnets and drifts must be at least ${FRINGE_WIDTH} gaps long to hold the fringes, and one is ${shortest} m`,
  );
  demand(
    Math.max(magnetLength, outerDrift, middleDrift, Math.abs(chicane.start)) <= 1e5 && gamma <= 1e9,
    "lengths are limited to 100 km, and γ to 1e9",
  );
  const parts = chicaneBends(chicane).map(({ start, length, strength, shape, radiates }, i) => ({
    text: writeBendFile({ csr: radiates !== undefined, referenceGamma: gamma, shape, arc: radiates ?? [0, length] }),
    line: latticeLine(length, 4, [start, 0, strength, destination.id + i, gap / 2]),
  }));
  // IMPACT-T never bends in the first line of a lattice.
  const files = save(parts, destination);
  return { ...files, lattice: [latticeLine(0, 0, [chicane.start, 0]), ...files.lattice] };
}
