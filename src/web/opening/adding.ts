/** Whether dropped files belong to the input that is open, and where in it. */
import { basename, dirname, join } from "pathe";
import { namesIn } from "../../study/files/earlier-results.ts";
import type { Problem } from "../compute/protocol.ts";
import { textOf } from "../editor/file-text.ts";
import type { Workspace } from "../workspace.ts";

function wordsOf(text: string): string[] {
  return text.split(/[\s"'`=:;,(){}[\]]+/);
}

/** IMPACT-T names these by their numbers. */
const FIELD_FILE = /^(rfdata\d+|1T\d+\.T7)$/i;

/** They do if an error names one, or if all are files that it uses. Those that bring an input of its name do not. */
export function belongTo({ entry, files }: Workspace, problems: readonly Problem[], paths: readonly string[]): boolean {
  const names = paths.map((path) => basename(path));
  if (names.includes(basename(entry))) return false;
  const errors = problems.filter(({ severity }) => severity === "error");
  const missed = errors.flatMap(({ file, message }) => wordsOf(`${file ?? ""} ${message}`));
  if (missed.some((word) => names.includes(basename(word).replace(/\.$/, "")))) return true;
  const used = new Set(namesIn(textOf(files[entry]) ?? "").map((word) => basename(word)));
  return names.every((name) => used.has(name) || FIELD_FILE.test(name));
}

/** Each file goes where the input looks for it, or else beside the input. */
export function withAdded(workspace: Workspace, files: Workspace["files"]): Workspace {
  const words = namesIn(textOf(workspace.files[workspace.entry]) ?? "").filter((word) => !word.startsWith("/"));
  const placed = Object.entries(files).map(([name, content]) => {
    const named = words.find((word) => word === name) ?? words.find((word) => word.endsWith(`/${name}`));
    const path = join(dirname(workspace.entry), named ?? name);
    return [path.startsWith("../") ? name : path, content];
  });
  return { ...workspace, files: { ...workspace.files, ...Object.fromEntries(placed) } };
}
