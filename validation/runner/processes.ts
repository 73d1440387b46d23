/** Runs papers side by side, each in a process of its own. */
import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import type { Check } from "../check.ts";

export interface Outcome {
  readonly name: string;
  /** Absent if the process failed. */
  readonly checks?: readonly Check[];
  /** What the process printed, and why it failed. */
  readonly output: string;
  readonly seconds: number;
}

function runOne(name: string): Promise<Outcome> {
  const began = performance.now();
  // JSON would turn a NaN into null, which passes for 0.
  const child = fork(new URL("./child.ts", import.meta.url), [name], { silent: true, serialization: "advanced" });
  let checks: Check[] | undefined;
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", (text) => (output += text));
  child.on("message", (message) => (checks = message as Check[]));
  child.on("error", (error) => (output += `${error.message}\n`));
  return new Promise((resolve) =>
    child.on("close", (status, signal) => {
      const seconds = (performance.now() - began) / 1000;
      if (status === 0 && checks?.length) resolve({ name, checks, output, seconds });
      else resolve({ name, output: `${output}  FAIL  no checks: it ended with ${signal ?? status}\n`, seconds });
    }),
  );
}

/** Starts them in the order given, one for each core. `report` gets each as it ends. */
export async function runAll(names: readonly string[], report: (outcome: Outcome) => void): Promise<void> {
  const waiting = [...names];
  const lane = async (): Promise<void> => {
    for (let name = waiting.shift(); name !== undefined; name = waiting.shift()) report(await runOne(name));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
}
