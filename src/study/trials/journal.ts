/** The finished trials of a scan, an optimisation or a convergence study, on disk. */
import { existsSync } from "node:fs";
import { InputError } from "../../errors.ts";
import { readBytes, writeAtomically } from "../files/disk.ts";
import type { Trial } from "./results.ts";

const FORMAT_VERSION = 1;

export function writeJournal(file: string, inputs: string, trials: readonly Trial[]): void {
  writeAtomically(file, `${JSON.stringify({ formatVersion: FORMAT_VERSION, inputs, trials })}\n`);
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
  if (!Array.isArray(journal?.trials) || !journal.trials.every((trial) => trial?.set))
    return refuse("this list of runs is damaged");
  if (journal.formatVersion !== FORMAT_VERSION)
    refuse(`this list of runs has format ${journal.formatVersion}, and only ${FORMAT_VERSION} is known`);
  if (journal.inputs !== inputs) refuse("the study has changed since these runs");
  return journal.trials;
}
