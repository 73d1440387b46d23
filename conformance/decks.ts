/** The cases of the IMPACT-T corpus, each with the check of its class. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Case } from "./case.ts";
import { DEFECTS } from "./defects.ts";
import { DIFFERENCES } from "./differences.ts";
import { agreesStatistically, endsAlike } from "./statistical.ts";
import { type Check, DETERMINISTIC, LONG, reproduces } from "./verdict.ts";

export const CORPUS: string = join(process.env.BEAMLET_REFERENCE ?? "../shared/reference", "impact-t");

export interface Trial {
  readonly label: string;
  readonly name: string;
  readonly check?: Check;
}

/** With `oneSeed`, a generated beam is held to IMPACT-T's final values only. */
export function trialsOf(pattern: RegExp, oneSeed: boolean = false): Trial[] {
  const byClass: Record<string, Check> = {
    D: reproduces(DETERMINISTIC),
    R: reproduces(LONG),
    S: oneSeed ? endsAlike : agreesStatistically,
  };
  const cases: { name: string; cls: string }[] = JSON.parse(readFileSync(join(CORPUS, "cases.json"), "utf8"));
  return cases
    .filter(({ name }) => pattern.test(name))
    .map(({ name, cls }) => ({
      label: name in DIFFERENCES ? `${cls}*` : cls,
      name,
      check: DIFFERENCES[name] ?? byClass[cls] ?? DEFECTS[name],
    }));
}

/** Whether it passed, and a line that says how. */
export async function judge({ label, name, check }: Trial): Promise<[passed: boolean, line: string]> {
  const [passed, text] = await (
    check?.(new Case(join(CORPUS, name))) ?? Promise.reject(new Error("it has no check"))
  ).then(
    (measured) => [true, measured] as const,
    (error: Error) => [false, error.message] as const,
  );
  return [passed, `${passed ? "ok  " : "FAIL"}  ${label.padEnd(2)}  ${name.padEnd(30)}  ${text}`];
}
