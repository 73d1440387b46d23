/** The built app, and its copy for a static host. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, RunError } from "../errors.ts";
import { writeAtomically, writing } from "../study/files/disk.ts";
import { mkdirSync } from "../study/host.ts";
import { APP_HEADERS } from "./ui-protocol.ts";

/** The files by their paths, with `/` between folders. */
export type App = ReadonlyMap<string, Buffer>;

export const PAGE = "index.html";

const HEADERS_FILE = "_headers";
const SIGNATURE = "# Written by beamlet ui. These headers let the app use threads.";

export function readApp(): App {
  const folder = fileURLToPath(new URL("../../dist/web", import.meta.url));
  if (!existsSync(join(folder, PAGE))) throw new RunError(`the app is not in ${folder}. Build it with: npm run build`);
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return new Map(files.map((name) => [name.replaceAll(sep, "/"), readFileSync(join(folder, name))]));
}

/** Returns the paths that it wrote. It overwrites only an earlier copy of the app. */
export function writeApp(app: App, out: string): string[] {
  const headers = Object.entries(APP_HEADERS).map(([name, value]) => `  ${name}: ${value}\n`);
  const files = [[HEADERS_FILE, Buffer.from(`${SIGNATURE}\n/*\n${headers.join("")}`)] as const, ...app];
  const marker = join(out, HEADERS_FILE);
  const isOurs = existsSync(marker) && statSync(marker).isFile() && readFileSync(marker, "utf8").startsWith(SIGNATURE);
  const taken = isOurs ? undefined : files.map(([name]) => join(out, name)).find(existsSync);
  if (taken)
    throw new InputError("this file exists, and is not overwritten. Choose another folder with --out", { file: taken });
  // The page comes last, so that it never names a file that is not there yet.
  files.sort(([a], [b]) => Number(a === PAGE) - Number(b === PAGE));
  return files.map(([name, content]) => {
    const path = join(out, name);
    writing(dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
    writeAtomically(path, [content]);
    return path;
  });
}
