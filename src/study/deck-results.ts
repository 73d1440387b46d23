/** The summary, the table and the report of a deck's run. */
import { basename, resolve } from "node:path";
import type { Warning } from "../errors.ts";
import { beamlineOf, deckRecord } from "../report/deck-record.ts";
import { sampleOf } from "../report/sample.ts";
import type { DeckRun } from "./deck-run.ts";
import { DiskFolder } from "./disk.ts";
import type { LoadedDeck } from "./load.ts";
import { resultFiles } from "./result-files.ts";
import type { RunOptions } from "./run.ts";
import { Staging } from "./staging.ts";
import type { RunSummary } from "./summary.ts";

/** Enough for a smooth picture, and few enough not to slow a short run. */
const PARTICLES_SHOWN = 10_000;

/** Comes when the `fort.*` files are in place: a resumed run reads them, and no failure here can lose them. */
export function describeDeckRun(
  { deck, folder }: LoadedDeck,
  { history, tracker }: DeckRun,
  { pipeRadius, trainFrequency }: RunOptions,
  results: Omit<RunSummary, "warnings">,
  warnings: readonly Warning[],
): void {
  const title = basename(resolve(folder.path));
  const record = history
    ? {
        title,
        beamline: beamlineOf(deck.lines),
        statistics: history.rows,
        particles: sampleOf(tracker.bunches, results.time, PARTICLES_SHOWN),
      }
    : deckRecord(title, deck, new DiskFolder(results.out));
  const provenance = { inputs: folder.inputs, set: { pipeRadius, trainFrequency }, seed: deck.simulation.seed };
  const files = resultFiles({ ...record, warnings }, provenance, results);
  const staging = new Staging(results.out);
  try {
    for (const [name, text] of files) {
      staging.create(name);
      staging.append(name, Buffer.from(text));
    }
    staging.commit();
  } finally {
    staging.release();
  }
}
