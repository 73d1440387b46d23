/** Runs the Genesis 4 corpus, and prints each error beside its tolerance. */
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readContents } from "../../src/formats/genesis/hdf5-parts.ts";
import { run } from "../../src/index.ts";
import { CASES, type Runner } from "./cases.ts";
import { compareLayouts } from "./layout.ts";

async function inScratch<Result>(
  deck: string,
  set: Record<string, number | string>,
  use: (out: string) => Promise<Result>,
): Promise<Result> {
  const out = mkdtempSync(join(tmpdir(), "beamlet-genesis-"));
  try {
    await run(deck, { set, out, report: false });
    return await use(out);
  } finally {
    rmSync(out, { recursive: true });
  }
}

async function physics(folder: string, name: string): Promise<string> {
  const runner: Runner = (set, read) =>
    inScratch(folder, set, (out) => {
      const file = join(out, readdirSync(out).find((name) => name.endsWith(".out.h5")) ?? "");
      return readContents(readFileSync(file), file, "the output of a run", read);
    });
  const findings = await CASES[name](join(folder, "expected"), runner);
  const text = findings
    .map(({ what, error, limit }) => `${what} ${Number(error.toPrecision(2))} of ${limit}`)
    .join(", ");
  if (!findings.every(({ error, limit }) => error >= 0 && error <= limit)) throw new Error(text);
  return text;
}

function layout(folder: string): Promise<string> {
  return inScratch(folder, {}, async (out) => {
    const counts: string[] = [];
    for (const name of readdirSync(join(folder, "expected")))
      counts.push(`${name} ${await compareLayouts(join(out, name), join(folder, "expected", name))} entries`);
    return counts.join(", ");
  });
}

/** The pattern is tried on `genesis4/` and the name of each case. */
export async function checkGenesis(
  corpus: string,
  pattern: RegExp,
  tally: { passed: number; failed: number },
): Promise<void> {
  for (const name of [...Object.keys(CASES), "layout-sample"].filter((name) => pattern.test(`genesis4/${name}`))) {
    const folder = join(corpus, name.split(" ")[0]);
    const [verdict, text] = await (name in CASES ? physics(folder, name) : layout(folder)).then(
      (measured) => ["passed", measured] as const,
      (error: Error) => ["failed", error.message] as const,
    );
    tally[verdict]++;
    console.log(`${verdict === "passed" ? "ok  " : "FAIL"}  ${name.padEnd(34)}  ${text}`);
  }
}
