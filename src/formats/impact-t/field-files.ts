/** The files that describe fields: `rfdataN` on the axis, and the maps `1TN.T7`. */
import type { CartesianMap } from "../../elements/cartesian-map.ts";
import type { CylindricalMap } from "../../elements/cylindrical-map.ts";
import type { FourierProfile, Profile, SampledProfile } from "../../elements/profile.ts";
import { MU_0 } from "../../numerics/constants.ts";
import { triple } from "../../numerics/vector.ts";
import type { ListReader } from "../text/list-reader.ts";

const MAX_COEFFICIENTS = 2001;
const MAX_TABLE_ROWS = 1_000_000;
const MAX_MAP_NODES = 20_000_000;
const CENTIMETRE = 0.01;

/**
 * IMPACT-T's rf elements take π in single precision. That is of no physical weight, but the phases of a deck were tuned
 * with it and it adds up along a linac, so frequencies, phases and Fourier periods are read in that measure.
 */
export const SINGLE_PI: number = Math.fround(Math.PI) / Math.PI;

/** A field on the axis, and the range in which it holds. */
export interface AxialData {
  readonly profile: Profile;
  readonly range: readonly [number, number];
}

/** E and B. A block that is all zeros is absent. */
export type AxialPair = readonly [AxialData | undefined, AxialData | undefined];

/** Fourier coefficients alone, one to a line, for types 101 to 104. */
export function readCoefficients(reader: ListReader): number[] {
  const coefficients: number[] = [];
  for (const value = new Float64Array(1); reader.record(1, "a Fourier coefficient", value); ) {
    if (coefficients.push(value[0]) > MAX_COEFFICIENTS)
      reader.fail(`a file may have ${MAX_COEFFICIENTS} Fourier coefficients`);
  }
  if (coefficients.length === 0) reader.fail("the file has no Fourier coefficients");
  return coefficients;
}

function fourierBlock(reader: ListReader, field: string): AxialData | undefined {
  const one = (what: string): number => reader.numbers(1, `${what} of ${field}`)[0];
  const count = reader.whole(
    one("the number of coefficients"),
    `the number of coefficients of ${field}`,
    0,
    MAX_COEFFICIENTS,
  );
  const [from, to, period] = [one("the start"), one("the end"), one("the period")];
  const periodLine = reader.mark();
  const coefficients = [...reader.table(count, 1, `a Fourier coefficient of ${field}`)];
  if (to <= from || coefficients.every((value) => value === 0)) return undefined;
  if (period <= 0 && count > 1) {
    periodLine();
    reader.fail(`the period of ${field} must be positive, found ${period}`);
  }
  const profile: FourierProfile = {
    kind: "fourier",
    coefficients,
    period: period > 0 ? period / SINGLE_PI : 1,
    centre: from + period / 2,
  };
  return { profile, range: [from, to] };
}

/** For type 105 with a file number up to 1000. */
export function readFourierPair(reader: ListReader): AxialPair {
  return [fourierBlock(reader, "Ez"), fourierBlock(reader, "Bz")];
}

function tableBlock(
  reader: ListReader,
  field: string,
  periodic: boolean,
): (AxialData & { profile: SampledProfile }) | undefined {
  const [count, from, to] = reader.numbers(3, `the heading of ${field} (rows, start, end)`);
  reader.whole(count, `the number of rows of ${field}`, 1, MAX_TABLE_ROWS);
  const heading = reader.mark();
  const rows = reader.table(count, 4, `a row of ${field} (value and three derivatives)`);
  if (rows.every((value) => value === 0)) return undefined;
  if (count < 2 || to <= from) {
    heading();
    reader.fail(`${field} needs at least two rows and an end beyond its start, found ${count} from ${from} to ${to}`);
  }
  return {
    profile: { kind: "sampled", rows, from, to, periodic },
    range: [from, periodic ? Number.POSITIVE_INFINITY : to],
  };
}

/** For type 105 with a file number above 1000. Past its end, E repeats. */
export function readTablePair(reader: ListReader): AxialPair {
  return [tableBlock(reader, "Ez", true), tableBlock(reader, "Bz", false)];
}

/** A quadrupole's gradient. IMPACT-T needs a second block after it, which it does not use. */
export function readGradientTable(reader: ListReader): SampledProfile | undefined {
  const gradient = tableBlock(reader, "the gradient", false);
  const rewind = reader.mark();
  const more = reader.next();
  rewind();
  if (more) tableBlock(reader, "the unused second block", false);
  return gradient?.profile;
}

interface MapAxis {
  readonly min: number;
  readonly max: number;
  readonly intervals: number;
}

function mapAxis(reader: ListReader, name: string, unit: number): MapAxis {
  const [min, max, intervals] = reader.numbers(3, `the ${name} range (least, most, intervals)`);
  if (max <= min) reader.fail(`the ${name} range must rise, found ${min} to ${max}`);
  reader.whole(intervals, `the number of ${name} intervals`, 1, MAX_MAP_NODES);
  return { min: min * unit, max: max * unit, intervals };
}

/** All rows of a map. Any more would mean that its intervals are wrong, and the map scrambled. */
function mapRows(reader: ListReader, axes: readonly MapAxis[], width: number, columns: string): Float64Array {
  const count = axes.reduce((nodes, { intervals }) => nodes * (intervals + 1), 1);
  if (count > MAX_MAP_NODES) reader.fail(`a map may have ${MAX_MAP_NODES} nodes, and these intervals make ${count}`);
  const rows = reader.table(count, width, `a row of the map (${columns})`);
  const rewind = reader.mark();
  if (reader.next() && reader.count > 0)
    reader.fail(`the intervals in the heading make ${count} rows, but there are more`);
  rewind();
  return rows;
}

function radialAxis(reader: ListReader): MapAxis {
  const axis = mapAxis(reader, "r", CENTIMETRE);
  if (axis.min !== 0) reader.fail(`the map must start on the axis, found r = ${axis.min / CENTIMETRE} cm`);
  return axis;
}

function emptyMap(z: MapAxis, r: MapAxis): CylindricalMap {
  const nodes = new Float64Array(4 * (z.intervals + 1) * (r.intervals + 1));
  return { length: z.max - z.min, radius: r.max, zIntervals: z.intervals, rIntervals: r.intervals, nodes };
}

/** For type 3: rows of Br and Bz, with r running fastest. */
export function readSolenoidMap(reader: ListReader): CylindricalMap {
  const r = radialAxis(reader);
  const z = mapAxis(reader, "z", CENTIMETRE);
  const rows = mapRows(reader, [r, z], 2, "Br Bz");
  const map = emptyMap(z, r);
  for (let node = 0; 2 * node < rows.length; node++) {
    map.nodes[4 * node] = rows[2 * node + 1];
    map.nodes[4 * node + 1] = rows[2 * node];
  }
  return map;
}

/** For type 112, as Superfish writes it: rows of Ez, Er and |E| in MV/m and H in A/m, with z running fastest. */
export function readCavityMap(reader: ListReader): CylindricalMap {
  const z = mapAxis(reader, "z", CENTIMETRE);
  reader.numbers(1, "the frequency");
  const r = radialAxis(reader);
  const rows = mapRows(reader, [z, r], 4, "Ez Er |E| H");
  const map = emptyMap(z, r);
  for (let j = 0, row = 0; j <= r.intervals; j++) {
    for (let i = 0; i <= z.intervals; i++, row += 4) {
      const node = 4 * (i * (r.intervals + 1) + j);
      map.nodes[node] = 1e6 * rows[row];
      map.nodes[node + 1] = 1e6 * rows[row + 1];
      map.nodes[node + 2] = MU_0 * rows[row + 3];
    }
  }
  return map;
}

/** For type 111: ranges in metres, then rows of six complex values, with x running fastest. */
export function readCartesianMap(reader: ListReader): CartesianMap {
  const axes = ["x", "y", "z"].map((name) => mapAxis(reader, name, 1));
  return {
    min: triple((axis) => axes[axis].min),
    max: triple((axis) => axes[axis].max),
    intervals: triple((axis) => axes[axis].intervals),
    nodes: mapRows(reader, axes, 12, "Ex Ey Ez Bx By Bz, each as (re,im)"),
  };
}
