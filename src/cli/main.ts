/** The command line. Exit status: 0 done, 2 bad input, 1 failed run. */
import { createRequire } from "node:module";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { InputError, RunError } from "../errors.ts";
import { runCommand } from "./run-command.ts";
import { type OutputFlags, Terminal } from "./terminal.ts";

function number(text: string): number {
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

function report(error: unknown, terminal: Terminal, json: boolean): number {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  terminal.tell(`error: ${error.message}`);
  const { message, file, line } = error as InputError;
  if (json) terminal.result({ error: { message, file, line } }, () => "");
  return error instanceof InputError ? 2 : 1;
}

/** Gives a command the flags that all share, and the same handling of errors. */
function define<Flags>(
  command: Command,
  act: (path: string, flags: Flags, terminal: Terminal) => Promise<number>,
): void {
  command
    .option("-q, --quiet", "print only warnings and errors")
    .option("--json", "print the result as one JSON object")
    .action(async (path: string, flags: Flags & OutputFlags) => {
      const terminal = new Terminal(flags);
      process.exitCode = await act(path, flags, terminal).catch((error) =>
        report(error, terminal, flags.json ?? false),
      );
    });
}

function program(): Command {
  const { version } = createRequire(import.meta.url)("../../package.json");
  const beamlet = new Command("beamlet")
    .description("Follows a charged-particle beam from the cathode on.")
    .version(version);
  beamlet.exitOverride().showSuggestionAfterError();
  const deck = ["[path]", "an IMPACT-T folder or deck", "."] as const;
  const threads = ["--threads <n>", "threads to use (default: all cores)", number] as const;

  define(
    beamlet
      .command("run")
      .description("track a beam, and write the fort.* files")
      .argument(...deck)
      .option("--out <dir>", "folder for the results (default: beside the deck)")
      .option("--resume", "continue an unfinished run from its checkpoint")
      .option("--checkpoint-interval <seconds>", "time between checkpoints (default: 60)", number)
      .option(...threads),
    runCommand,
  );
  return beamlet;
}

export async function main(argv: readonly string[]): Promise<void> {
  // A reader that has gone, as `head` does, is no reason to lose a run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    await program().parseAsync(argv, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
}
