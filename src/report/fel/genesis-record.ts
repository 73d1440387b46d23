/** The record of a run from its `ROOTNAME.out.h5`, whether Genesis or Beamlet wrote it. */
import type { Engine } from "../../compute/engine.ts";
import type { Pulse } from "../../fel/model.ts";
import { shapeText } from "../../formats/arrays.ts";
import { type Contents, readContents } from "../../formats/genesis/hdf5-parts.ts";
import type { DrawnElement, RunRecord } from "../record.ts";
import { type FelRun, MOST_PLACES, rowOf, wholeElements } from "./run.ts";
import { summarise } from "./summary.ts";

type Table = (row: number) => Float64Array;

/** The file keeps no names. */
function beamlineOf(contents: Contents): DrawnElement[] {
  const z = contents.finite("Lattice/z");
  const [dz, aw, qf] = ["dz", "aw", "qf"].map((name) => contents.finite(`Lattice/${name}`, z.length));
  const drawn = (kind: DrawnElement["kind"], strength: Float64Array): DrawnElement[] =>
    [...z].flatMap((from, i) => (strength[i] === 0 ? [] : { name: "", kind, from, to: from + dz[i] }));
  return wholeElements([...drawn("undulator", aw), ...drawn("quadrupole", qf)]);
}

function runOf(contents: Contents): FelRun {
  const z = contents.finite("Lattice/zplot");
  const slices = contents.finite("Global/s").length;
  if (z.length === 0 || slices === 0) contents.fail("holds no results");
  const wavelength = contents.positive("Global/lambdaref");
  const spacing = wavelength * contents.positive("Global/sample");
  const window = { slices, start: 0, spacing, timeDependent: contents.number("Global/time") !== 0 };
  const table = (path: string): Table => {
    const { shape, values } = contents.array(path);
    if (values.length === slices) return () => values;
    if (values.length !== z.length * slices)
      contents.fail(`/${path} must have the shape ${shapeText([z.length, slices])}, found ${shapeText(shape)}`);
    return (row) => values.subarray(row * slices, (row + 1) * slices);
  };
  const optional = (path: string): Table | undefined => (contents.has(path) ? table(path) : undefined);
  const current = table("Beam/current");
  const beam = ["energy", "energyspread", "xsize", "ysize"].map((name) => optional(`Beam/${name}`));
  const suffixes = contents.names().flatMap((name) => /^Field(\d*)$/.exec(name)?.[1] ?? []);
  if (!suffixes.includes("")) contents.fail("has no group /Field, so there is no light to show");
  const last = z.length - 1;
  const kept = [...z.keys()].filter((row) => row % Math.ceil(z.length / MOST_PLACES) === 0 || row === last);
  const lights = suffixes
    .sort((a, b) => Number(a) - Number(b))
    .map((suffix) => {
      const harmonic = Number(suffix || 1);
      const power = table(`Field${suffix}/power`);
      const [width, height, intensity, phase] = ["xsize", "ysize", "intensity-farfield", "phase-farfield"].map((name) =>
        optional(`Field${suffix}/${name}`),
      );
      const bunching = optional(`Beam/bunching${suffix}`);
      const rows = kept.map((row) => {
        const [gamma, sigmaGamma, sigmaX, sigmaY] = beam.map((values) => values?.(row));
        const electrons = { current: current(row), gamma, sigmaGamma, sigmaX, sigmaY, bunching: bunching?.(row) };
        return rowOf(z[row], window, electrons, {
          harmonic,
          power: power(row),
          sigmaX: width?.(row),
          sigmaY: height?.(row),
        });
      });
      const [re, im] = [Math.cos, Math.sin].map((part) =>
        power(last).map((_, i) => (intensity && phase ? Math.sqrt(intensity(last)[i]) * part(phase(last)[i]) : 0)),
      );
      const pulse: Pulse = { harmonic, power: contents.finite(`Field${suffix}/power`).slice(-slices), re, im };
      return { rows, pulse };
    });
  const [rows, pulses] = [lights.flatMap(({ rows }) => rows), lights.map(({ pulse }) => pulse)];
  return { window, wavelength, beamline: beamlineOf(contents), rows, current: current(last), pulses };
}

export async function genesisRecord(
  engine: Engine,
  title: string,
  bytes: Uint8Array,
  file: string,
): Promise<RunRecord> {
  const run = await readContents(bytes, file, "the main output of Genesis", runOf);
  const stages = [{ name: "fel", ...summarise(engine, run) }];
  return { title, beamline: run.beamline, statistics: [], stages, warnings: [] };
}
