/** Keeps each paper's last results, and brings docs/validation.md up to date with them. */
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { writeAtomically } from "../../src/study/files/disk.ts";
import { COMPARISONS, load, SUBJECTS } from "../subjects.ts";
import { type Entry, firstStaleLine, page } from "./page.ts";
import type { Outcome } from "./processes.ts";

const ROOT: string = fileURLToPath(new URL("../..", import.meta.url));
const KEPT: string = join(ROOT, ".build", "validation");
const PAGE = "docs/validation.md";

export function keep({ name, checks }: Outcome): void {
  mkdirSync(KEPT, { recursive: true });
  if (checks) writeAtomically(join(KEPT, name), [serialize(checks)]);
  else rmSync(join(KEPT, name), { force: true });
}

async function entryOf(name: string): Promise<Entry> {
  return { name, about: (await load(name)).about, checks: deserialize(readFileSync(join(KEPT, name))) };
}

/** Returns whether the page is now up to date. In CI it is only compared. */
export async function publish(): Promise<boolean> {
  const missing = SUBJECTS.filter((name) => !existsSync(join(KEPT, name)));
  if (missing.length > 0) {
    console.error(`${PAGE} is left as it is: there are no results of ${missing.join(", ")}`);
    return false;
  }
  const papers = SUBJECTS.filter((name) => !COMPARISONS.includes(name)).sort();
  const fresh = page(await Promise.all(papers.map(entryOf)), await Promise.all(COMPARISONS.map(entryOf)));
  const path = join(ROOT, PAGE);
  const line = firstStaleLine(existsSync(path) ? readFileSync(path, "utf8") : "", fresh);
  if (line !== undefined && process.env.CI === "true") {
    const wanted = fresh.split("\n")[line - 1] ?? "";
    console.error(`${PAGE}:${line}: is stale. Run \`npm run validate\` and commit the page. It would read:\n${wanted}`);
    return false;
  }
  if (line !== undefined) writeAtomically(path, fresh);
  console.log(line === undefined ? `${PAGE} is up to date` : `Wrote ${PAGE}`);
  return true;
}
