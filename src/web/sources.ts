/** Where files come from, besides the user's own drops: the bundled examples, and the folder of `beamlet ui PATH`. */
import { FILES_PATH, FOLDER_META, LISTING_PATH, type Listing } from "../cli/ui-protocol.ts";
import { EXAMPLES } from "../study/examples.ts";
import type { Workspace } from "./workspace.ts";

export interface ExampleSource {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  load(): Promise<Workspace>;
}

export type ServedFolder = Omit<Listing, "files"> & Pick<Workspace, "files">;

/** Browsers refuse a page that has thousands of requests open. */
const AT_ONCE = 16;

async function get(path: string, what: string): Promise<Response> {
  const response = await fetch(path).catch(() => undefined);
  if (response?.ok) return response;
  const isExplained = response?.headers.get("Content-Type")?.startsWith("text/plain");
  const cause = response && (isExplained ? (await response.text()).trim() : `the server answers ${response.status}`);
  throw new Error(`Cannot load ${what}: ${cause ?? "the server does not answer"}`);
}

export function examples(): ExampleSource[] {
  return EXAMPLES.map(({ id, title, description, files: [entry] }) => ({
    id,
    title,
    description,
    async load(): Promise<Workspace> {
      const texts: Record<string, string> = await (await get(`examples/${id}.json`, `the example "${title}"`)).json();
      const files = Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]);
      return { title, entry, files: Object.fromEntries(files) };
    },
  }));
}

async function servedFile(name: string): Promise<[string, Uint8Array]> {
  const response = await get(FILES_PATH + name.split("/").map(encodeURIComponent).join("/"), name);
  return [name, new Uint8Array(await response.arrayBuffer())];
}

/** The folder as it is now. Undefined on a static host, and if the command was given no path. */
export async function served(): Promise<ServedFolder | undefined> {
  if (!document.querySelector(`meta[name="${FOLDER_META}"]`)) return undefined;
  const listing: Listing = await (await get(LISTING_PATH, "the folder")).json();
  const files: [string, Uint8Array][] = [];
  for (let i = 0; i < listing.files.length; i += AT_ONCE)
    files.push(...(await Promise.all(listing.files.slice(i, i + AT_ONCE).map(servedFile))));
  return { ...listing, files: Object.fromEntries(files) };
}
