/** `beamlet init` */
import type { Command } from "commander";
import { init, TEMPLATES } from "../study/init.ts";
import { define } from "./command.ts";

export function addInitCommand(beamlet: Command): void {
  define<{ out: string }>(
    beamlet
      .command("init")
      .description("write a working study to start from")
      .argument("<template>", `one of ${TEMPLATES.join(", ")}`)
      .option("--out <dir>", "folder for the files", "."),
    (template, { out }, terminal) => {
      const files = init(template, out);
      terminal.result({ files }, () => `Wrote ${files.join(", ")}.\nRun it with: beamlet run ${files[0]}`);
      return 0;
    },
  );
}
