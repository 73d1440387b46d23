/** The flags of `scan`, `optimize` and `converge`. Their code loads only when one of them runs. */
import type { Command } from "commander";
import { define, number } from "./command.ts";
import { setting } from "./run-command.ts";
import type { TrialFlags } from "./trial-commands.ts";

function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function addTrialCommands(beamlet: Command): void {
  const add = (name: "scan" | "optimize" | "converge", description: string): Command => {
    const command = beamlet
      .command(name)
      .description(description)
      .argument("<study>", "a study file, or a folder that holds just one")
      .option("--out <dir>", `folder for the results (default: results/${name} beside the study)`)
      .option("--set <name=value>", "change a value of the study in every run (repeatable)", setting)
      .option("--resume", "keep the runs that have ended already")
      .option("--threads <n>", "threads to share among the runs (default: all cores)", number);
    define<TrialFlags>(
      command,
      async (path, flags, terminal) => (await import("./trial-commands.ts"))[`${name}Command`](path, flags, terminal),
      { spreads: true },
    );
    return command;
  };
  add("scan", "run a study for every combination of some parameters").requiredOption(
    "--vary <name=values>",
    "A,B,… or FROM:TO:COUNT, with units (repeatable)",
    collect,
  );
  add("optimize", "find the parameters that give the best result")
    .requiredOption("--vary <name=low:high>", "a parameter and its bounds, with units (repeatable)", collect)
    .option("--minimize <result>", "such as normEmitX")
    .option("--maximize <result>", "such as meanKineticEnergy")
    .option("--constraint <result<=limit>", "or >=, with units (repeatable)", collect)
    .option("--tolerance <part>", "how closely to find each parameter, as a part of its range", number, 0.01)
    .option("--max-runs <n>", "stop after so many", number, 200);
  add("converge", "give each result an error bar, and say what to refine").option(
    "--tolerance <part>",
    "the relative error that the advice aims at",
    number,
    0.01,
  );
}
