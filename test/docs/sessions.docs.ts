/** The `console` blocks of a page are typed in order, in one folder, and must print what they show. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PAGES } from "./pages.ts";
import { project } from "./project.ts";

const NUMBER = /\d+(?:\.\d+)?/g;
const PROGRESS = /^( *\d+ % |run \d+: ).*\n/gm;
const OF_THE_MACHINE = /(in|roughly) [\d.]+ \w+ on \d+ threads?(, and [\d.]+ \w+)?/g;

/** Words must be the same. Rounding depends on the threads, so a decimal may be off by one in its last place. */
function expectOutput(printed, shown) {
  const [found, expected] = [printed, shown].map((text) => text.replace(OF_THE_MACHINE, "").trimEnd());
  const quoted = expected.match(NUMBER) ?? [];
  let at = 0;
  const rounded = found.replace(NUMBER, (number) => {
    const figure = quoted[at++] ?? "";
    const decimals = figure.split(".")[1]?.length;
    return decimals && Math.abs(number - figure) < 1.5 * 10 ** -decimals ? figure : number;
  });
  expect(rounded).toBe(expected);
}

const sessions = PAGES.filter(({ blocks }) => blocks.some(({ language }) => language === "console"));

describe.each(sessions)("$path", ({ blocks }) => {
  const { folder, shell } = project();
  for (const { note, code } of blocks) if (note?.includes(".")) writeFileSync(join(folder, note), code);
  const steps = blocks
    .filter(({ language }) => language === "console")
    .flatMap(({ code }) => code.split(/^\$ /m).slice(1))
    .map((step) => step.split(/\n(.*)/s, 2));

  test.each(steps)("%s", async (command, shown) => {
    const { status, stdout, stderr } = await shell(command);
    expectOutput(stderr.replace(PROGRESS, "") + stdout, shown);
    expect(status).toBe(shown.startsWith("error:") ? 2 : 0);
  });
});
