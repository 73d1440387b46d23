/** Finds what a path names, and reads it. */
import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Allocator } from "../beam/particles.ts";
import { InputError } from "../errors.ts";
import { DECK_NAME, type Deck, readDeck } from "../formats/impact-t/deck.ts";
import type { BeamBoundary } from "../space-charge/surroundings.ts";
import { DiskFolder, reading } from "./disk.ts";

export interface LoadedDeck {
  readonly deck: Deck;
  readonly folder: DiskFolder;
}

/** Whether it is not a study. Only a study has values to set. */
export function isDeck(input: unknown, set: object = {}): input is string {
  if (typeof input !== "string" || /\.(ya?ml|json)$/i.test(input)) return false;
  if (Object.keys(set).length > 0)
    throw new InputError("only a study has values to set: `beamlet convert` makes one of a deck", { file: input });
  return true;
}

/** `path` is a folder that holds `ImpactT.in`, or a deck of any name. */
export function loadDeck(path: string, allocate?: Allocator): LoadedDeck {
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
