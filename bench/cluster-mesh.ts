/**
 * Space charge on a replicated mesh against a decomposed one, to check the rule that chooses between them. `MPIRUN` is the
 * launcher with its flags, such as `mpirun --bind-to none`, and `RANKS` their number (default: 2).
 */
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { table } from "../src/cli/units.ts";
import { onRanks } from "./cluster.ts";
import type { MeshTiming } from "./cluster-mesh-rank.ts";
import { goal } from "./measure.ts";

export function meshLayouts(): string[][] {
  const ranks = Number(process.env.RANKS ?? 2);
  const program = [process.execPath, "--import", "tsx", resolve("bench/cluster-mesh-rank.ts")];
  const [launcher, ...words] = onRanks(ranks, program);
  const output = execFileSync(launcher, words, { encoding: "utf8" });
  const timings: MeshTiming[] = JSON.parse(output);
  const rows = timings.map(({ side, chosen, milliseconds, bytes }) => [
    `${side}³`,
    ...[milliseconds.replicated, milliseconds.decomposed].map((time) => `${time.toPrecision(3)} ms`),
    ...[bytes.replicated, bytes.decomposed].map((count) => `${(count / 1e6).toPrecision(3)} MB`),
    chosen,
  ]);
  const head = [
    `mesh on ${ranks} ranks`,
    "replicated",
    "decomposed",
    "its traffic: replicated",
    "decomposed",
    "the rule",
  ];
  console.log(`${table([head, ...rows])}\n`);
  const losses = timings.map(
    ({ chosen, milliseconds }) => milliseconds[chosen] / Math.min(...Object.values(milliseconds)),
  );
  return [goal("mesh: the rule's choice over the faster layout, at worst", Math.max(...losses), "≤", 1.25)];
}
