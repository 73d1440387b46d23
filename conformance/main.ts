/** Runs the IMPACT-T corpus, and prints the worst error of each case. An argument selects cases by a pattern. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Case } from "./case.ts";
import { agreesStatistically } from "./statistical.ts";
import { type Check, DETERMINISTIC, LONG, reproduces } from "./verdict.ts";

const corpus = join(process.env.BEAMLET_REFERENCE ?? "../shared/reference", "impact-t");
const pattern = new RegExp(process.argv[2] ?? "");
const cases: { name: string; cls: string }[] = JSON.parse(readFileSync(join(corpus, "cases.json"), "utf8"));

const BY_CLASS: Record<string, Check> = { D: reproduces(DETERMINISTIC), R: reproduces(LONG), S: agreesStatistically };

const tally = { passed: 0, failed: 0 };
for (const { name, cls } of cases.filter(({ name }) => pattern.test(name))) {
  const check = BY_CLASS[cls];
  if (!check) continue;
  const [verdict, text] = await check(new Case(join(corpus, name))).then(
    (measured) => ["passed", measured] as const,
    (error: Error) => ["failed", error.message] as const,
  );
  tally[verdict]++;
  console.log(`${verdict === "passed" ? "ok  " : "FAIL"}  ${cls}  ${name.padEnd(30)}  ${text}`);
}
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
