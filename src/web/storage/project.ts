/** An input with the user's edits. Its id is also its address, after the page's `#`. */
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { refuseNewer } from "../../formats/version.ts";
import type { Workspace } from "../workspace.ts";
import { type Edit, editsOf, sortOut, withEdits } from "./edits.ts";
import type { Kept } from "./store.ts";

export interface Project {
  readonly id: string;
  readonly original: Workspace;
  readonly workspace: Workspace;
  readonly stale: readonly Edit[];
}

/** Hashing all of a large field map would hold up the page. */
const HASHED_BYTES: number = 1 << 20;

/** The same files find their edits again, and others of the same name do not take their place. */
export function idOfOpened({ title, files }: Workspace): string {
  const hash = sha256.create().update(utf8ToBytes(title));
  for (const name of Object.keys(files).sort())
    hash.update(utf8ToBytes(`\0${name}\0${files[name].length}\0`)).update(files[name].subarray(0, HASHED_BYTES));
  return `opened/${bytesToHex(hash.digest()).slice(0, 12)}`;
}

export function restored(id: string, original: Workspace, kept: Kept | undefined): Project {
  refuseNewer("What this browser has stored of the input", kept?.formatVersion, 1);
  const { valid, stale } = sortOut(original, kept?.edits ?? []);
  const waiting = Object.values(sortOut(original, kept?.stale ?? [])).flat();
  const edited = withEdits(original, valid);
  const entry = kept && Object.hasOwn(edited.files, kept.entry) ? kept.entry : original.entry;
  return { id, original, workspace: { ...edited, entry }, stale: [...waiting, ...stale] };
}

export function keptOf({ original, workspace, stale }: Project): Kept {
  const { title, entry } = workspace;
  return { formatVersion: 1, title, entry, time: Date.now(), edits: editsOf(original, workspace), stale };
}
