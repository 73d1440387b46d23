/** The finished trials of a scan, an optimisation or a convergence study, on disk. */
import { existsSync } from "node:fs";
import { InputError } from "../../errors.ts";
import { refuseNewer } from "../../formats/version.ts";
import { readBytes, writeAtomically } from "../files/disk.ts";
import type { Trial } from "./results.ts";

const FORMAT_VERSION = 1;

export function writeJournal(file: string, inputs: string, trials: readonly Trial[]): void {
  writeAtomically(file, `${JSON.stringify({ formatVersion: FORMAT_VERSION, inputs, trials })}\n`);
}

function holdsOnly(record: unknown, fits: (value: unknown) => boolean): boolean {
  return typeof record === "object" && record !== null && !Array.isArray(record) && Object.values(record).every(fits);
}

function isTrial(trial: Trial | null): boolean {
  const { set, results, units = {}, failure } = trial ?? {};
  // JSON has null for a result that is no number.
  const ended = holdsOnly(results, (value) => value === null || Number.isFinite(value));
  return (
    holdsOnly(set, Number.isFinite) &&
    holdsOnly(units, (unit) => typeof unit === "string") &&
    (failure === undefined ? ended : typeof failure === "string" && results === undefined)
  );
}

/** `inputs` is a fingerprint, which must be that of the journal. */
export function readJournal(file: string, inputs: string): Trial[] {
  if (!existsSync(file)) return [];
  const refuse = (cause: string): never => {
    throw new InputError(`${cause}. Start again without --resume`, { file });
  };
  const text = new TextDecoder().decode(readBytes(file));
  let journal: { formatVersion?: number; inputs?: string; trials?: Trial[] } | null;
  try {
    journal = JSON.parse(text);
  } catch {
    journal = null;
  }
  refuseNewer("this list of runs", journal?.formatVersion, FORMAT_VERSION, { file });
  if (journal?.formatVersion !== FORMAT_VERSION || !Array.isArray(journal.trials) || !journal.trials.every(isTrial))
    return refuse("this list of runs is damaged");
  if (journal.inputs !== inputs) refuse("the study or --set has changed since these runs");
  return journal.trials;
}
