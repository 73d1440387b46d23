/** Builds the kernels, the library, the command and the browser app. */
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { build } from "vite";
import { compiledKernels } from "./kernel-cache.ts";

mkdirSync("src/compute/generated", { recursive: true });
for (const [name, text] of Object.entries(await compiledKernels()))
  writeFileSync(`src/compute/generated/${name}`, text);

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });

// Bundled, the command starts some 50 ms sooner. Split, it loads what studies need only for a study.
buildSync({
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
});

await build();
