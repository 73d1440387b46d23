/** Which files of a folder can be opened. */
import { InputError } from "../../errors.ts";
import { decodeParticles, PARTICLE_FORMATS } from "../../formats/particles/formats.ts";
import type { Workspace } from "../workspace.ts";
import { headOf, kindOf } from "./kinds.ts";

/** Among other files, these count as particles by their names alone. A CSV may as well be a field. */
function isNamedForParticles(name: string): boolean {
  if (/\.(csv|(out|fld|par)\.h5)$|(^|\/)field-[^/]*$/i.test(name)) return false;
  return /(^|\/)fort\.[45]0$/.test(name) || Object.values(PARTICLE_FORMATS).some(({ names }) => names.test(name));
}

async function holdsParticles(file: string, bytes: Uint8Array): Promise<boolean> {
  try {
    await decodeParticles(bytes, { file, warn: () => {} });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Lower is likelier. Undefined for a file that is something else. */
function rankOf(name: string, bytes: Uint8Array): number | undefined {
  const kind = kindOf(name, bytes);
  if (kind === "particles") return isNamedForParticles(name) ? 5 : undefined;
  if (kind === "genesis") return 3;
  if (kind === "impact-t") return /(^|\/)impactt\.in$/i.test(name) ? 2 : 4;
  if (/(^|\/)study\.\w+$/i.test(name)) return 0;
  if (/(^|[/.])(summary|charts)\.json$/.test(name)) return undefined;
  return /\bstages"?\s*:/.test(headOf(bytes)) ? 1 : undefined;
}

export async function entriesOf(files: Workspace["files"]): Promise<string[]> {
  const names = Object.keys(files)
    .filter((name) => !/(^|\/)(\.|__MACOSX\/)/.test(name))
    .sort();
  // A single file is opened whatever it is, so that its reader can say what is wrong with it.
  if (names.length === 1) return names;
  const ranked = names.flatMap((name) => {
    const rank = rankOf(name, files[name]);
    return rank === undefined ? [] : { name, rank, depth: name.split("/").length };
  });
  if (ranked.length > 0) return ranked.sort((a, b) => a.rank - b.rank || a.depth - b.depth).map(({ name }) => name);
  const found: string[] = [];
  for (const name of names) if (await holdsParticles(name, files[name])) found.push(name);
  return found;
}
