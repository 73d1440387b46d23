/** A workspace on the worker's disk, and what the library says of it in the workspace's own names. */
import { InputError, locate, RunError, type Warning } from "../../errors.ts";
import { removeFiles, writeFile } from "../../study/files/user-files.ts";
import type { Workspace } from "../workspace.ts";
import type { Problem } from "./protocol.ts";

const ROOT = "/workspace";

export interface Mounted {
  /** Of the entry. */
  readonly path: string;
  /** With the paths that the user knows. */
  named(warning: Warning): Warning;
  /** Rethrows what is a fault of the program. */
  problemOf(error: unknown): Problem;
}

/** Replaces the workspace before. The folder has the title for its name, because a deck's report is named after it. */
export async function mount({ title, entry, files }: Workspace): Promise<Mounted> {
  const folder = `${ROOT}/${title.replace(/[/\\]|^\.*$/g, "_")}`;
  await removeFiles(ROOT);
  for (const [name, bytes] of Object.entries(files)) await writeFile(`${folder}/${name}`, bytes);
  const placed = ({ file, line, message }: Omit<Warning, "code">): Omit<Warning, "code"> => {
    const name = file?.startsWith(`${folder}/`) ? file.slice(folder.length + 1) : undefined;
    const text = message.replaceAll(`${folder}/`, "").replaceAll(folder, title);
    if (name === undefined) return { message: text };
    return Object.hasOwn(files, name) ? { file: name, line, message: text } : { message: `${name}: ${text}` };
  };
  return {
    path: `${folder}/${entry}`,
    named: (warning) => ({ code: warning.code, ...placed(warning) }),
    problemOf(error: unknown): Problem {
      if (error instanceof RunError) return { severity: "error", ...placed({ message: error.message }) };
      if (!(error instanceof InputError)) throw error;
      const { file, line } = error;
      return { severity: "error", ...placed({ file, line, message: error.message.slice(locate(error, "").length) }) };
    },
  };
}
