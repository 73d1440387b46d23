/** `beamlet field` */
import type { Command } from "commander";
import { CORES, DEFAULTS, MODELS, TREES } from "../space-charge/n-body/settings.ts";
import type { FieldJob, FieldReport } from "../study/field.ts";
import { define, number } from "./command.ts";
import { withReadFlags } from "./particle-flags.ts";
import type { OutputFlags, Terminal } from "./terminal.ts";
import { table, withUnit } from "./units.ts";

function word(text: string): string {
  return text.trim().toLowerCase();
}

function nodes(text: string): number[] {
  const counts = text.split(",").map(number);
  return counts.length === 1 ? [counts[0], counts[0], counts[0]] : counts;
}

function describe({ count, charge, method, tolerance, fieldError, columns, seconds, file }: FieldReport): string {
  const promise = tolerance === null ? "" : `, for a tolerance of ${tolerance}`;
  const rows = [
    ["particles", `${count}, ${withUnit(charge, "C")}`],
    ["method", method],
    ["error", method === "direct" ? "rounding only" : `${fieldError.toExponential(1)} against direct sums${promise}`],
    ["time", withUnit(seconds, "s")],
    ["field", `${file}: ${columns.join(", ")}`],
  ];
  return table(rows, "");
}

async function fieldCommand(path: string, flags: FieldJob & OutputFlags, terminal: Terminal): Promise<number> {
  const { quiet: _quiet, json: _json, ...job } = flags;
  const { writeField } = await import("../study/field.ts");
  const report = await writeField(path, { ...job, onWarning: (warning) => terminal.warn(warning) });
  terminal.result(report, () => describe(report));
  return report.fieldError > (report.tolerance ?? Number.POSITIVE_INFINITY) ? 1 : 0;
}

export function addFieldCommand(beamlet: Command): void {
  const command = beamlet
    .command("field")
    .description("E and B at each particle, from all the others")
    .argument("<particles>", "a particle file, or a .npy of rows x, y, z, q in m and C, and optionally βγ")
    .requiredOption("--method <name>", MODELS.join(", "), word)
    .requiredOption("-o, --out <file>", "write rows of E in V/m, and B in T if there are momenta, as .npy or HDF5")
    .option("--tolerance <t>", `of the relative L2 error (default for treecode and fmm: ${DEFAULTS.tolerance})`, number)
    .option("--core-radius <m>", "no pair counts as closer than this", number)
    .option("--core <kind>", `the field within that radius: ${CORES.join(" or ")}`, word)
    .option("--bin-width <w>", "solve bins of this width in asinh(βγ), each in its own frame", number)
    .option("--mesh <n,...>", "nodes in x, y and z, or one for all (default: 16 to 128, by the particles)", nodes)
    .option("--shells <n>", `in each bin (default: ${DEFAULTS.shells})`, number)
    .option("--tree <kind>", `for fmm: ${TREES.join(" or ")} (default: adaptive)`, word)
    .option("--cathode", "add the images in a conducting plane z = 0")
    .option("--threads <n>", "threads to use (default: all cores)", number);
  define(withReadFlags(command), fieldCommand, { spreads: true });
}
