/** Every command line parses. Where its input is at hand, the names that it sets or varies are checked too. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { afterAll, expect, test, vi } from "vitest";
import { main } from "../../src/cli/main.ts";
import { check } from "../../src/index.ts";
import { beamlet } from "../support/command.ts";
import { blocksIn } from "./pages.ts";

const scratch = mkdtempSync(join(tmpdir(), "beamlet-docs-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** The lines of a block, without comments, with a loop's variable at its first value and a synopsis filled in. */
function linesOf({ language, code }) {
  const [, variable, first] = code.match(/^for (\w+) in (\S+)/m) ?? [];
  const lines = code.replaceAll("\\\n", " ").replaceAll(`$${variable}`, first).split("\n");
  return (language === "console" ? lines.filter((line) => line.startsWith("$ ")) : lines).map((line) =>
    line
      .replace(/(^| )#.*/, "")
      .replace(/\[(--[^\]]*)\]/g, "$1")
      .replace(/ N\b/g, " 1"),
  );
}

function argumentsOf(line) {
  const words = (line.match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
  const at = words.indexOf("beamlet");
  if (at < 0 || words[0] === "npm") return undefined;
  const end = words.findIndex((word, i) => i > at && /^(&&|[|>])/.test(word));
  return words.slice(at + 1, end < 0 ? undefined : end);
}

/** What the command line complains of, when no command does anything. */
async function complaintOf(args) {
  vi.spyOn(Command.prototype, "action").mockReturnThis();
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, "on").mockReturnThis();
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await main(args);
  const complaint = write.mock.calls.map(([text]) => text).join("");
  vi.restoreAllMocks();
  process.exitCode = 0;
  return complaint;
}

/** The values of `--set`, and the first of each `--vary`. */
function settingsOf(args) {
  const pairs = args.flatMap((text, at) => {
    if (args[at - 1] === "--set") return [text];
    return args[at - 1] === "--vary" ? [text.split(/[:,]/)[0]] : [];
  });
  return Object.fromEntries(pairs.map((pair) => pair.split("=")));
}

const blocks = blocksIn("sh", "console").map((block) => ({ ...block, lines: linesOf(block) }));

test.each(blocks.filter(({ lines }) => lines.some(argumentsOf)))("the commands at $where", async (block) => {
  const folder = mkdtempSync(join(scratch, "block-"));
  const find = (path) => [folder, ".", dirname(block.page)].map((base) => resolve(base, path)).find(existsSync);
  for (const args of block.lines.map(argumentsOf).filter(Boolean)) {
    expect(await complaintOf(args), args.join(" ")).toBe("");
    const [command, path, made] = args;
    if (command === "init") expect((await beamlet("init", path, "--out", folder)).stderr).toBe("");
    if (command === "convert" && find(path))
      expect((await beamlet("convert", find(path), join(folder, made))).stderr).toBe("");
    if (path?.startsWith("examples/")) expect(find(path), path).toBeDefined();
    const set = settingsOf(args);
    if (command !== "phase" && Object.keys(set).length > 0 && find(path)) await check(find(path), { set, threads: 1 });
  }
});

test("a wrong flag is noticed", async () => {
  expect(await complaintOf(argumentsOf("mpirun -np 2 beamlet run --resum"))).toMatch(/unknown option '--resum'/);
});

test("every script of npm that a block names exists", () => {
  const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));
  const named = blocks.flatMap(({ code }) => [...code.matchAll(/npm run (?:-s )?([\w:-]+)/g)].map(([, name]) => name));
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
});
