/** Compiling the kernels takes most of a build, so its result is kept under a hash of all that decides it. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Another folder lets several checkouts share their results. */
const CACHE: string = process.env.BEAMLET_KERNEL_CACHE ?? ".build/kernels";

function inputsHash(): string {
  const kernels = readdirSync("kernels", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  const inputs = [
    ...kernels.sort().map((name) => join("kernels", name)),
    "tools/compile-kernels.ts",
    // It states the compiler's version and pins the optimizer's.
    "node_modules/assemblyscript/package.json",
  ];
  const contents = inputs.map((path) => [path, readFileSync(path, "utf8")]);
  return createHash("sha256").update(JSON.stringify(contents)).digest("hex");
}

/** The generated source files, by name. */
export async function compiledKernels(): Promise<Record<string, string>> {
  const file = join(CACHE, `${inputsHash()}.json`);
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8"));
  // Even loading the compiler takes long.
  const { compileKernels } = await import("./compile-kernels.ts");
  const sources = await compileKernels();
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(sources));
  renameSync(`${file}.${process.pid}`, file);
  return sources;
}
