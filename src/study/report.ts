/** Makes a report from folders of results. */
import { statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError, type Warning } from "../errors.ts";
import { Context } from "../formats/impact-t/context.ts";
import { DECK_NAME } from "../formats/impact-t/deck.ts";
import { readHeader } from "../formats/impact-t/header.ts";
import { readLattice } from "../formats/impact-t/lattice.ts";
import { type DeckOutline, deckRecord } from "../report/deck-record.ts";
import { reportHtml } from "../report/html.ts";
import type { RunRecord } from "../report/record.ts";
import { savedRecord } from "../report/saved-record.ts";
import { DiskFolder, reading, writeAtomically } from "./disk.ts";
import { readParticles } from "./particle-files.ts";

export interface WrittenReport {
  readonly file: string;
  /** The titles of the runs. */
  readonly runs: readonly string[];
  readonly warnings: readonly Warning[];
}

/** The deck alone is enough for a drawing: its fields and particles need not be there. */
function outlineOf(folder: DiskFolder): DeckOutline {
  try {
    const context = new Context(folder);
    const reader = context.open(DECK_NAME);
    return { header: readHeader(reader, context), lines: readLattice(reader, context), warnings: context.warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { lines: [], warnings: [{ code: "no-beamline", message: `the beamline is not drawn: ${error.message}` }] };
  }
}

async function readRecord(path: string): Promise<RunRecord> {
  const folder = new DiskFolder(path);
  const has = (name: string): boolean => folder.names().includes(name);
  const written = (name: string): number => reading(folder.label(name), () => statSync(folder.label(name)).mtimeMs);
  const fromDeck = (): RunRecord => deckRecord(basename(resolve(path)), outlineOf(folder), folder);

  // IMPACT-T may have run in this folder since Beamlet did.
  if (has("summary.json") && !(has("fort.18") && written("fort.18") > written("summary.json"))) {
    const record = savedRecord(folder);
    if (has("particles.h5")) return { ...record, particles: await readParticles(folder.label("particles.h5")) };
    return has("fort.50") ? { ...record, particles: fromDeck().particles } : record;
  }
  if (has("fort.18") || has("fort.50")) return fromDeck();
  const hint = has("results") ? `. Did you mean ${folder.label("results")}?` : "";
  throw new InputError(`holds no results: there is neither a summary.json nor a fort.18${hint}`, { file: path });
}

/** Runs that share a title go by their folders. */
export async function writeReport(paths: readonly string[], out?: string): Promise<WrittenReport> {
  const file = out ?? (paths.length === 1 ? join(paths[0], "report.html") : "comparison.html");
  if (!/\.html?$/i.test(file)) throw new InputError("the name of a report must end in .html", { file });
  const found: RunRecord[] = [];
  for (const path of paths) found.push(await readRecord(path));
  const records = found.map((record, i) =>
    found.some((other) => other !== record && other.title === record.title) ? { ...record, title: paths[i] } : record,
  );
  writeAtomically(file, reportHtml(records));
  return { file, runs: records.map(({ title }) => title), warnings: records.flatMap(({ warnings }) => warnings) };
}
