/** The summary, the table and the report of a deck's run. Their code loads only when they are asked for. */
import { basename, join, resolve } from "node:path";
import type { Warning } from "../errors.ts";
import { deckRecord } from "../report/deck-record.ts";
import { DiskFolder, writeAtomically } from "./disk.ts";
import type { LoadedDeck } from "./load.ts";
import { resultFiles } from "./result-files.ts";
import type { RunOptions } from "./run.ts";
import type { RunSummary } from "./summary.ts";

/** From the `fort.*` files, so it comes when they are in place. */
export function describeDeckRun(
  { deck, folder }: LoadedDeck,
  { pipeRadius, trainFrequency }: RunOptions,
  results: Omit<RunSummary, "warnings">,
  warnings: readonly Warning[],
): void {
  const record = { ...deckRecord(basename(resolve(folder.path)), deck, new DiskFolder(results.out)), warnings };
  const provenance = { inputs: folder.inputs, set: { pipeRadius, trainFrequency }, seed: deck.simulation.seed };
  for (const [name, text] of resultFiles(record, provenance, results)) writeAtomically(join(results.out, name), text);
}
