/** Builds the command for `src/cli/loader.cts`: chunks, so that a run loads only what it needs, each with its bytecode. */
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build, transformSync } from "esbuild";
import { licencesOf } from "./licences.ts";

const OUT = "dist/cli";
const NODE = { platform: "node", target: "node20" } as const;
/** As the loader looks for it. */
const BYTECODE: string = `.${process.version}-${process.platform}-${process.arch}.v8`;

/** What an import statement names, as the left side of an assignment. */
function pattern(names: string): string {
  return names.replace(/^\* as /, "").replaceAll(" as ", ": ");
}

/**
 * esbuild splits only ES modules, so each chunk is then made into the function that the loader calls. Its own conversion would
 * put a getter before every export, which nothing here assigns to again. Of a built-in module, the default export is the whole.
 */
function asFunction(chunk: string): string {
  const body = chunk
    .replace(/^import (".+");$/gm, "require($1);")
    .replace(/^import ([^";]+) from (".+");$/gm, (_, names, path) => `const ${pattern(names)} = require(${path});`)
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `return ${names.replace(/(\S+) as ([\w$]+)/g, "$2: $1")};`)
    .replace(/\bimport\("/g, 'importLater("')
    .replaceAll("import.meta.url", "ownUrl");
  const source = `(function (require, importLater, ownUrl) {"use strict";${body}\n})`;
  // Less text is quicker to load. The names stay, for stack traces.
  return transformSync(source, { ...NODE, minifyWhitespace: true, lineLimit: 120 }).code;
}

/** Of all its functions, which V8 would otherwise compile as they are first called. */
function bytecodeOf(source: string, path: string): Uint8Array {
  // A copy, because V8 would store a slice of a string with the whole: the path on this machine.
  const filename = Buffer.from(basename(path)).toString();
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  // The flags at this moment are noted, and must be those of a run.
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

export async function bundleCommand(): Promise<void> {
  const { outputFiles, metafile } = await build({
    ...NODE,
    entryPoints: ["src/cli/main.ts"],
    outdir: OUT,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    splitting: true,
    external: ["h5wasm"],
    format: "esm",
    metafile: true,
    write: false,
  });
  mkdirSync(OUT, { recursive: true });
  for (const { path, text } of outputFiles) {
    const source = asFunction(text);
    writeFileSync(path, source);
    writeFileSync(path + BYTECODE, bytecodeOf(source, path));
  }
  writeFileSync(join(OUT, "licences.txt"), licencesOf(".", Object.keys(metafile.inputs)));
  await build({ ...NODE, entryPoints: ["src/cli/loader.cts"], outfile: join(OUT, "loader.cjs") });
}
