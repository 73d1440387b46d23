/** `beamlet convert` */
import type { Command } from "commander";
import type { ConvertOptions } from "../study/particle-files.ts";
import { define } from "./command.ts";
import { withParticleFlags } from "./particle-flags.ts";
import type { Terminal } from "./terminal.ts";
import { counted, withUnit } from "./units.ts";

async function convertCommand(
  input: string,
  output: string,
  flags: ConvertOptions,
  terminal: Terminal,
): Promise<number> {
  const { convertParticles } = await import("../study/particle-files.ts");
  const done = await convertParticles(input, output, { ...flags, onWarning: (warning) => terminal.warn(warning) });
  const what = `${counted(done.count, "particle")}, ${withUnit(done.charge, "C")}`;
  terminal.result(done, () => `${output}: ${what}, from ${done.from} to ${done.to}`);
  return 0;
}

export function addConvertCommand(beamlet: Command): void {
  const command = beamlet
    .command("convert")
    .description("write a particle file in another format")
    .argument("<in>", "a particle file in any format")
    .argument("<out>", "its ending gives the format: .h5, .astra, .sdds, .gdf, .gpt, .data (IMPACT-T) or .csv")
    .option("--format <name>", "openpmd, astra, sdds, sdds-ascii, gdf, gpt, impact-t or csv", (text) =>
      text.toLowerCase(),
    );
  define<ConvertOptions>(withParticleFlags(command), (input, flags, terminal) =>
    convertCommand(input, command.processedArgs[1], flags, terminal),
  );
}
