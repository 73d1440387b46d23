/** Times whole processes, each in a fresh copy of a deck's folder. */
import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Needs GNU time, for the peak memory. */
export function measure(deck: string, command: readonly string[]): Measurement {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-bench-"));
  try {
    for (const entry of readdirSync(deck, { withFileTypes: true })) {
      if (!entry.isFile()) continue;
      copyFileSync(join(deck, entry.name), join(folder, entry.name));
      chmodSync(join(folder, entry.name), 0o644);
    }
    const began = performance.now();
    const { status, error } = spawnSync("time", ["-f", "%M", "-o", "peak", ...command], {
      cwd: folder,
      stdio: "ignore",
    });
    const seconds = (performance.now() - began) / 1000;
    // IMPACT-T also exits with 0 after an error, so look for its last file.
    if (status !== 0 || !existsSync(join(folder, "fort.50")))
      throw new Error(`${command.join(" ")} failed on ${deck}`, { cause: error });
    return { seconds, megabytes: (1024 * Number(readFileSync(join(folder, "peak"), "utf8"))) / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The median time and the largest memory. */
export function typical(runs: readonly Measurement[]): Measurement {
  const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return { seconds: times[times.length >> 1], megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}
