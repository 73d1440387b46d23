/** Completes each folder of `test/fixtures/runs-N` that holds only an input. Run it with `npx tsx`. */
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { run } from "../../src/index.ts";
import { FIXTURES, outcomeOf, storedRuns } from "./stored-runs.ts";

for (const fixture of storedRuns().map((name) => resolve(FIXTURES, name))) {
  if (existsSync(join(fixture, "expected.json"))) continue;
  const scratch = mkdtempSync(join(tmpdir(), "beamlet-"));
  cpSync(fixture, scratch, { recursive: true });
  // Warnings are stored with their paths.
  process.chdir(scratch);
  const whole = await run(".", { out: "whole", threads: 1 });
  const stop = new AbortController();
  // An envelope takes a single step, so it can only be stopped before that.
  if (fixture.endsWith("envelope")) stop.abort();
  const { ending, steps, out } = await run(".", {
    ...{ out: "half", threads: 1, checkpointInterval: 0, signal: stop.signal },
    onProgress: ({ fraction }) => fraction > 0.55 && stop.abort(),
  });
  if (ending !== "interrupted") throw new Error(`${fixture} is too short to be stopped`);
  cpSync(out, join(fixture, "unfinished"), { recursive: true });
  writeFileSync(
    join(fixture, "expected.json"),
    `${JSON.stringify({ unfinishedAs: basename(out), ...outcomeOf(whole) })}\n`,
  );
  console.log(`${fixture}: stopped after ${steps} of ${whole.steps} steps`);
  process.chdir(fixture);
  rmSync(scratch, { recursive: true });
}
