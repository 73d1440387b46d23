/** The time and the memory that each model takes for the fields of a set of charges at themselves. */
import { MeshSpaceCharge } from "../mesh-field.ts";
import { binWidthOf, DEFAULTS, type Model, type SolverSettings } from "./settings.ts";

/** Seconds on one core of a current server. Those of the trees are for each particle, at four digits. */
const SECONDS = { pair: 3e-9, treecode: 2e-6, fmm: 7e-6, node: 4.5e-8, particle: 1e-7 } as const;
/** For each particle, with the copies in a rest frame. */
const BYTES: Readonly<Record<Model, number>> = {
  direct: 64,
  paraxial: 64,
  "single-frame": 80,
  treecode: 300,
  fmm: 400,
  mesh: 200,
  shells: 100,
};
/** For each particle on ranks. A partitioned tree copies those of its rank and their neighbours, and all know its boxes. */
const MIGRATION_BYTES = 128;
const SKELETON_BYTES = 4;
/** The other models gather all sources, or all targets and their fields too. */
const GATHERED_BYTES = { sources: 56, points: 128 } as const;
/** How many there are is known only in the run. */
const LIKELY_BINS = 8;

/** On one thread, to a factor of two or three. */
export function solverSeconds(settings: SolverSettings, count: number): number {
  const { model, tolerance = DEFAULTS.tolerance, mesh = DEFAULTS.mesh } = settings;
  const bins = binWidthOf(settings) === undefined ? 1 : LIKELY_BINS;
  const pairs = SECONDS.pair * count ** 2;
  const digits = Math.max(2, -Math.log10(tolerance)) / 4;
  if (model === "treecode")
    return Math.min(pairs, bins * SECONDS.treecode * count * Math.log2(count + 1) * digits ** 2);
  if (model === "fmm") return Math.min(pairs, bins * SECONDS.fmm * count * digits ** 1.5);
  if (model === "mesh") return bins * (SECONDS.particle * count + SECONDS.node * mesh[0] * mesh[1] * mesh[2]);
  return model === "shells" ? bins * SECONDS.particle * count : pairs;
}

/** On each of `ranks`, with the charges and their fields. `count` is that of all. */
export function solverBytes(
  settings: SolverSettings,
  count: number,
  threads: number,
  image: boolean,
  ranks: number = 1,
): number {
  const { model, mesh = DEFAULTS.mesh } = settings;
  const grids =
    model === "mesh" ? MeshSpaceCharge.memory(mesh, threads, { bunches: 1, image, azimuthal: false }, ranks) : 0;
  const copies = 8 * (13 + (image ? 12 : 0) + (binWidthOf(settings) === undefined ? 0 : 7));
  const share = Math.ceil(count / ranks);
  if (ranks === 1 || model === "mesh") return grids + share * (BYTES[model] + copies);
  if (model === "fmm") return share * (BYTES.fmm + MIGRATION_BYTES + copies) + count * SKELETON_BYTES;
  return grids + count * (BYTES[model] + GATHERED_BYTES[model === "treecode" ? "points" : "sources"]) + share * copies;
}
