/** Converts decks of the corpus to studies, and holds each study's results against its deck's. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evaluate } from "../src/study/evaluate.ts";
import { convertDeck } from "../src/study/impact-t/convert.ts";
import { run } from "../src/study/run.ts";
import type { RunSummary } from "../src/study/summary.ts";

/** The particles pass through a file in other units, which changes their last bit. */
const TOLERANCE = 1e-6;

/** These do not run as decks either. */
const REFUSED = /^unit-(diag105|map-cyl-outside|missing-field-file|multipole-fringe|read-count-mismatch|type-110)$/;

function figures({ steps, time, beam, lost }: RunSummary): Record<string, number> {
  return { steps, time, ...beam, ...lost };
}

async function worstDifference(deck: string, folder: string): Promise<[name: string, error: number]> {
  const study = join(folder, "study.yaml");
  const expected = figures(await run(deck, { out: folder, threads: 1 }));
  await convertDeck(deck, study);
  const found = figures(await evaluate(study, {}, { threads: 1 }));
  return Object.entries(expected)
    .map(([name, value]): [string, number] => [
      name,
      found[name] === value ? 0 : Math.abs((found[name] ?? 0) / value - 1),
    ])
    .reduce((worst, next) => (next[1] > worst[1] ? next : worst));
}

/** Prints a line for each deck in the folder that matches, and returns the failures. */
export async function checkStudies(corpus: string, pattern: RegExp): Promise<string[]> {
  const failures: string[] = [];
  for (const name of readdirSync(corpus).filter(
    (entry) => /^(real|unit)-/.test(entry) && !REFUSED.test(entry) && pattern.test(entry),
  )) {
    const folder = mkdtempSync(join(tmpdir(), "beamlet-study-"));
    const [passed, text] = await worstDifference(join(corpus, name), folder).then(
      ([figure, error]) => [error <= TOLERANCE, `as a study: ${error.toExponential(1)} in ${figure}`] as const,
      (error: Error) => [false, `as a study: ${error.message}`] as const,
    );
    rmSync(folder, { recursive: true });
    console.log(`${passed ? "ok  " : "FAIL"}      ${name.padEnd(30)}  ${text}`);
    if (!passed) failures.push(`${name} ${text}`);
  }
  return failures;
}
