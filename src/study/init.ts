/** Copies a study from the package's examples, with the files that it names. */
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.ts";
import { suggestion } from "../formats/study/quantity.ts";
import { readBytes, writeAtomically, writing } from "./disk.ts";

const FILES: ReadonlyMap<string, readonly string[]> = new Map([
  ["photoinjector", ["study.yaml", "gun.csv", "solenoid.csv"]],
  ["fodo", ["study.yaml"]],
  ["ring", ["study.yaml"]],
  ["collider", ["study.yaml"]],
  ["fel", ["study.yaml"]],
  ["start-to-end", ["study.yaml", "gun.csv", "solenoid.csv", "s-band.csv", "x-band.csv"]],
]);

/** Of the examples whose folder has another name than their template. */
const FOLDERS: Readonly<Record<string, string>> = { collider: "lhc-collision" };

export const TEMPLATES: readonly string[] = [...FILES.keys()];

/** Returns the paths that it wrote, the study's first. It overwrites nothing. */
export function init(template: string, out: string): string[] {
  const names = FILES.get(template);
  if (!names)
    throw new InputError(
      `the templates are ${TEMPLATES.join(", ")}, found "${template}"${suggestion(template, TEMPLATES)}`,
    );
  const taken = names.map((name) => join(out, name)).find(existsSync);
  if (taken)
    throw new InputError("this file exists, and is not overwritten. Choose another folder with --out", { file: taken });
  writing(out, () => mkdirSync(out, { recursive: true }));
  const folder = fileURLToPath(new URL(`../../examples/${FOLDERS[template] ?? template}`, import.meta.url));
  return names.map((name) => {
    writeAtomically(join(out, name), [readBytes(join(folder, name))]);
    return join(out, name);
  });
}
