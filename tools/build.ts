/** Builds the kernels, then the package. */
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { compileKernels } from "./compile-kernels.ts";

mkdirSync("src/compute/generated", { recursive: true });
for (const [name, text] of Object.entries(await compileKernels())) writeFileSync(`src/compute/generated/${name}`, text);

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
