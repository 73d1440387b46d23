import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { beamlet } from "../support/command.ts";

const studies = readdirSync("examples", { recursive: true }).filter((name) => name.endsWith(".yaml"));

// The command is a bundle, in which modules load in another order than from source.
test.each(studies)("the built command finds nothing wrong with %s", async (name) => {
  const { status, stdout } = await beamlet("check", `examples/${name}`, "--json");
  expect([status, JSON.parse(stdout).warnings]).toEqual([0, []]);
});
