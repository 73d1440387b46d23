/** Converts decks of the corpus to studies, and holds each study's results against its deck's. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evaluate } from "../src/study/evaluate.ts";
import { convertDeck } from "../src/study/impact-t/convert.ts";
import { run } from "../src/study/run.ts";
import type { RunSummary } from "../src/study/summary.ts";
import type { Verdict } from "./jobs.ts";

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

/** The decks in the folder that match, and that run. */
export function convertibleDecks(corpus: string, pattern: RegExp): string[] {
  return readdirSync(corpus).filter((name) => /^(real|unit)-/.test(name) && !REFUSED.test(name) && pattern.test(name));
}

export async function judgeAsStudy(corpus: string, name: string): Promise<Verdict> {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-study-"));
  const [passed, text] = await worstDifference(join(corpus, name), folder).then(
    ([figure, error]) => [error <= TOLERANCE, `${error.toExponential(1)} in ${figure}`] as const,
    (error: Error) => [false, error.message] as const,
  );
  rmSync(folder, { recursive: true });
  return [passed, `${passed ? "ok  " : "FAIL"}      ${name.padEnd(30)}  as a study: ${text}`];
}
