/** Whole runs against one rank of Genesis 1.3 version 4, whose program is named by `GENESIS`. */
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { table } from "../src/cli/units.ts";
import { beamlet, goal, inTurns, type Measurement, measure, peerPath, REFERENCE } from "./measure.ts";

const [STEADY, SASE] = ["steady-planar-phaseshift", "sase-planar"];
const REPEATS = 9;
const LONGER = 10;
const corpus = join(REFERENCE, "genesis4");

function run(name: string, program: readonly string[], folder: string = join(corpus, name)): Measurement {
  return measure(folder, [...program, `${name}.in`], `${name}.out.h5`);
}

function longerWindow(): Measurement {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-window-"));
  try {
    const deck = readFileSync(join(corpus, SASE, `${SASE}.in`), "utf8");
    const longer = deck.replace(/^slen = (\S+)/m, (_, length: string) => `slen = ${LONGER * Number(length)}`);
    if (longer === deck) throw new Error(`${SASE}.in has no slen to lengthen`);
    writeFileSync(join(folder, `${SASE}.in`), longer);
    copyFileSync(join(corpus, SASE, `${SASE}.lat`), join(folder, `${SASE}.lat`));
    return run(SASE, beamlet(1), folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function cell({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}

export function genesisDecks(): string[][] {
  const peer = [resolve(peerPath("GENESIS", "Genesis 1.3 version 4, built with -O3 -march=native"))];
  const rows = [["deck", "Genesis", "1 thread", "2 threads"]];
  const goals = [STEADY, SASE].flatMap((name) => {
    const theirs = run(name, peer);
    const [one, two] = inTurns(REPEATS, [() => run(name, beamlet(1)), () => run(name, beamlet(2))]);
    rows.push([name, cell(theirs), cell(one), cell(two)]);
    const faster = goal(`${name}: times faster than Genesis`, theirs.seconds / one.seconds, "≥", 3);
    if (name !== SASE) return [faster];
    const long = longerWindow();
    rows.push([`${name}, ${LONGER} times the window`, "", cell(long), ""]);
    return [
      faster,
      goal(`${name}: two threads against one`, one.seconds / two.seconds, "≥", 1.7),
      // A tenth more is allowed for the caches, which hold more of the shorter window.
      goal(`${LONGER} times the window: times the time`, long.seconds / one.seconds, "≤", 1.1 * LONGER),
      goal(`${LONGER} times the window: times the memory`, long.megabytes / one.megabytes, "≤", LONGER),
    ];
  });
  console.log(`${table(rows)}\n`);
  return goals;
}
