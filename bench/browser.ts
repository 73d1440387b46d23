/** The browser app in Chromium: the photoinjector against the command on the same threads, and what the page loads. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import type { RunSummary } from "../src/study/summary.ts";
import { downloadResults, estimated, isHdf5, runToEnd } from "../test/support/app.ts";
import { launch, serveUi, visit } from "../test/support/browser.ts";
import { goal, median } from "./measure.ts";

const ROUNDS = 3;
const INPUTS = [
  ["study", "photoinjector", "examples/photoinjector/study.yaml"],
  ["deck", "impact-t", "examples/photoinjector/ImpactT.in"],
] as const;

/** The user waits from the click to the drawn result, or for the whole process. `seconds` is the run alone. */
interface Timing extends Pick<RunSummary, "seconds" | "threads"> {
  readonly wait: number;
}

/** A first visit: nothing is cached. `loaded` gathers what the page and its workers ask for. */
async function inChromium(browser: Browser, url: string, loaded: Set<string>): Promise<Timing> {
  const { page, complaints, requests, close } = await visit(browser, url);
  await estimated(page);
  const wait = await runToEnd(page);
  const { results } = JSON.parse(new TextDecoder().decode((await downloadResults(page))["summary.json"]));
  await close();
  if (complaints.length > 0) throw new Error(complaints.join("\n"));
  for (const request of requests) loaded.add(request);
  return { ...results, wait };
}

function inNode(path: string, threads: number): Timing {
  const out = mkdtempSync(join(tmpdir(), "beamlet-bench-"));
  try {
    const args = ["bin/beamlet.js", "run", path, "--out", out, "--threads", `${threads}`, "--json", "--quiet"];
    const began = performance.now();
    const summary = execFileSync(process.execPath, args, { encoding: "utf8" });
    return { ...JSON.parse(summary), wait: (performance.now() - began) / 1000 };
  } finally {
    rmSync(out, { recursive: true });
  }
}

async function gzippedBytes(urls: Iterable<string>): Promise<number> {
  let bytes = 0;
  for (const url of urls) bytes += gzipSync(await (await fetch(url)).arrayBuffer()).length;
  return bytes;
}

export async function browserApp(): Promise<string[][]> {
  const rows = [["The photoinjector in Chromium over Node.js", "value", "goal", ""]];
  const [browser, server] = await Promise.all([launch(), serveUi()]);
  const loaded = new Set<string>();
  try {
    for (const [name, id, path] of INPUTS) {
      const rounds: [Timing, Timing][] = [];
      while (rounds.length < ROUNDS) {
        const ours = await inChromium(browser, `${server.url}#example/${id}`, loaded);
        rounds.push([ours, inNode(path, ours.threads)]);
      }
      for (const [key, what] of [
        ["wait", "the user's wait"],
        ["seconds", "the run alone"],
      ] as const) {
        const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side][key])));
        const times = `${ours.toPrecision(3)} s over ${theirs.toPrecision(3)} s`;
        rows.push(goal(`${name}, ${rounds[0][0].threads} threads, ${what}: ${times}`, ours / theirs, "≤", 1.3));
      }
    }
    return [
      ...rows,
      goal(`MB with gzip of the ${loaded.size} files loaded for both`, (await gzippedBytes(loaded)) / 1e6, "≤", 1.5),
      goal("files of HDF5 among them", [...loaded].filter(isHdf5).length, "≤", 0),
    ];
  } finally {
    await browser.close();
    server.close();
  }
}
