/**
 * `npm run validate -- [PAPER...]`: repeats the tests of the papers that the project implements. A run of all of them
 * writes docs/validation.md, and `--page` writes it from the last results of each.
 */
import { passes } from "./check.ts";
import { listing } from "./runner/figures.ts";
import { runAll } from "./runner/processes.ts";
import { keep, publish } from "./runner/publish.ts";
import { SUBJECTS } from "./subjects.ts";

/** Returns whether every check passed. */
async function validate(names: readonly string[]): Promise<boolean> {
  let passed = 0;
  const failures: string[] = [];
  await runAll(names, (outcome) => {
    const { name, checks, output, seconds } = outcome;
    console.log(`${name}\n${output}${checks ? listing(checks) : ""}  ${seconds.toFixed(1)} s`);
    keep(outcome);
    if (!checks) failures.push(name);
    for (const check of checks ?? []) {
      if (passes(check)) passed++;
      else failures.push(`${name}: ${check.name}`);
    }
  });
  for (const failure of failures) console.log(`FAIL  ${failure}`);
  console.log(`${passed} passed, ${failures.length} failed`);
  return failures.length === 0;
}

async function main(names: readonly string[]): Promise<number> {
  if (names.length === 1 && names[0] === "--page") return (await publish()) ? 0 : 1;
  const unknown = names.filter((name) => !SUBJECTS.includes(name));
  if (unknown.length > 0) {
    console.error(`unknown paper: ${unknown.join(", ")}\nknown papers:\n  ${SUBJECTS.toSorted().join("\n  ")}`);
    return 2;
  }
  if (names.length > 0) return (await validate(SUBJECTS.filter((name) => names.includes(name)))) ? 0 : 1;
  const passed = await validate(SUBJECTS);
  return (await publish()) && passed ? 0 : 1;
}

process.exitCode = await main(process.argv.slice(2));
