/**
 * A worker that compiles `kernels/` and describes the result in TypeScript: signatures, struct layouts and constants. The type
 * checker then sees every call across the boundary, and no layout is written twice.
 */
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { type Class, ElementKind, type Parser, type Program, type Function as WasmFunction } from "assemblyscript";
import asc from "assemblyscript/asc";
import { invertLoops } from "./invert-loops.ts";

const FLAGS: string[] = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--use", "abort="],
  ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
  // Keeps function names, for profiles.
  "--debug",
];

/** Decorators on functions are not TypeScript, so the kernels spell them as comments that the linter can parse. */
function readKernel(name: string, folder: string): string | null {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
}

function signature(name: string, kernel: WasmFunction): string {
  const { parameterTypes, returnType } = kernel.signature;
  const parameters = parameterTypes.map((type, i) => {
    const struct = type.getClass();
    const scalar = type.toString() === "usize" ? "Pointer" : type.toString() === "bool" ? "boolean" : "number";
    return `${kernel.getParameterName(i)}: ${struct ? `StructPointer<"${struct.name}">` : scalar}`;
  });
  return `  ${name}(${parameters.join(", ")}): ${returnType.toString() === "void" ? "void" : "number"};`;
}

function layout(struct: Class): [name: string, layout: object] {
  const fields = [...(struct.members ?? [])].flatMap(([name, member]) => {
    if (member.kind !== ElementKind.PropertyPrototype) return [];
    const { instance } = member as unknown as { instance: { memoryOffset: number; type: { toString(): string } } };
    const type = instance.type.toString();
    return [[name, [["f64", "i32", "bool"].includes(type) ? type : "pointer", instance.memoryOffset]]];
  });
  return [struct.name, { size: struct.nextMemoryOffset, fields: Object.fromEntries(fields) }];
}

function describe(program: Program, module: WebAssembly.Module): string {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const own = [...program.instancesByName].filter(([path]) => path.startsWith("kernels/")).map(([, item]) => item);
  const kernels = own.filter((item) => item.kind === ElementKind.Function && item.name in exports);
  const structs = own.filter((item) => item.kind === ElementKind.Class);
  const layouts = JSON.stringify(Object.fromEntries((structs as Class[]).map(layout)));
  const constants = Object.entries(exports).filter(([, value]) => value instanceof WebAssembly.Global);
  return [
    'import type { Pointer, StructPointer } from "../struct.ts";',
    "export interface Kernels {",
    ...kernels.map((kernel) => signature(kernel.name, kernel as WasmFunction)),
    "}",
    // The same text is their type and their value. It is parsed several times sooner than a literal is built.
    `export const LAYOUTS: ${layouts} = JSON.parse('${layouts}');`,
    ...constants.map(([name, global]) => `export const ${name}: number = ${(global as WebAssembly.Global).value};`),
    "",
  ].join("\n");
}

/** The generated source files, by name. The `fused` build multiplies and adds in one step, and gives only its binary. */
async function compileKernels(fused: boolean): Promise<Record<string, string>> {
  const flags = [...FLAGS, "--enable", fused ? "simd,threads,relaxed-simd" : "simd,threads"];
  const result: { program?: Program; binary?: Uint8Array<ArrayBuffer> } = {};
  const transform = {
    afterParse({ sources }: Parser): void {
      for (const { normalizedPath, statements } of sources)
        if (normalizedPath.startsWith("kernels/")) statements.forEach(invertLoops);
    },
    afterInitialize(program: Program): void {
      result.program = program;
    },
  };
  const { error, stderr } = await asc.main(["kernels/index.ts", "--outFile", "kernels.wasm", ...flags], {
    transforms: [transform as never],
    readFile: readKernel,
    writeFile(_name: string, contents: Uint8Array | string): void {
      if (typeof contents !== "string") result.binary = new Uint8Array(contents);
    },
  });
  if (error || !result.program || !result.binary) throw new Error(`The kernels do not compile:\n${stderr}`);
  const binary = `export const WASM_BASE64: string = "${Buffer.from(result.binary).toString("base64")}";\n`;
  if (fused) return { "fused-binary.ts": binary };
  return { "kernels.ts": describe(result.program, new WebAssembly.Module(result.binary)), "binary.ts": binary };
}

parentPort?.postMessage(await compileKernels(workerData.fused));
