/** Particle files on disk: reading, writing and converting them. */

import { checkSet } from "../../beam/check-set.ts";
import type { ParticleSet } from "../../beam/particle-set.ts";
import { type Species, sum } from "../../beam/particles.ts";
import { revolveSlab, type SlabOptions } from "../../beam/slab.ts";
import { alive, atPlane, atTime } from "../../beam/snapshots.ts";
import { InputError, type Warning } from "../../errors.ts";
import { withoutAstraMarks } from "../../formats/particles/astra.ts";
import type { Warn } from "../../formats/particles/format.ts";
import { decodeParticles, PARTICLE_FORMATS, type ParticleFormat } from "../../formats/particles/formats.ts";
import { isSameFile } from "../host.ts";
import { readBytes, writeAtomically } from "./disk.ts";

export type { ParticleFormat };

export interface ReadOptions {
  /** For a file that states none. By default electrons, with a warning. */
  readonly species?: Species;
  /** The total in C, to which the weights are scaled. */
  readonly charge?: number;
  /** Which of several bunches, from 1. By default the last, with a warning. */
  readonly page?: number;
  readonly onWarning?: (warning: Warning) => void;
}

export interface WriteOptions {
  /** By default, what the file's name says. */
  readonly format?: ParticleFormat;
  /** Hears what the format cannot hold. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface ViewOptions extends ReadOptions {
  /** Leaves out the particles that are not alive. */
  readonly alive?: boolean;
  /** The file holds a slab across this coordinate, which is turned into a round bunch. */
  readonly slab?: SlabOptions["across"];
  /** Of that bunch. */
  readonly particles?: number;
  /** Drifts the particles to one time or one plane: by default the mean. */
  readonly at?: { readonly coordinate: "t" | "z"; readonly value?: number };
}

export interface ConvertOptions extends ViewOptions, WriteOptions {}

export interface Conversion {
  readonly from: ParticleFormat;
  readonly to: ParticleFormat;
  readonly file: string;
  /** Of the particles that were written. */
  readonly count: number;
  readonly charge: number;
}

function warnerOf(file: string, { onWarning }: ReadOptions): Warn {
  return (code, message) => onWarning?.({ code, message, file });
}

/** `charge` is that of the bunch, and not of the slab. */
function revolved(set: ParticleSet, { slab, particles, charge }: ViewOptions, file: string): ParticleSet {
  if (!slab && particles !== undefined) throw new InputError("--particles is for a slab: add --slab x or --slab y");
  if (!slab) return set;
  try {
    const bunch = revolveSlab(set, { across: slab, particles });
    if (charge !== undefined) bunch.weight.fill(Math.abs(charge) / bunch.x.length);
    return bunch;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { file }) : error;
  }
}

/** The particles with the status codes of the file, chosen and drifted as the options say. */
export async function viewParticles(path: string, options: ViewOptions = {}): Promise<[ParticleFormat, ParticleSet]> {
  const { species, charge, page, at } = options;
  if (charge !== undefined && !Number.isFinite(charge))
    throw new InputError(`the charge must be a number, found ${charge}`);
  const source = { file: path, species, charge, page, warn: warnerOf(path, options) };
  const [format, all] = await decodeParticles(readBytes(path), source);
  const chosen = options.alive ? alive(format === "astra" ? withoutAstraMarks(all) : all) : all;
  if (chosen.x.length === 0) throw new InputError(`none of its ${all.x.length} particles is alive`, { file: path });
  const set = revolved(chosen, options, path);
  return [format, at ? (at.coordinate === "t" ? atTime : atPlane)(set, at.value) : set];
}

/** The particles for a run, in which ASTRA's probes are like all others. The content tells the format. */
export async function readParticles(path: string, options: ReadOptions = {}): Promise<ParticleSet> {
  const [format, set] = await viewParticles(path, options);
  return format === "astra" ? withoutAstraMarks(set) : set;
}

/** `warn` hears what the format cannot hold. */
export async function encodeParticles(
  set: ParticleSet,
  format: ParticleFormat,
  warn: Warn = () => {},
): Promise<Uint8Array[]> {
  return await PARTICLE_FORMATS[format].write(set, warn);
}

function formatFor(file: string, asked: string | undefined, option: string): ParticleFormat {
  const formats = Object.keys(PARTICLE_FORMATS) as ParticleFormat[];
  const found = formats.find((name) =>
    asked === undefined ? PARTICLE_FORMATS[name].names.test(file) : name === asked,
  );
  if (found) return found;
  const cause = asked === undefined ? "the name does not tell the format" : `the format "${asked}" is not known`;
  throw new InputError(`${cause}: choose one of ${formats.join(", ")} with ${option}`, { file });
}

/** The file appears whole or not at all. */
export async function writeParticles(path: string, set: ParticleSet, options: WriteOptions = {}): Promise<void> {
  const format = formatFor(path, options.format, "the option `format`");
  checkSet(set);
  writeAtomically(path, await encodeParticles(set, format, warnerOf(path, options)));
}

export async function convertParticles(
  input: string,
  output: string,
  options: ConvertOptions = {},
): Promise<Conversion> {
  const to = formatFor(output, options.format, "--format");
  if (isSameFile(input, output))
    throw new InputError("is the input, and would be overwritten: choose another name", { file: output });
  const [from, read] = await viewParticles(input, options);
  // The other formats would count a probe among the particles that are not alive.
  const marked = from === "astra" && !["astra", "openpmd", "csv"].includes(to);
  const set = marked ? withoutAstraMarks(read) : read;
  const warn = warnerOf(output, options);
  if (marked && set.status.some((code, i) => code !== read.status[i]))
    warn("marks-lost", "ASTRA's probes and secondaries are written as ordinary particles");
  writeAtomically(output, await encodeParticles(set, to, warn));
  const written = to === "impact-t" ? alive(set) : set;
  return { from, to, file: output, count: written.x.length, charge: sum(written.weight) };
}
