/** Genesis's dumps of the field, `NAME.fld.h5`, and of the particles, `NAME.par.h5`: a group for each slice. */

import { sum } from "../../beam/particles.ts";
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import { shareOf } from "../../compute/ranks.ts";
import { BEAM_ARRAYS, FEL_COORDINATES, type SlicedBeam, type Window } from "../../fel/beam.ts";
import type { Grid } from "../../fel/cartesian/options.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import { type Dataset, type Group, hdf5File, type Members } from "../hdf5/writer.ts";
import { isConstant } from "../particles/format.ts";
import { type Contents, deferred, doubles, integers, NONE, readContents, VERSION } from "./hdf5-parts.ts";
import { streamSlices } from "./slice-stream.ts";

export interface FieldSlice {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** One harmonic, on a square grid around the axis. */
export interface FieldDump {
  readonly window: Window;
  /** Of this harmonic. */
  readonly wavelength: number;
  /** Along one side. */
  readonly points: number;
  readonly gridSpacing: number;
  /** In √W for each cell, so that the squares add up to the power, with x fastest. */
  slice(index: number): FieldSlice;
}

export interface BeamDump {
  readonly beam: SlicedBeam;
  /** Whether each particle is one electron. */
  readonly one4one?: boolean;
  readonly wavelength: number;
}

const UNITS = { gamma: NONE, theta: "rad", x: "m", px: "rad", y: "m", py: "rad", weight: "A" };

export function fieldDumpName(stem: string, harmonic: number): string {
  return `${stem}${harmonic === 1 ? "" : `.h${harmonic}`}.fld.h5`;
}

/** Of a light whose slices hold E in V/m, with real and imaginary parts interleaved, as the 3D solver has it. */
export function fieldDumpOf(
  window: Window,
  wavelength: number,
  { points, halfWidth }: Grid,
  field: (slice: number) => Float64Array,
): FieldDump {
  const gridSpacing = (2 * halfWidth) / (points - 1);
  const scale = gridSpacing / Math.sqrt(VACUUM_IMPEDANCE);
  const slice = (index: number): FieldSlice => {
    const [values, re, im] = [field(index), new Float64Array(points ** 2), new Float64Array(points ** 2)];
    for (let i = 0; i < re.length; i++) {
      re[i] = scale * values[2 * i];
      im[i] = scale * values[2 * i + 1];
    }
    return { re, im };
  };
  return { window, wavelength, points, gridSpacing, slice };
}

function sliceName(index: number): string {
  return `slice${String(index + 1).padStart(6, "0")}`;
}

function dumpFile(
  { slices, start, spacing }: Window,
  own: Members,
  slice?: (index: number) => Members,
): Iterable<Uint8Array> {
  const groups = slice
    ? Array.from({ length: slices }, (_, i): [string, Group] => [sliceName(i), { members: slice(i) }])
    : [];
  return hdf5File({
    members: {
      ...own,
      ...Object.fromEntries(groups),
      slicecount: integers(slices),
      slicespacing: doubles(spacing, "m"),
      refposition: doubles(start, "m"),
      Meta: { members: { Version: VERSION } },
    },
  });
}

/** From an intensity in W/m² to the square of Genesis's own measure of the field, k·E/(mc²/e). */
export function internalIntensity(wavelength: number): number {
  return VACUUM_IMPEDANCE * ((2 * Math.PI) / (wavelength * ELECTRON_MASS)) ** 2;
}

function projections(field: FieldDump, communicator: Communicator): Members {
  const { points } = field;
  const { slices } = field.window;
  const scale = internalIntensity(field.wavelength) / field.gridSpacing ** 2;
  const [xy, xz, yz] = [points, slices, slices].map((length) => new Float64Array(points * length));
  const { start, end } = shareOf(slices, communicator);
  for (let i = start; i < end; i++) {
    const { re, im } = field.slice(i);
    for (let y = 0, cell = 0; y < points; y++) {
      for (let x = 0; x < points; x++, cell++) {
        const intensity = scale * (re[cell] * re[cell] + im[cell] * im[cell]);
        xy[cell] += intensity;
        xz[x * slices + i] += intensity;
        yz[y * slices + i] += intensity;
      }
    }
  }
  for (const values of [xy, xz, yz]) communicator.sum(values);
  const side = (values: Float64Array): Dataset => ({ ...doubles(values, NONE), shape: [points, slices] });
  return { int_xy: doubles(xy, NONE), int_xz: side(xz), int_yz: side(yz) };
}

/**
 * The slices are fetched one at a time as the pieces are taken, so the field must stay as it is until the last. Each rank
 * gives its share of them, and only the first gets any pieces.
 */
export function writeFieldDump(
  field: FieldDump,
  onlyProjections: boolean = false,
  communicator: Communicator = SINGLE_PROCESS,
): Iterable<Uint8Array> {
  const own = {
    gridpoints: integers(field.points),
    gridsize: doubles(field.gridSpacing, "m"),
    wavelength: doubles(field.wavelength, "m"),
    ...projections(field, communicator),
  };
  if (onlyProjections) return communicator.rank === 0 ? dumpFile(field.window, own) : [];
  const cells = field.points ** 2;
  const parts = (index: number): Float64Array[] => {
    const { re, im } = field.slice(index);
    return [re, im];
  };
  const fetch = streamSlices(communicator, field.window.slices, parts, () => [cells, cells]);
  if (!fetch) return [];
  return dumpFile(field.window, own, (index) => ({
    "field-real": deferred([cells], () => fetch(index)[0], NONE),
    "field-imag": deferred([cells], () => fetch(index)[1], NONE),
  }));
}

/** A slice whose particles carry unequal currents gets a dataset `weight` besides, which Genesis passes over. */
export function writeBeamDump(
  { beam, wavelength, one4one = false }: BeamDump,
  stride: number = 1,
  communicator: Communicator = SINGLE_PROCESS,
): Iterable<Uint8Array> {
  const own = {
    beamletsize: integers(beam.beamlet),
    one4one: integers(Number(one4one)),
    slicelength: doubles(wavelength, "m"),
  };
  const { slices } = beam.window;
  const all = (values: Float64Array, index: number): Float64Array =>
    values.subarray(beam.first[index], beam.first[index + 1]);
  const [counts, currents, uneven] = [
    ({ length }: Float64Array): number => Math.ceil(length / stride),
    sum,
    (weight: Float64Array): number => Number(weight.length > 0 && !isConstant(weight)),
  ].map((of) => new Float64Array(slices).map((_, index) => of(all(beam.weight, index))));
  for (const values of [counts, currents, uneven]) communicator.sum(values);
  const names = (index: number): readonly (keyof typeof UNITS)[] => (uneven[index] ? BEAM_ARRAYS : FEL_COORDINATES);
  const thinned = (values: Float64Array): Float64Array =>
    stride === 1 ? values : values.filter((_, i) => i % stride === 0);
  const fetch = streamSlices(
    communicator,
    slices,
    (index) => names(index).map((name) => thinned(all(beam[name], index))),
    (index) => names(index).map(() => counts[index]),
  );
  if (!fetch) return [];
  return dumpFile(beam.window, own, (index) => ({
    current: doubles(currents[index], "A"),
    ...Object.fromEntries(
      names(index).map((name, i) => [name, deferred([counts[index]], () => fetch(index)[i], UNITS[name])]),
    ),
  }));
}

/** Time-dependent if it has more than one slice. */
function windowOf(contents: Contents): Window {
  const slices = contents.count("slicecount");
  const found = contents.names().filter((name) => /^slice\d+$/.test(name)).length;
  if (found === 0 && contents.has("int_xy"))
    contents.fail("holds only projections: it was written with exclude_field_dump");
  if (found !== slices) contents.fail(`/slicecount is ${slices}, but the file has ${found} slices`);
  const [start, spacing] = [contents.number("refposition"), contents.positive("slicespacing")];
  return { slices, start, spacing, timeDependent: slices > 1 };
}

export function readFieldDump(bytes: Uint8Array, file: string): Promise<FieldDump> {
  return readContents(bytes, file, "a field dump", (contents) => {
    const [points, gridSpacing] = [contents.count("gridpoints"), contents.positive("gridsize")];
    const window = windowOf(contents);
    const slices = Array.from({ length: window.slices }, (_, i) => ({
      re: contents.finite(`${sliceName(i)}/field-real`, points ** 2),
      im: contents.finite(`${sliceName(i)}/field-imag`, points ** 2),
    }));
    return { window, wavelength: contents.positive("wavelength"), points, gridSpacing, slice: (i) => slices[i] };
  });
}

function readSlice(
  contents: Contents,
  name: string,
): Record<(typeof FEL_COORDINATES)[number] | "weight", Float64Array> {
  const gamma = contents.finite(`${name}/gamma`);
  const column = (column: string): Float64Array => contents.finite(`${name}/${column}`, gamma.length);
  const current = contents.number(`${name}/current`);
  const shares = contents.has(`${name}/weight`) ? column("weight") : gamma.map(() => 1);
  if (gamma.some((value) => value <= 1)) contents.fail(`/${name}/gamma has a value that is not above 1`);
  if (current < 0 || shares.some((share) => share < 0)) contents.fail(`/${name} has a negative current`);
  const total = sum(shares);
  if (current > 0 && total === 0) contents.fail(`/${name} has a current of ${current} A, but no particles to carry it`);
  const [theta, x, px, y, py] = ["theta", "x", "px", "y", "py"].map(column);
  return { gamma, theta, x, px, y, py, weight: shares.map((share) => share && share * (current / total)) };
}

/** The beam is not in the engine's memory. Slices that hold no whole number of beamlets make each particle its own. */
export function readBeamDump(bytes: Uint8Array, file: string): Promise<BeamDump> {
  return readContents(bytes, file, "a particle dump", (contents) => {
    const [size, wavelength] = [contents.count("beamletsize"), contents.positive("slicelength")];
    const window = windowOf(contents);
    const slices = Array.from({ length: window.slices }, (_, i) => readSlice(contents, sliceName(i)));
    const first = new Int32Array(slices.length + 1);
    for (const [i, { gamma }] of slices.entries()) first[i + 1] = first[i] + gamma.length;
    const [gamma, theta, x, px, y, py, weight] = [...FEL_COORDINATES, "weight" as const].map((name) => {
      const joined = new Float64Array(first[slices.length]);
      for (const [i, slice] of slices.entries()) joined.set(slice[name], first[i]);
      return joined;
    });
    const beamlet = contents.number("one4one") === 0 && first.every((at) => at % size === 0) ? size : 1;
    return { beam: { window, first, beamlet, gamma, theta, x, px, y, py, weight }, wavelength };
  });
}
