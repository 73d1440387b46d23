/** What all commands share: their flags for output, and how errors become an exit status. */
import { type Command, InvalidArgumentError } from "commander";
import { InputError, RunError } from "../errors.ts";
import { parseNumber } from "../formats/text/list-reader.ts";
import { type OutputFlags, Terminal } from "./terminal.ts";

export function number(text: string): number {
  const value = parseNumber(text.trim());
  if (Number.isNaN(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

function report(error: unknown, terminal: Terminal, json: boolean): number {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  terminal.tell(`error: ${error.message}`);
  const { message, file, line } = error as InputError;
  if (json) terminal.result({ error: { message, file, line } }, () => "");
  return error instanceof InputError ? 2 : 1;
}

/** `act` gets the command's one argument, and returns the exit status. */
export function define<Flags>(
  command: Command,
  act: (path: string, flags: Flags, terminal: Terminal) => Promise<number> | number,
): void {
  command
    .option("-q, --quiet", "print only warnings and errors")
    .option("--json", "print the result as one JSON object")
    .action(async () => {
      const flags = command.opts() as Flags & OutputFlags;
      const terminal = new Terminal(flags);
      try {
        process.exitCode = await act(command.processedArgs[0], flags, terminal);
      } catch (error) {
        process.exitCode = report(error, terminal, flags.json ?? false);
      }
    });
}
