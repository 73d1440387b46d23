/** The elements that a workspace defines, whatever its format, and which of them each part of the drawing shows. */
import { dirname, join } from "pathe";
import { InputError } from "../../errors.ts";
import { latticeElements, latticeNameOf } from "../../formats/genesis/editable.ts";
import { deckElements } from "../../formats/impact-t/editable.ts";
import { studyElements } from "../../formats/study/editable.ts";
import type { EditableElement } from "../../formats/text/editable.ts";
import { beamlineOf } from "../../report/deck-record.ts";
import type { DrawnElement } from "../../report/record.ts";
import type { Inspection } from "../compute/protocol.ts";
import { textOf } from "../editor/file-text.ts";
import type { Workspace } from "../workspace.ts";

export interface Definitions {
  readonly file: string;
  readonly elements: readonly EditableElement[];
  /** The id of the element behind each part of a drawing. */
  idsOf(drawing: readonly DrawnElement[]): string[];
}

function byName(drawing: readonly DrawnElement[]): string[] {
  return drawing.map(({ name }) => name);
}

function read({ entry, files }: Workspace, kind: Inspection["kind"]): Definitions | undefined {
  const text = kind === "particles" ? undefined : textOf(files[entry]);
  if (text === undefined) return undefined;
  if (kind === "study") return { file: entry, elements: studyElements(text, entry), idsOf: byName };
  if (kind === "impact-t") {
    const elements = deckElements(text, entry);
    // Lines need not have names, but they are drawn in their order.
    return { file: entry, elements, idsOf: () => elements.flatMap(({ id, line }) => beamlineOf([line]).map(() => id)) };
  }
  const named = join(dirname(entry), latticeNameOf(text, entry) ?? "");
  const file =
    named in files ? named : (Object.keys(files).find((name) => name.toLowerCase() === named.toLowerCase()) ?? "");
  const lattice = textOf(files[file]);
  return lattice === undefined ? undefined : { file, elements: latticeElements(lattice, file), idsOf: byName };
}

/** Nothing while the text cannot be read. The worker tells why. */
export function definitionsOf(workspace: Workspace, kind: Inspection["kind"]): Definitions | undefined {
  try {
    return read(workspace, kind);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
