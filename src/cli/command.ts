/** What all commands share: their flags for output, and how errors become an exit status. */

import { setTimeout } from "node:timers/promises";
import { type Command, InvalidArgumentError } from "commander";
import type { Job } from "../compute/mpi/job.ts";
import { launchOf } from "../compute/mpi/launcher.ts";
import { joinJob } from "../compute/mpi/world.ts";
import { InputError, RunError } from "../errors.ts";
import { parseNumber } from "../formats/text/list-reader.ts";
import { reasonOf } from "../study/files/disk.ts";
import { type OutputFlags, Terminal } from "./terminal.ts";

const GRACE_MILLISECONDS = 2000;

export function number(text: string): number {
  const value = parseNumber(text.trim());
  if (Number.isNaN(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

/** Whether this process speaks for all, as far as is known before MPI has started. */
export function isFirstRank(): boolean {
  return (launchOf(process.env)?.rank ?? 0) === 0;
}

/** A call that the system refused is no bug, wherever it was made. */
function explained(error: unknown): InputError | RunError {
  if (error instanceof InputError || error instanceof RunError) return error;
  const { syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  return new RunError(`${path ?? syscall}: ${reasonOf(error)}`);
}

function report(thrown: unknown, flags: OutputFlags, terminal: Terminal, job?: Job): number {
  const error = explained(thrown);
  const rank = job?.world.rank;
  const speaker = job ? new Terminal(flags, !job.fail()) : terminal;
  terminal.closeLine();
  speaker.tell(`error${rank ? ` on rank ${rank}` : ""}: ${error.message}`);
  const { message, file, line } = error as InputError;
  if (flags.json) speaker.result({ error: { message, file, line } }, () => "");
  return error instanceof InputError ? 2 : 1;
}

/**
 * `act` gets the command's one argument, and returns the exit status. Under a launcher it runs on every rank if the
 * command `spreads`, and otherwise on the first alone.
 */
export function define<Flags>(
  command: Command,
  act: (path: string, flags: Flags, terminal: Terminal) => Promise<number> | number,
  { spreads = false }: { readonly spreads?: boolean } = {},
): void {
  command
    .option("-q, --quiet", "print only warnings and errors")
    .option("--json", "print the result as one JSON object")
    .action(async () => {
      if (!spreads && !isFirstRank()) return;
      const flags = command.opts() as Flags & OutputFlags;
      const terminal = new Terminal(flags, !isFirstRank());
      let job: Job | undefined;
      try {
        job = spreads ? await joinJob() : undefined;
        process.exitCode = await act(command.processedArgs[0], flags, terminal);
        if (terminal.lostResult) process.exitCode ||= 1;
      } catch (error) {
        process.exitCode = report(error, flags, terminal, job);
        if (!job) await outlastFirstRank();
        // Whatever else this rank has going, the others may be waiting for it.
        else process.exit();
      }
    });
}

/** A launcher ends all ranks when one exits with an error, which must not happen before the first has said why. */
export async function outlastFirstRank(): Promise<void> {
  if (isFirstRank()) return;
  await setTimeout(GRACE_MILLISECONDS);
}
