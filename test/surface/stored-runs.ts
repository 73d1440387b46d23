/** The runs in `test/fixtures/runs-N`. Each folder has an input, the `unfinished` files of half a run, and `expected.json`. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const FIXTURES = "test/fixtures";

export function storedRuns() {
  return readdirSync(FIXTURES)
    .filter((name) => /^runs-\d+$/.test(name))
    .flatMap((version) => readdirSync(join(FIXTURES, version)).map((name) => `${version}/${name}`));
}

/** The results of a run that has ended, and its files, each with its columns if it is a CSV. */
export function outcomeOf({ ending, steps, time, beam, lost, stages, out }) {
  const columnsOf = (name) => (name.endsWith(".csv") ? readFileSync(join(out, name), "utf8").split("\n")[0] : "");
  const files = Object.fromEntries(readdirSync(out).map((name) => [name, columnsOf(name)]));
  return { ending, steps, time, beam, lost, stages, files };
}
