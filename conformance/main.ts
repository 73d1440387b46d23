/** Runs the corpora of IMPACT-T and Genesis, and prints the worst error of each case. An argument selects cases by a pattern. */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Case } from "./case.ts";
import { DEFECTS } from "./defects.ts";
import { DIFFERENCES } from "./differences.ts";
import { checkGenesis } from "./genesis/corpus.ts";
import { checkParticleFiles } from "./particles.ts";
import { PROOFS } from "./proofs.ts";
import { agreesStatistically } from "./statistical.ts";
import { checkStudies } from "./studies.ts";
import { type Check, DETERMINISTIC, LONG, reproduces } from "./verdict.ts";

const corpus = join(process.env.BEAMLET_REFERENCE ?? "../shared/reference", "impact-t");
const pattern = new RegExp(process.argv[2] ?? "");
const cases: { name: string; cls: string }[] = JSON.parse(readFileSync(join(corpus, "cases.json"), "utf8"));

const BY_CLASS: Record<string, Check> = { D: reproduces(DETERMINISTIC), R: reproduces(LONG), S: agreesStatistically };

const tally = { passed: 0, failed: 0 };

async function report(label: string, name: string, check: Check | undefined): Promise<void> {
  const [verdict, text] = await (
    check?.(new Case(join(corpus, name))) ?? Promise.reject(new Error("it has no check"))
  ).then(
    (measured) => ["passed", measured] as const,
    (error: Error) => ["failed", error.message] as const,
  );
  tally[verdict]++;
  console.log(`${verdict === "passed" ? "ok  " : "FAIL"}  ${label.padEnd(2)}  ${name.padEnd(30)}  ${text}`);
}

const chosen = cases.filter(({ name }) => pattern.test(name));
for (const { name, cls } of chosen)
  await report(name in DIFFERENCES ? `${cls}*` : cls, name, DIFFERENCES[name] ?? BY_CLASS[cls] ?? DEFECTS[name]);
console.log("* differs from IMPACT-T on purpose: see docs/differences.md");

if (process.env.IMPACT_T) {
  const program = resolve(process.env.IMPACT_T);
  console.log("\nProofs, with the real program");
  for (const { name } of chosen.filter(({ name }) => name in PROOFS)) {
    await report("", name, (subject) => PROOFS[name](subject, (edit) => subject.runPeer(program, edit)));
  }
}
console.log("\nDecks as studies");
tally.failed += (await checkStudies(corpus, pattern)).length;
if (process.argv[2] === undefined) {
  console.log("\nParticle files");
  tally.failed += await checkParticleFiles();
}
console.log("\nGenesis 4");
await checkGenesis(join(corpus, "..", "genesis4"), pattern, tally);
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
