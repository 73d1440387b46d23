/** `beamlet run` */
import { constants } from "node:os";
import { InvalidArgumentError } from "commander";
import { world } from "../compute/mpi/world.ts";
import { type RunOptions, run } from "../study/run.ts";
import type { RunSummary } from "../study/summary.ts";
import type { Terminal } from "./terminal.ts";
import { counted, duration, resultRows, table, withUnit } from "./units.ts";

const ENDINGS: Record<RunSummary["ending"], string> = {
  end: "Reached the end",
  "step-limit": "Reached the limit of steps",
  "all-lost": "Lost every particle",
  interrupted: "Interrupted",
};

function describe({ ending, steps, time, beam, lost, stages, out, threads, ranks, seconds }: RunSummary): string {
  const losses = Object.entries({
    "on the pipe": lost.pipe,
    "on collimators": lost.collimators,
    "through an end": lost.ends,
  })
    .filter(([, count]) => count > 0)
    .map(([where, count]) => `${count} ${where}`);
  const metres = (values: Record<string, number>): string =>
    Object.entries(values)
      .map(([axis, value]) => `${axis} ${withUnit(value, "m")}`)
      .join(", ");
  const rows = beam
    ? [
        ["position", `z = ${withUnit(beam.meanZ, "m")} at t = ${withUnit(time, "s")}`],
        ["kinetic energy", `${withUnit(beam.meanKineticEnergy, "eV")}, rms ${withUnit(beam.sigmaEnergy, "eV")}`],
        ["rms size", metres({ x: beam.sigmaX, y: beam.sigmaY, z: beam.sigmaZ })],
        ["norm. emittance", metres({ x: beam.normEmitX, y: beam.normEmitY })],
        ["particles", `${beam.count}, with ${withUnit(beam.charge, "C")}`],
      ]
    : [];
  return [
    `${ENDINGS[ending]} after ${counted(steps, "step")}, in ${duration(seconds)} on ${ranks > 1 ? `${ranks} ranks of ` : ""}${counted(threads, "thread")}.`,
    table([
      ...rows,
      ...resultRows(stages),
      ["lost", losses.join(", ") || "none"],
      ["files", out === "." ? "in this folder" : out],
    ]),
  ].join("\n");
}

/** Collects the values of `--set`. */
export function setting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Expected NAME=VALUE, such as gun.phase=-5deg.");
  return { ...earlier, [text.slice(0, at).trim()]: text.slice(at + 1) };
}

/** Returns the exit status. */
export async function runCommand(path: string, flags: RunOptions, terminal: Terminal): Promise<number> {
  const interruption = new AbortController();
  let status = 0;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    // Only once: a second Ctrl-C ends the process at once.
    process.once(signal, () => {
      status = 128 + constants.signals[signal];
      interruption.abort();
    });
  }
  const summary = await run(path, {
    ...flags,
    signal: interruption.signal,
    onProgress: (progress) => terminal.progress(progress),
    onWarning: (warning) => terminal.warn(warning),
  });
  terminal.result(summary, () => describe(summary));
  if (summary.ending !== "interrupted") return 0;
  terminal.tell("A checkpoint is saved. Run the same command with --resume to continue.");
  // The signal may have reached only one rank.
  return Math.max(...(await world()).collect(status));
}
