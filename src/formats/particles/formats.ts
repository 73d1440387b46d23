/** All formats of particle files: which one some bytes are in, and which one a name asks for. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import { InputError } from "../../errors.ts";
import { hasSignature } from "../arrays.ts";
import { isHdf5 } from "../hdf5/datasets.ts";
import { plainText, startOf } from "../text/decode.ts";
import { writeAstra } from "./astra.ts";
import { writeCsv } from "./csv.ts";
import { readElegant, writeElegant } from "./elegant.ts";
import type { Source, Warn } from "./format.ts";
import { isGdf, readGdf, writeGdf, writeGptText } from "./gpt.ts";
import { writeImpactT } from "./impact-t.ts";
import { readOpenPmd, writeOpenPmd } from "./openpmd.ts";
import { readText } from "./text.ts";

export type ParticleFormat = "openpmd" | "astra" | "sdds" | "sdds-ascii" | "gdf" | "gpt" | "impact-t" | "csv";

interface Writer {
  /** The file names that mean this format. */
  readonly names: RegExp;
  readonly write: (set: ParticleSet, warn: Warn) => Uint8Array[] | Promise<Uint8Array[]>;
}

export const PARTICLE_FORMATS: Readonly<Record<ParticleFormat, Writer>> = {
  openpmd: { names: /\.(h5|hdf5?)$/i, write: writeOpenPmd },
  astra: { names: /\.(astra|part|ini|\d{4}\.\d{3})$/i, write: writeAstra },
  sdds: { names: /\.sdds$/i, write: (set, warn) => writeElegant(set, warn, "binary") },
  "sdds-ascii": { names: /\.sdds\.txt$/i, write: (set, warn) => writeElegant(set, warn, "ascii") },
  gdf: { names: /\.gdf$/i, write: writeGdf },
  gpt: { names: /\.gpt(\.txt)?$/i, write: writeGptText },
  "impact-t": { names: /\.data$/i, write: writeImpactT },
  csv: { names: /\.csv$/i, write: writeCsv },
};

/** Either kind of SDDS is reported as `sdds`. */
export async function decodeParticles(bytes: Uint8Array, source: Source): Promise<[ParticleFormat, ParticleSet]> {
  const { file } = source;
  if (bytes.length === 0) throw new InputError("is empty", { file });
  if (isHdf5(bytes)) return ["openpmd", await readOpenPmd(bytes, source)];
  if (isGdf(bytes)) return ["gdf", readGdf(bytes, source)];
  if (hasSignature(bytes, "SDDS")) return ["sdds", readElegant(bytes, undefined, source)];
  if (hasSignature(bytes, "\x1f\x8b")) throw new InputError("is compressed with gzip: unpack it first", { file });
  if (hasSignature(bytes, "PK\x03\x04")) throw new InputError("is a workbook or zip archive: save it as CSV", { file });
  const text = plainText(bytes, file);
  return /^\s*SDDS\d/i.test(startOf(text)) ? ["sdds", readElegant(bytes, text, source)] : readText(text, source);
}
