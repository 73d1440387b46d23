import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

function numbersOf(example) {
  const output = execFileSync(process.execPath, ["--import", "tsx", `examples/${example}/main.ts`], {
    encoding: "utf8",
  });
  return output
    .trim()
    .split("\n")
    .map((line) => line.match(/-?\d+\.\d+/g)?.map(Number));
}

test("the galaxy has the potential and the rotation curve of its closed form", () => {
  const rows = numbersOf("galaxy").slice(1);
  expect(rows).toHaveLength(5);
  for (const [, potential, exactPotential, speed, exactSpeed] of rows) {
    expect(Math.abs(potential / exactPotential - 1)).toBeLessThan(0.02);
    expect(Math.abs(speed / exactSpeed - 1)).toBeLessThan(2e-3);
  }
});

test("the vortex ring moves as a thin ring does, to the order of its core's square", () => {
  const rows = numbersOf("vortex-ring");
  expect(rows).toHaveLength(2);
  for (const [computed, thin] of rows) expect(Math.abs(computed / thin - 1)).toBeLessThan(0.1 ** 2 * Math.log(10));
});
