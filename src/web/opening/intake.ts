/** Turns the files that a user offers into those of a workspace, and says which it leaves out. */
import { counted } from "../../cli/units.ts";
import type { Workspace } from "../workspace.ts";

export interface Offered {
  /** With the folder that was dropped, and `/` between folders. */
  readonly path: string;
  readonly size: number;
  read(): Promise<Uint8Array>;
}

export interface Intake {
  /** The one folder in which all the files lay. Their names are without it. */
  readonly folder?: string;
  readonly files: Workspace["files"];
  /** A sentence for each reason. */
  readonly leftOut: readonly string[];
}

export const MOST_BYTES = 200e6;
export const MOST_FILES = 2000;

const RESULT =
  /(^|\/)(results|beamlet-unfinished)\/|(^|\/)(fort\.\d+|(summary|charts)\.json|statistics\.csv|report\.html|[^/]*\.out\.h5)$/;

/** What version control, package managers and file browsers keep in a folder. */
export function isHousekeeping(name: string): boolean {
  return name.startsWith(".") || name === "node_modules" || name === "__MACOSX";
}

export function listed(names: readonly string[]): string {
  const rest = names.length > 4 ? ` and ${counted(names.length - 3, "other")}` : "";
  return (rest ? names.slice(0, 3) : names).join(", ") + rest;
}

function commonFolder(offered: readonly Offered[]): string | undefined {
  const first = offered.at(0)?.path.split("/")[0];
  return offered.every(({ path }) => path.startsWith(`${first}/`)) ? first : undefined;
}

/** Results count as such only within a folder: a file that is offered by itself is wanted. */
export async function takeIn(offered: readonly Offered[]): Promise<Intake> {
  const folder = commonFolder(offered);
  const [results, tooLarge, unreadable]: string[][] = [[], [], []];
  const files: [string, Uint8Array][] = [];
  let room = MOST_BYTES;
  for (const { path, size, read } of offered.toSorted((a, b) => a.size - b.size)) {
    const name = folder === undefined ? path : path.slice(folder.length + 1);
    if (name.split("/").some(isHousekeeping)) continue;
    if (path.includes("/") && RESULT.test(name)) results.push(name);
    else if (size > room) tooLarge.push(name);
    else {
      room -= size;
      await read().then(
        (content) => files.push([name, content]),
        () => unreadable.push(name),
      );
    }
  }
  const reasons: [string, string[]][] = [
    ["as results of an earlier run (drop one by itself to use it)", results],
    [`because the input may have ${MOST_BYTES / 1e6} MB in all`, tooLarge],
    ["as unreadable", unreadable],
  ];
  const leftOut = reasons.flatMap(([why, names]) =>
    names.length > 0 ? `Left out ${why}: ${listed(names.sort())}.` : [],
  );
  return { folder, files: Object.fromEntries(files), leftOut };
}
