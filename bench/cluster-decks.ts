/** Whole commands on two ranks of one thread against one process, with the launcher's start. */
import { join, resolve } from "node:path";
import { table } from "../src/cli/units.ts";
import { onRanks } from "./cluster.ts";
import { goal, measure, typical } from "./measure.ts";

const REPEATS = 5;
const reference = resolve(process.env.BEAMLET_REFERENCE ?? "../shared/reference");
const CASES = [
  { name: "drift", folder: "speed/drift", input: ".", lastFile: "fort.50" },
  { name: "sase-planar", folder: "genesis4/sase-planar", input: "sase-planar.in", lastFile: "sase-planar.out.h5" },
] as const;

export function decksOnRanks(): string[][] {
  const rows = [["deck", "1 process", "2 ranks"]];
  const goals = CASES.map(({ name, folder, input, lastFile }) => {
    const command = [process.execPath, resolve("bin/beamlet.js"), "run", input, "--quiet", "--threads", "1"];
    // In turns, so that a slow spell of the machine hits both alike.
    const pairs = Array.from({ length: REPEATS }, () =>
      [1, 2].map((ranks) => measure(join(reference, folder), onRanks(ranks, command), lastFile)),
    );
    const [one, two] = [0, 1].map((i) => typical(pairs.map((pair) => pair[i])).seconds);
    rows.push([name, `${one.toFixed(2)} s`, `${two.toFixed(2)} s`]);
    return goal(`${name}: two ranks against one`, one / two, "≥", 1.6);
  });
  console.log(`${table(rows)}\n`);
  return goals;
}
