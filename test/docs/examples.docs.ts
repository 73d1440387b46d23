/** Every example runs to its end. That `check` has nothing to say of the studies is in test/cli/examples.test.ts. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "./project.ts";

const { folder, shell } = project();

const RUN_ELSEWHERE = [
  "photoinjector/study.yaml", // the tutorial
  "photoinjector/ImpactT.in", // .ci/install-check
  ...["galaxy/main.ts", "vortex-ring/main.ts"], // test/poisson/examples.test.ts
  ...["fodo", "photoemission", "ring", "lhc-collision", "fel"].map((name) => `${name}/study.yaml`), // test/study/preview.test.ts
];

const SHORTER = {
  "flip-flop/study.yaml": "--set factory.turns=100",
  "space-charge-channel/study.yaml": "--set channel.turns=5",
  "infrared-fel/study.yaml": "--set undulator.periods=4 --set beam.length=12um --set beam.ends=3um",
  "start-to-end/study.yaml":
    "--set beam.particles=2000 --set refine.mesh=0.5 --set laser.gridPoints=81 --set laser.particles=128",
};

const examples = readdirSync(`${folder}/examples`, { recursive: true }).filter((name) => /\.(yaml|in|ts)$/.test(name));
const left = examples.filter((name) => !RUN_ELSEWHERE.includes(name));

test.each(left.filter((name) => !name.endsWith(".ts")))("%s runs to its end", async (name) => {
  const { status, stdout, stderr } = await shell(
    `beamlet run examples/${name} --json --threads 1 ${SHORTER[name] ?? ""}`,
  );
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).ending).toBe("end");
});

test.each(left.filter((name) => name.endsWith(".ts")))("%s prints numbers", async (name) => {
  const { status, stdout, stderr } = await shell(`tsx examples/${name}`);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/\d\.\d/);
  expect(stdout).not.toMatch(/\b(undefined|NaN)\b/);
});

test("the list of examples has them all", () => {
  const list = readFileSync("examples/README.md", "utf8");
  expect(examples.filter((name) => !list.includes(`](${name.split("/")[0]}/`))).toEqual([]);
});
