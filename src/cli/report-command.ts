/** `beamlet report` */
import type { Command } from "commander";
import { define } from "./command.ts";

export function addReportCommand(beamlet: Command): void {
  const command = beamlet
    .command("report")
    .description("draw the results of a run, or of several overlaid, as one HTML page")
    .argument("<dir...>", "the results of a study, IMPACT-T's fort.* files or Genesis's ROOTNAME.out.h5")
    .option("-o, --out <file>", "default: report.html in the folder, or comparison.html here for several");
  define(command, async (_, { out }: { readonly out?: string }, terminal) => {
    const { writeReport } = await import("../study/report.ts");
    const report = await writeReport(command.args, out);
    for (const warning of report.warnings) terminal.warn(warning);
    terminal.result(report, () => report.file);
    return 0;
  });
}
