/** Finds what a path names, and reads it. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Allocator } from "../beam/particles.ts";
import { InputError } from "../errors.ts";
import { isGenesisText } from "../formats/genesis/blocks.ts";
import { DECK_NAME, type Deck, readDeck } from "../formats/impact-t/deck.ts";
import { decodeText } from "../formats/text/decode.ts";
import type { BeamBoundary } from "../space-charge/surroundings.ts";
import { DiskFolder, readBytes, reading } from "./disk.ts";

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
    return status.isFile() && status.size < MAX_DECK_BYTES && isGenesisText(decodeText(readBytes(path), path));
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
    throw new InputError("only a study has values to set: `beamlet convert` makes one of a deck", { file: input });
  return true;
}

/** `path` is a folder that holds `ImpactT.in`, or a deck of any name. */
export function loadDeck(path: string, allocate?: Allocator): LoadedDeck {
  if (genesisDeckAt(path))
    throw new InputError("is a Genesis deck, and this command needs one of IMPACT-T", { file: path });
  const isFolder = reading(path, () => statSync(path)).isDirectory();
  const folder = new DiskFolder(isFolder ? path : dirname(path));
  return { deck: readDeck(folder, isFolder ? DECK_NAME : basename(path), allocate), folder };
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
