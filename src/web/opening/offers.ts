/** The files of a drop, of a file dialog, or of a zip among them. */
import { unzipSync } from "fflate";
import { MOST_FILES } from "../../cli/ui-protocol.ts";
import { InputError } from "../../errors.ts";
import { commonFolder, isHousekeeping, type Offered } from "./intake.ts";

function offer(file: File, path: string): Offered {
  return { path, size: file.size, read: async () => new Uint8Array(await file.arrayBuffer()) };
}

function refuseTooMany({ length }: readonly Offered[]): void {
  if (length > MOST_FILES) throw new InputError(`That is more than ${MOST_FILES} files. Open the folder of one input.`);
}

async function walk(entry: FileSystemEntry, found: Offered[]): Promise<void> {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const file = new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    const unreadable = (error: unknown): Offered => ({ path, size: 0, read: () => Promise.reject(error) });
    found.push(await file.then((content) => offer(content, path), unreadable));
    return refuseTooMany(found);
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A reader gives about a hundred entries a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return;
    for (const child of entries) if (!isHousekeeping(child.name)) await walk(child, found);
  }
}

/** An archive counts as a folder. Only the files that are taken get unpacked. */
async function unpacked(offered: Offered[]): Promise<Offered[]> {
  if (offered.length !== 1 || !/\.zip$/i.test(offered[0].path)) return offered;
  const [{ path, read }] = offered;
  const archive = await read();
  const found: Offered[] = [];
  try {
    unzipSync(archive, {
      filter({ name, originalSize: size }) {
        const read = async (): Promise<Uint8Array> =>
          unzipSync(archive, { filter: (file) => file.name === name })[name];
        if (!name.endsWith("/") && !name.split("/").some(isHousekeeping)) found.push({ path: name, size, read });
        return false;
      },
    });
  } catch {
    throw new InputError("is damaged, or no zip archive", { file: path });
  }
  refuseTooMany(found);
  if (commonFolder(found) !== undefined) return found;
  return found.map((file) => ({ ...file, path: `${path.slice(0, -4)}/${file.path}` }));
}

/** To be called within the event, after which the browser empties the transfer. */
export async function dropped(transfer: DataTransfer): Promise<Offered[]> {
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found: Offered[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await walk(entry, found);
    else if (file) found.push(offer(file, file.name));
  }
  refuseTooMany(found);
  return unpacked(found);
}

export async function chosen(files: readonly File[]): Promise<Offered[]> {
  const found = files
    .map((file) => offer(file, file.webkitRelativePath || file.name))
    .filter(({ path }) => !path.split("/").slice(1).some(isHousekeeping));
  refuseTooMany(found);
  return unpacked(found);
}

/** Shows the browser's dialog. Nothing follows if the user cancels it. */
export function choose(kind: "files" | "folder", onChosen: (offered: Promise<Offered[]>) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.webkitdirectory = kind === "folder";
  input.onchange = () => onChosen(chosen([...(input.files ?? [])]));
  input.click();
}
