/** A user's edits, as the difference from the files that were opened. */
import type { Workspace } from "../workspace.ts";

export interface Edit {
  readonly name: string;
  readonly content: Uint8Array;
  /** What the file held before. Absent if it was added. */
  readonly base?: Uint8Array;
}

function same(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === b || (a !== undefined && a.length === b?.length && a.every((byte, i) => byte === b[i]));
}

function fileOf({ files }: Workspace, name: string): Uint8Array | undefined {
  return Object.hasOwn(files, name) ? files[name] : undefined;
}

export function editsOf(original: Workspace, edited: Workspace): Edit[] {
  return Object.entries(edited.files)
    .map(([name, content]) => ({ name, content, base: fileOf(original, name) }))
    .filter(({ content, base }) => !same(content, base));
}

export function withEdits(workspace: Workspace, edits: readonly Edit[]): Workspace {
  const files = Object.fromEntries(edits.map(({ name, content }) => [name, content]));
  return { ...workspace, files: { ...workspace.files, ...files } };
}

/** An edit is stale if its file has changed since. One that the file has taken over is neither. */
export function sortOut(original: Workspace, edits: readonly Edit[]): { valid: Edit[]; stale: Edit[] } {
  const open = edits.filter(({ name, content }) => !same(content, fileOf(original, name)));
  const valid = open.filter(({ name, base }) => same(base, fileOf(original, name)));
  return { valid, stale: open.filter((edit) => !valid.includes(edit)) };
}
