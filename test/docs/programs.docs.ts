/** Every block of JavaScript or TypeScript runs against the built package, and agrees with its types. */
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { blocksIn } from "./pages.ts";
import { project } from "./project.ts";

const { folder, shell } = project();

/** For a block tagged `browser`: a file chooser that holds a deck, and a link. */
const PAGE = `
const { readFileSync: load } = await import("node:fs");
const from = ${JSON.stringify(resolve("test/fixtures/impact-t/drift"))};
const input = { files: ["ImpactT.in", "partcl.data"].map((name) => new File([load(from + "/" + name)], name)) };
const link = { href: "" };`;

/** The particle files that blocks read. */
const INPUTS = `
import { readParticles, writeParticles } from "beamlet/particles";
const bunch = await readParticles(${JSON.stringify(resolve("test/fixtures/impact-t/drift/partcl.data"))}, { charge: 1e-10 });
await writeParticles("gun.astra", bunch);
await writeParticles("slab.h5", { ...bunch, y: bunch.y.map(() => 0) });`;

const programs = blocksIn("js", "ts").map((block) => ({
  ...block,
  name: block.where.replace(/\W/g, "-"),
  source: block.note === "browser" ? `${PAGE.replaceAll("\n", "")}\n${block.code}` : block.code,
}));

async function execute(name, source) {
  writeFileSync(join(folder, `${name}.mjs`), transformSync(source, { loader: "ts" }).code);
  const { status, stdout, stderr } = await shell(`node ${name}.mjs`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).not.toMatch(/\b(undefined|NaN)\b/);
}

beforeAll(() => execute("inputs", INPUTS));

// A block that is tagged with a file's name is run by a command on its page.
test.each(programs.filter(({ note }) => !note?.includes(".")))("the program at $where", ({ name, source }) =>
  execute(name, source),
);

// Running would not show an option that is misspelt, and so ignored.
test("the programs agree with the types", async () => {
  const { compilerOptions } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
  for (const [language, strict] of Object.entries({ ts: true, js: false })) {
    const files = programs
      .filter((program) => program.language === language)
      .map(({ name, source }) => {
        writeFileSync(join(folder, `${name}.ts`), source);
        return `${name}.ts`;
      });
    const options = { ...compilerOptions, strict, typeRoots: [resolve("node_modules/@types")] };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions: options, files }));
    const checked = await shell(`node "${resolve("node_modules/typescript/bin/tsc")}" -p .`);
    expect.soft(checked).toEqual({ status: 0, stdout: "", stderr: "" });
  }
});
