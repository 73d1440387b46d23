/** Copies a study from the package's examples, with the files that it names. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.ts";
import { suggestion } from "../formats/study/quantity.ts";
import { EXAMPLES } from "./examples.ts";
import { readBytes, writeTogether, writing } from "./files/disk.ts";
import { mkdirSync } from "./host.ts";

export const TEMPLATES: readonly string[] = ["photoinjector", "fodo", "ring", "collider", "fel", "start-to-end"];

/** Returns the paths that it wrote, the study's first. It overwrites nothing. */
export function init(template: string, out: string): string[] {
  const example = EXAMPLES.find(({ id }) => id === template);
  if (!example || !TEMPLATES.includes(template))
    throw new InputError(
      `the templates are ${TEMPLATES.join(", ")}, found "${template}"${suggestion(template, TEMPLATES)}`,
    );
  const taken = example.files.map((name) => join(out, name)).find(existsSync);
  if (taken)
    throw new InputError("this file exists, and is not overwritten. Choose another folder with --out", { file: taken });
  writing(out, () => mkdirSync(out, { recursive: true }));
  const folder = fileURLToPath(new URL(`../../examples/${example.folder}`, import.meta.url));
  writeTogether(example.files.map((name) => [join(out, name), [readBytes(join(folder, name))]]));
  return example.files.map((name) => join(out, name));
}
