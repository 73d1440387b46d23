/** The datasets of `ROOTNAME.out.h5` that get a row at each output step, and how they follow from what is measured. */

import { sum, weightedMean } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { pooledMeans } from "../../compute/pooling.ts";
import type { Window } from "../../fel/beam.ts";
import type { Light } from "../../fel/cartesian/light.ts";
import type { BeamDiagnostics, LightDiagnostics } from "../../fel/cartesian/options.ts";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import { internalIntensity } from "./dumps.ts";
import { NONE } from "./hdf5-parts.ts";

type Excluded = "spatial" | "fft" | "intensity" | "energy" | "aux" | "current" | "twiss";

/** The keys of `&setup`. */
export type OutFlags = Readonly<Record<`${"beam" | "field"}_global_stat` | `exclude_${Excluded}_output`, boolean>>;

/** In eV/m for each slice: the wakes, and the space charge of long and of short range. By default zero. */
export type EnergyChanges = Readonly<Partial<Record<"wakefield" | "LSCfield" | "SSCfield", ArrayLike<number>>>>;

/** Of the slices that this rank holds. */
export interface Measured {
  readonly beam: BeamDiagnostics;
  readonly lights: readonly LightDiagnostics[];
  readonly changes: EnergyChanges;
}

export interface Column {
  readonly path: string;
  readonly unit: string;
  /** A value for each slice in every row, or only in the first, or one value in every row. */
  readonly form: "slices" | "first" | "whole";
  /** Nothing stands for zeros. */
  of(measured: Measured): ArrayLike<number> | undefined;
  /** For the form `whole`, whose `of` gives a few numbers from this rank's slices: the values, from each number's rows. */
  pool?(communicator: Communicator, parts: readonly Float64Array[]): Float64Array;
}

type Values = (measured: Measured) => Float64Array;
type Moments = Readonly<Record<"mean" | "rms", readonly [name: string, of: Values]>>;
type BeamColumn = Exclude<keyof BeamDiagnostics, "bunching">;

function when(condition: boolean, columns: readonly Column[]): readonly Column[] {
  return condition ? columns : [];
}

function poolSums(communicator: Communicator, [sums]: readonly Float64Array[]): Float64Array {
  communicator.sum(sums);
  return sums;
}

function poolCentres(communicator: Communicator, [weights, centres]: readonly Float64Array[]): Float64Array {
  return pooledMeans(communicator, weights, centres).map((centre) => centre || 0);
}

function poolSpreads(communicator: Communicator, [weights, centres, variances]: readonly Float64Array[]): Float64Array {
  const middle = poolCentres(communicator, [weights, centres]);
  const squares = variances.map((variance, row) => variance + (centres[row] - middle[row]) ** 2);
  return pooledMeans(communicator, weights, squares).map((square) => Math.sqrt(square || 0));
}

/** For each slice, the mean square of the distance from `middle`. */
function squaresAbout(middle: number, means: Float64Array, spreads: Float64Array): Float64Array {
  const squares = new Float64Array(means.length);
  for (let i = 0; i < squares.length; i++) squares[i] = spreads[i] ** 2 + (means[i] - middle) ** 2;
  return squares;
}

/** A mean and an rms for each slice and, if there are weights, for all slices together. */
function moments(group: string, unit: string, { mean, rms }: Moments, weights: Values | undefined): Column[] {
  const own = [mean, rms].map(([name, of]): Column => ({ path: `${group}/${name}`, unit, form: "slices", of }));
  if (!weights) return own;
  const centre = (measured: Measured): number[] => [
    sum(weights(measured)),
    weightedMean(mean[1](measured), weights(measured)),
  ];
  const spread = (measured: Measured): number[] => {
    const [weight, middle] = centre(measured);
    const squares = squaresAbout(middle, mean[1](measured), rms[1](measured));
    return [weight, middle, weightedMean(squares, weights(measured))];
  };
  return [
    ...own,
    { path: `${group}/Global/${mean[0]}`, unit, form: "whole", of: centre, pool: poolCentres },
    { path: `${group}/Global/${rms[0]}`, unit, form: "whole", of: spread, pool: poolSpreads },
  ];
}

function twissColumns(axis: "x" | "y", form: Column["form"]): Column[] {
  const [size, spread, product] =
    axis === "x" ? (["sigmaX", "sigmaPx", "xPx"] as const) : (["sigmaY", "sigmaPy", "yPy"] as const);
  const emittance: Values = ({ beam }) =>
    beam[size].map((sigma, i) => Math.sqrt(Math.max(0, (sigma * beam[spread][i]) ** 2 - beam[product][i] ** 2)));
  const over =
    (moment: (beam: BeamDiagnostics, slice: number) => number): Values =>
    (measured) =>
      emittance(measured).map((value, i) => value && moment(measured.beam, i) / value);
  return [
    { path: `Beam/emit${axis}`, unit: "m", form, of: emittance },
    { path: `Beam/beta${axis}`, unit: "m", form, of: over((beam, i) => beam.gamma[i] * beam[size][i] ** 2) },
    { path: `Beam/alpha${axis}`, unit: "rad", form, of: over((beam, i) => -beam[product][i]) },
  ];
}

function polar(re: Float64Array, im: Float64Array, part: (im: number, re: number) => number): Float64Array {
  const values = new Float64Array(re.length);
  for (let i = 0; i < re.length; i++) values[i] = part(im[i], re[i]);
  return values;
}

const EXTREMES = [
  ["e", "Gamma", "mc^2"],
  ["x", "X", "m"],
  ["y", "Y", "m"],
  ["px", "Px", "rad"],
  ["py", "Py", "rad"],
] as const;

/** With the bunching at some `harmonics`. */
export function beamColumns(flags: OutFlags, harmonics: readonly number[]): Column[] {
  const get =
    (name: BeamColumn): Values =>
    ({ beam }) =>
      beam[name];
  const column = (name: string, unit: string, of: Column["of"]): Column => ({
    path: `Beam/${name}`,
    unit,
    form: "slices",
    of,
  });
  const weights = flags.beam_global_stat ? get("current") : undefined;
  const twiss = flags.exclude_twiss_output ? "first" : "slices";
  const bunching = (name: string, unit: string, part: (im: number, re: number) => number): Column[] =>
    harmonics.map((h) =>
      column(h === 1 ? name : name + h, unit, ({ beam }) =>
        polar(beam.bunching[h - 1].re, beam.bunching[h - 1].im, part),
      ),
    );
  return [
    { ...column("current", "A", get("current")), form: flags.exclude_current_output ? "first" : "slices" },
    ...twissColumns("x", twiss),
    ...twissColumns("y", twiss),
    ...bunching("bunching", NONE, (im, re) => Math.sqrt(re * re + im * im)),
    ...bunching("bunchingphase", "rad", Math.atan2),
    ...when(
      !flags.exclude_energy_output,
      moments("Beam", "mc^2", { mean: ["energy", get("gamma")], rms: ["energyspread", get("sigmaGamma")] }, weights),
    ),
    ...when(!flags.exclude_spatial_output, [
      ...moments("Beam", "m", { mean: ["xposition", get("x")], rms: ["xsize", get("sigmaX")] }, weights),
      ...moments("Beam", "m", { mean: ["yposition", get("y")], rms: ["ysize", get("sigmaY")] }, weights),
      column("pxposition", "rad", get("px")),
      column("pyposition", "rad", get("py")),
    ]),
    ...when(!flags.exclude_aux_output, [
      ...EXTREMES.flatMap(([name, own, unit]) =>
        (["min", "max"] as const).map((end) => column(name + end, unit, get(`${end}${own}`))),
      ),
      ...(["wakefield", "LSCfield", "SSCfield"] as const).map((name) =>
        column(name, "eV/m", ({ changes }) => changes[name]),
      ),
      column(
        "efield",
        "eV/m",
        ({ beam, changes: { wakefield, LSCfield } }) =>
          (wakefield ?? LSCfield) && beam.current.map((_, i) => (wakefield?.[i] ?? 0) + (LSCfield?.[i] ?? 0)),
      ),
    ]),
  ];
}

export function fieldGroupName(harmonic: number): string {
  return harmonic === 1 ? "Field" : `Field${harmonic}`;
}

/** Of the light with this `index`. */
export function lightColumns(
  flags: OutFlags,
  window: Window,
  { harmonic, k, spacing }: Light,
  index: number,
): Column[] {
  const group = fieldGroupName(harmonic);
  const get =
    (name: Exclude<keyof LightDiagnostics, "harmonic">): Values =>
    ({ lights }) =>
      lights[index][name];
  const weights = flags.field_global_stat ? get("power") : undefined;
  const summed = (
    name: string,
    whole: string,
    unit: string,
    of: Values,
    [wholeUnit, scale]: [string, number],
  ): Column[] => [
    { path: `${group}/${name}`, unit, form: "slices", of },
    ...when(flags.field_global_stat, [
      {
        path: `${group}/Global/${whole}`,
        unit: wholeUnit,
        form: "whole",
        of: (measured) => [scale * sum(of(measured))],
        pool: poolSums,
      },
    ]),
  ];
  const amplitude = (place: string, source: "axis" | "sum", unit: string, scale: number): Column[] => {
    const part =
      (take: (im: number, re: number) => number): Values =>
      ({ lights }) =>
        polar(lights[index][`${source}Re`], lights[index][`${source}Im`], take);
    const [name, intensity] = [
      `intensity-${place}`,
      part((im, re) => (scale * (re * re + im * im)) / VACUUM_IMPEDANCE),
    ];
    return [
      ...summed(name, name, unit, intensity, [unit, 1 / window.slices]),
      { path: `${group}/phase-${place}`, unit: "rad", form: "slices", of: part(Math.atan2) },
    ];
  };
  return [
    ...summed("power", "energy", "W", get("power"), ["J", window.spacing / SPEED_OF_LIGHT]),
    ...when(!flags.exclude_spatial_output, [
      ...moments(group, "m", { mean: ["xposition", get("x")], rms: ["xsize", get("sigmaX")] }, weights),
      ...moments(group, "m", { mean: ["yposition", get("y")], rms: ["ysize", get("sigmaY")] }, weights),
    ]),
    ...when(!flags.exclude_fft_output, [
      ...moments(
        group,
        "rad",
        { mean: ["xpointing", get("angleX")], rms: ["xdivergence", get("divergenceX")] },
        weights,
      ),
      ...moments(
        group,
        "rad",
        { mean: ["ypointing", get("angleY")], rms: ["ydivergence", get("divergenceY")] },
        weights,
      ),
    ]),
    ...when(!flags.exclude_intensity_output, [
      ...amplitude("nearfield", "axis", "W/m^2", 1),
      // Whatever its label says, Genesis leaves this one in its own measure of the field.
      ...amplitude("farfield", "sum", "W/rad^2", spacing ** 2 * internalIntensity((2 * Math.PI) / k)),
    ]),
  ];
}
