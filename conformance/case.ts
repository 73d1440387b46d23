/** One case of the corpus: a working folder, with IMPACT-T's results in `expected/`. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { world } from "../src/compute/mpi/world.ts";
import { onFirst } from "../src/compute/ranks.ts";
import { type RunSummary, run } from "../src/index.ts";
import { compareParticles, compareRows, compareStatistics, type Difference, kindOf } from "./compare.ts";
import { column, largest, readTable, type Table } from "./tables.ts";

/** The output of a run of either program, by Fortran unit. */
export type Results = ReadonlyMap<number, Table>;

export interface Outcome {
  readonly results: Results;
  readonly summary: RunSummary;
}

/** Changes the lines of a deck that are not comments, each given as its words, and may change the folder's other files. */
export type Edit = (lines: string[][], folder: string) => void;

export interface Errors {
  readonly statistics: Difference;
  readonly particles: Difference;
}

function readResults(folder: string): Results {
  const isText = (name: string): boolean => !readFileSync(join(folder, name)).subarray(0, 8).includes("BEAMLET");
  const names = readdirSync(folder).filter((name) => /^fort\.\d+$/.test(name) && isText(name));
  return new Map(names.map((name) => [Number(name.slice(5)), readTable(join(folder, name))]));
}

/** The corpus is of one process. The fewest and most particles of a rank must fit their total, which then stands for them. */
function asOfOneProcess(results: Results, ranks: number): Results {
  const loads = [28, 288].flatMap((unit) => results.get(unit) ?? []);
  for (const row of loads) {
    const [time, , fewest, most, total] = row;
    if (total < most + (ranks - 1) * fewest || total > fewest + (ranks - 1) * most)
      throw new Error(`at t = ${time}, ${ranks} ranks with ${fewest} to ${most} particles cannot have ${total}`);
    row.fill(total, 2);
  }
  return results;
}

/** The corpus keeps every k-th row of a long file, and the last. */
function thin(table: Table): Table {
  const stride = Math.ceil(table.length / 250);
  return table.filter((_, row) => row % stride === 0 || row === table.length - 1);
}

/** The largest rms of each coordinate in a run. */
export function rmsScales(results: Results): number[] {
  const places = [
    [24, 3],
    [24, 5],
    [25, 3],
    [25, 5],
    [26, 2],
    [26, 4],
  ];
  return places.map(([unit, index]) => largest(column(results.get(unit) ?? [], index)));
}

/** The worst errors over every file of `expected`. Slices and field samples count as statistics. */
export function compareResults(actual: Results, expected: Results, thinned: boolean = false): Errors {
  const worst = { statistics: { error: 0, where: "" }, particles: { error: 0, where: "" } };
  const rms = rmsScales(expected);
  for (const [unit, table] of expected) {
    const kind = kindOf(unit, table);
    const own = actual.get(unit);
    let difference: Difference = { error: Number.POSITIVE_INFINITY, where: "not written" };
    if (own && kind === "statistics")
      difference = compareStatistics(unit, own, table, rms, actual.get(28)?.[0][4] ?? 0);
    else if (own)
      difference =
        kind === "particles"
          ? compareParticles(own, table, thinned)
          : compareRows(kind === "samples" ? thin(own) : own, table);
    const group = kind === "particles" ? kind : "statistics";
    if (!(difference.error <= worst[group].error))
      worst[group] = { error: difference.error, where: `fort.${unit}, ${difference.where}` };
  }
  return worst;
}

export class Case {
  readonly name: string;
  readonly folder: string;

  constructor(folder: string) {
    this.name = basename(folder);
    this.folder = folder;
  }

  get expected(): Results {
    return readResults(join(this.folder, "expected"));
  }

  /** The numbers of one of its input files. */
  input(name: string): Table {
    return readTable(join(this.folder, name));
  }

  /** A file of `expected/` that is not a result, or nothing. */
  note(name: string): string {
    const path = join(this.folder, "expected", name);
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  }

  /** Another case of the same corpus. */
  sibling(name: string): Case {
    return new Case(join(this.folder, "..", name));
  }

  /** Lends `use` a writable copy of the inputs, with the deck edited. */
  async withCopy<Result>(edit: Edit | undefined, use: (folder: string) => Promise<Result> | Result): Promise<Result> {
    const copy = mkdtempSync(join(tmpdir(), "beamlet-case-"));
    try {
      for (const name of readdirSync(this.folder))
        if (name !== "expected") writeFileSync(join(copy, name), readFileSync(join(this.folder, name)));
      if (edit) {
        const deck = join(copy, "ImpactT.in");
        const kept = readFileSync(deck, "utf8")
          .split("\n")
          .filter((line) => /^\s*[^!\s]/.test(line));
        const lines = kept.map((line) => line.trim().split(/\s+/));
        edit(lines, copy);
        writeFileSync(deck, lines.map((words) => `${words.join(" ")}\n`).join(""));
      }
      return await use(copy);
    } finally {
      rmSync(copy, { recursive: true });
    }
  }

  /** The real program, on the same inputs. */
  runPeer(program: string, edit?: Edit): Promise<Results> {
    return this.withCopy(edit, (folder) => {
      execFileSync(program, { cwd: folder, stdio: "ignore" });
      return readResults(folder);
    });
  }

  /** Under a launcher, each rank reads a copy of its own, and all get what the first has found. */
  run(edit?: Edit): Promise<Outcome> {
    return this.withCopy(edit, async (folder) => {
      const out = join(folder, "out");
      const summary = await run(folder, { out, threads: 1 });
      const outcome = onFirst(await world(), () => ({ summary, results: readResults(out) }));
      return { ...outcome, results: asOfOneProcess(outcome.results, summary.ranks) };
    });
  }
}
