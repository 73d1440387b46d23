/** Finds what a path names, and reads it. */

import { type Holder, WHOLE } from "../beam/dealing.ts";
import { onFirst } from "../compute/ranks.ts";
import { InputError } from "../errors.ts";
import type { Checkpoint } from "../formats/checkpoint/checkpoint.ts";
import { isGenesisText } from "../formats/genesis/blocks.ts";
import type { Loading } from "../formats/impact-t/context.ts";
import { DECK_NAME, type Deck, readDeck } from "../formats/impact-t/deck.ts";
import type { BeamBoundary } from "../space-charge/surroundings.ts";
import { readCheckpoint } from "./files/checkpoint-files.ts";
import { DiskFolder, readBytes, reading, sha256OfFile } from "./files/disk.ts";
import { basename, dirname, join, readdirSync, statSync } from "./host.ts";

export interface LoadedDeck {
  readonly deck: Deck;
  readonly folder: DiskFolder;
}

const STUDY = /\.(ya?ml|json)$/i;
/** Results, and files that may quote a deck. */
const NO_DECK = /^\.|^fort\.|\.(h5|md|rst|py|ipynb|m|sh|html|json|ya?ml|log|out|bak|png|pdf)$|~$/i;
const MAX_DECK_BYTES = 1e7;

function isGenesisFile(path: string): boolean {
  try {
    const status = statSync(path);
    if (!status.isFile() || status.size > MAX_DECK_BYTES) return false;
    // Without its zero bytes, UTF-16 shows its text, and so does a damaged deck.
    return isGenesisText(new TextDecoder("latin1").decode(readBytes(path)).replaceAll("\0", ""));
  } catch {
    // The reader that gets it next says what is wrong with it.
    return false;
  }
}

/** The Genesis deck that a path names, or that is the only one in its folder. They are known by their content. */
export function genesisDeckAt(input: unknown): string | undefined {
  if (typeof input !== "string" || STUDY.test(input)) return undefined;
  if (!reading(input, () => statSync(input)).isDirectory()) return isGenesisFile(input) ? input : undefined;
  const names = reading(input, () => readdirSync(input));
  if (names.some((name) => name.toLowerCase() === DECK_NAME.toLowerCase())) return undefined;
  const decks = names.filter((name) => !NO_DECK.test(name) && isGenesisFile(join(input, name)));
  if (decks.length > 1)
    throw new InputError(`holds ${decks.length} Genesis decks. Name one: ${decks.join(", ")}`, { file: input });
  return decks.length === 1 ? join(input, decks[0]) : undefined;
}

/** Whether it is not a study. An IMPACT-T deck has no values to set. */
export function isDeck(input: unknown, set: object = {}): input is string {
  if (typeof input !== "string" || STUDY.test(input)) return false;
  if (Object.keys(set).length > 0)
    throw new InputError(
      "has no &setup, so it is no Genesis deck. Else only a study has values to set: `beamlet convert` makes one of an IMPACT-T deck",
      { file: input },
    );
  return true;
}

/** `path` is a folder that holds `ImpactT.in`, or a deck of any name. Every rank of `loading` calls it, and gets its share. */
export function loadDeck(path: string, loading: Loading = WHOLE): LoadedDeck {
  if (genesisDeckAt(path))
    throw new InputError("is a Genesis deck, and this command needs one of IMPACT-T", { file: path });
  const isFolder = reading(path, () => statSync(path)).isDirectory();
  const folder = new DiskFolder(isFolder ? path : dirname(path));
  const checkpoint = (name: string, holder: Holder): Checkpoint => {
    const [{ communicator }, file] = [loading, folder.label(name)];
    folder.inputs.push({ file: name, sha256: onFirst(communicator, () => sha256OfFile(file)) });
    return readCheckpoint(communicator, file, () => holder);
  };
  return { deck: readDeck(folder, isFolder ? DECK_NAME : basename(path), { ...loading, checkpoint }), folder };
}

/** Puts the beam in a pipe or a train, which a deck has no way to ask for. */
export function withBoundary(
  loaded: LoadedDeck,
  { pipeRadius: radius, trainFrequency: frequency }: { readonly pipeRadius?: number; readonly trainFrequency?: number },
): LoadedDeck {
  if (radius === undefined && frequency === undefined) return loaded;
  const { simulation } = loaded.deck;
  if (!simulation.spaceCharge)
    throw new InputError("a pipe or a train changes only the space charge, and this deck has none");
  const boundary: BeamBoundary =
    radius === undefined ? { kind: "train", frequency } : { kind: "pipe", radius, frequency };
  const spaceCharge = { ...simulation.spaceCharge, boundary };
  return { ...loaded, deck: { ...loaded.deck, simulation: { ...simulation, spaceCharge } } };
}
