/** Finds what a path names, and reads it. */
import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Allocator } from "../beam/particles.ts";
import { DECK_NAME, type Deck, readDeck } from "../formats/impact-t/deck.ts";
import { DiskFolder, reading } from "./disk.ts";

export interface LoadedDeck {
  readonly deck: Deck;
  readonly folder: DiskFolder;
}

/** `path` is a folder that holds `ImpactT.in`, or a deck of any name. */
export function loadDeck(path: string, allocate?: Allocator): LoadedDeck {
  const isFolder = reading(path, () => statSync(path)).isDirectory();
  const folder = new DiskFolder(isFolder ? path : dirname(path));
  return { deck: readDeck(folder, isFolder ? DECK_NAME : basename(path), allocate), folder };
}
