/** Whether dropped files belong to the input that is open, and where in it. */
import { basename, dirname, join } from "pathe";
import type { Problem } from "../compute/protocol.ts";
import { textOf } from "../editor/file-text.ts";
import type { Workspace } from "../workspace.ts";

function wordsOf(text: string): string[] {
  return text.split(/[\s"'`=:;,(){}[\]]+/);
}

/** Whether an error of the input names one of them. Files that bring an input of the same name are a new input. */
export function areMissed(names: readonly string[], { entry }: Workspace, problems: readonly Problem[]): boolean {
  const offered = new Set(names.map((name) => basename(name)));
  const errors = problems.filter(({ severity }) => severity === "error");
  const named = errors.flatMap(({ file, message }) => wordsOf(`${file ?? ""} ${message}`));
  return !offered.has(basename(entry)) && named.some((word) => offered.has(basename(word).replace(/\.$/, "")));
}

/** Each file goes where the input looks for it, or else beside the input. */
export function withAdded(workspace: Workspace, files: Workspace["files"]): Workspace {
  const words = wordsOf(textOf(workspace.files[workspace.entry]) ?? "").filter((word) => !word.startsWith("/"));
  const placed = Object.entries(files).map(([name, content]) => {
    const named = words.find((word) => word === name) ?? words.find((word) => word.endsWith(`/${name}`));
    const path = join(dirname(workspace.entry), named ?? name);
    return [path.startsWith("../") ? name : path, content];
  });
  return { ...workspace, files: { ...workspace.files, ...Object.fromEntries(placed) } };
}
