/** Runs cases of the IMPACT-T corpus under MPI, all in one launch. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { trialsOf } from "./decks.ts";

/** Open MPI's way of letting ranks use any core, even if there are too few or the user is root. Others ignore it. */
const SETTINGS = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_hwloc_base_binding_policy: "none",
};

/** Prints a line for each case. One that the job did not get to has failed. */
export async function checkOnRanks(
  ranks: number,
  pattern: RegExp,
  tally: { passed: number; failed: number },
  seeds: "one-seed" | "all-seeds",
): Promise<void> {
  if (!(Number.isInteger(ranks) && ranks >= 1)) throw new Error("BEAMLET_RANKS must be a whole number from 1");
  const { length } = trialsOf(pattern);
  if (length === 0) return;
  console.log(`\nDecks on ${ranks} ranks`);
  if (spawnSync("mpirun", ["--version"]).error) return console.log("skipped: there is no mpirun");
  const program = [process.execPath, ...process.execArgv, fileURLToPath(new URL("rank.ts", import.meta.url))];
  const job = spawn("mpirun", ["-np", String(ranks), ...program, pattern.source, seeds], {
    env: { ...SETTINGS, ...process.env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  let passed = 0;
  createInterface(job.stdout).on("line", (line) => {
    console.log(line);
    if (line.startsWith("ok")) passed++;
  });
  const [status] = await once(job, "close");
  if (status !== 0) console.log(`FAIL  the launch ended with status ${status}`);
  tally.passed += passed;
  tally.failed += Math.max(length - passed, status === 0 ? 0 : 1);
}
