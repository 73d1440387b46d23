/** Reads a Genesis 4 deck and all that it names into a list of commands. */
import { InputError, placed, type Warning } from "../../errors.ts";
import type { InputFolder } from "../files.ts";
import { suggestion } from "../study/quantity.ts";
import { decodeText } from "../text/decode.ts";
import { quote } from "../text/list-reader.ts";
import { readAlterBeam, readBeam, readImportBeam, readImportDistribution } from "./beam-blocks.ts";
import { type Block, entryOf, readBlocks } from "./blocks.ts";
import type { Command } from "./commands.ts";
import { readEfield, readSponrad, readWake } from "./effects.ts";
import { readField, readImportField } from "./field-blocks.ts";
import { PROFILE_KEYS } from "./profiles.ts";
import { Script } from "./script.ts";
import { SEQUENCE_KEYS, sequenceOf } from "./sequences.ts";
import { readAlterSetup, readLattice, readSetup, readTime, SETUP_KEYS } from "./setup-blocks.ts";
import { readSort, readTrack, readWrite } from "./track-blocks.ts";
import { Values } from "./values.ts";

export interface GenesisDeck {
  readonly commands: readonly Command[];
  /** The `rootname`, `outputdir` and `seed` of `&setup`. */
  readonly root: string;
  readonly folder: string;
  readonly seed: number;
  /** Of the deck and of the lattice. */
  readonly texts: { readonly deck: string; readonly lattice: string };
  readonly warnings: readonly Warning[];
}

/** Values by `block.key`, which beat those of the first block of that name. A bare key is one of `&setup`. */
export type Overrides = Readonly<Record<string, number | string>>;

type Reader = readonly [keys: string, read: (script: Script, values: Values) => void | Promise<void>];

const READERS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ["setup", [SETUP_KEYS, readSetup]],
  ["alter_setup", ["rootname beamline delz harmonic subharmonic resample disable", readAlterSetup]],
  ["time", ["s0 slen sample time", readTime]],
  ["lattice", ["zmatch element field value instance add resolvePeriod fielderror orbiterror seed", readLattice]],
  [
    "field",
    [
      "power phase waist_size waist_pos lambda dgrid ngrid harm xcenter ycenter xangle yangle nx ny accumulate",
      readField,
    ],
  ],
  ["importfield", ["file harmonic time attenuation offset", readImportField]],
  [
    "beam",
    [
      `gamma delgam current ex ey betax betay alphax alphay xcenter ycenter pxcenter pycenter
       bunch bunchphase emod emodphase`,
      readBeam,
    ],
  ],
  ["importbeam", ["file time", readImportBeam]],
  [
    "importdistribution",
    [
      `file charge slicewidth center gamma0 x0 y0 px0 py0 match betax betay alphax alphay eval_start eval_end
       settimewindow align align_start align_end`,
      readImportDistribution,
    ],
  ],
  ["alter_beam", ["dgamma phase lambda r56", readAlterBeam]],
  [
    "wake",
    ["loss radius roundpipe conductivity relaxation material gap lgap hrough lrough transient ztrans output", readWake],
  ],
  ["sponrad", ["seed doLoss doSpread", readSponrad]],
  ["efield", ["longrange rmax nz nphi ngrid", readEfield]],
  [
    "track",
    [
      `zstop output_step bunchharm field_dump_step beam_dump_step sort_step field_dump_at_undexit exclusive_harmonics
       periodic fft_fieldsolver source_filter xcut ycut sigmoid s0 slen ordering`,
      readTrack,
    ],
  ],
  ["sort", ["", readSort]],
  ["write", ["field beam stride", readWrite]],
  ...Object.entries(PROFILE_KEYS).map(([type, keys]): [string, Reader] => [
    `profile_${type}`,
    [`label ${keys}`, (script, values) => script.profiles.define(type, values, script.folder)],
  ]),
  ...Object.entries(SEQUENCE_KEYS).map(([type, keys]): [string, Reader] => [
    `sequence_${type}`,
    [
      `label ${keys}`,
      (script, values) => void script.sequences.set(values.needed("label").toLowerCase(), sequenceOf(type, values)),
    ],
  ]),
]);

const UNSUPPORTED: readonly string[] = [
  ...["alter_field", "field_manipulator", "importtransformation", "profile_file_multi", "sequence_filelist"],
  ...["simple_handshake", "add_plugin_fielddiag", "add_plugin_beamdiag"],
];

function overridden(blocks: readonly Block[], overrides: Overrides): Block[] {
  const result = [...blocks];
  for (const [path, value] of Object.entries(overrides)) {
    const origin = { file: `--set ${path}` };
    const [name, key] = path.includes(".") ? path.toLowerCase().split(/\.(.*)/) : ["setup", path.toLowerCase()];
    const at = result.findIndex((block) => block.name === name);
    if (at < 0)
      throw new InputError(
        `the deck has no &${name}${suggestion(
          name,
          blocks.map((block) => block.name),
        )}`,
        origin,
      );
    const others = result[at].entries.filter((entry) => entry.key.toLowerCase() !== key);
    result[at] = { ...result[at], entries: [...others, entryOf(`${key}=${value}`, origin)] };
  }
  return result;
}

export async function readGenesisDeck(
  folder: InputFolder,
  name: string,
  overrides: Overrides = {},
): Promise<GenesisDeck> {
  const file = folder.label(name);
  const text = decodeText(folder.read(name), file);
  // The lattice is read again for each beamline, and would repeat itself.
  const warnings = new Map<string, Warning>();
  const script = new Script(folder, (warning) => warnings.set(JSON.stringify(warning), warning));
  for (const block of overridden(readBlocks(text, file, script.warn), overrides)) {
    const subject = `&${block.name}`;
    if (block.name === "stop") break;
    if (UNSUPPORTED.includes(block.name)) throw new InputError(`${subject} is not supported`, block.origin);
    const reader = READERS.get(block.name);
    if (!reader)
      throw new InputError(
        `there is no block ${quote(subject)}${suggestion(block.name, [...READERS.keys()])}`,
        block.origin,
      );
    try {
      await reader[1](script, new Values(block, subject, reader[0], script.warn));
    } catch (error) {
      throw placed(error, block.origin);
    }
  }
  const { commands, setupSoFar: setup } = script;
  if (!setup) throw new InputError("the deck has no &setup", { file });
  if (!commands.some(({ kind }) => kind === "track" || kind === "write"))
    throw new InputError("the deck has neither a &track nor a &write, so it does nothing", { file });
  const texts = { deck: text, lattice: setup.lattice.text };
  const { firstRoot: root, folder: out, frame } = setup;
  return { commands, root, folder: out, seed: frame.seed, texts, warnings: [...warnings.values()] };
}
