/** The syntax of a Genesis 4 deck: blocks from `&name` to `&end`, with entries `key = value`. */
import { InputError, type Origin, type Warning } from "../../errors.ts";
import { quote } from "../text/list-reader.ts";

export interface Entry {
  readonly key: string;
  readonly text: string;
  readonly origin: Origin;
  /** Whether a comment follows, which Genesis takes for a part of the value. */
  readonly commented?: boolean;
}

export interface Block {
  /** In lower case. */
  readonly name: string;
  readonly origin: Origin;
  readonly entries: readonly Entry[];
}

export type Warn = (warning: Warning) => void;

/** A deck that lacks its `&setup` is known too, so that it can be told so. */
export function isGenesisText(text: string): boolean {
  return /^[ \t\x80-\xff]*&(setup|beam|track)\b/im.test(text);
}

/** `#` and `!` may be part of a file's name, so there they start a comment only after a blank. */
const COMMENT = /(?:^|[\s;])(?:#|!|\/\/)|(?<==\s*(?:[-+.\d][-+.\ded]*|true|false))[#!]/i;

export function readBlocks(text: string, file: string, warn: Warn): Block[] {
  const blocks: Block[] = [];
  let open: (Block & { entries: Entry[] }) | undefined;
  let strayed = false;
  for (const [index, whole] of text.split("\n").entries()) {
    const origin = { file, line: index + 1 };
    const comment = whole.search(COMMENT);
    const line = (comment < 0 ? whole : whole.slice(0, comment)).trim();
    if (!open && !line.startsWith("&")) {
      if (/^\w+\s*=/.test(line) && !strayed) {
        strayed = true;
        const message = `${quote(line)} is outside any block, so it is skipped, with all up to the next block`;
        warn({ code: "outside-block", ...origin, message });
      }
      continue;
    }
    const parts = line.split(/;|(?<=^&\w+)\s|\s(?=&end$)/i).map((part) => part.trim());
    for (const [i, part] of parts.entries()) {
      const name = /^&\s*(\S*)$/.exec(part)?.[1].toLowerCase();
      if (name === "end") open = undefined;
      else if (name !== undefined) {
        if (open)
          throw new InputError(`&${open.name} has no &end before the ${part} of line ${index + 1}`, open.origin);
        open = { name, origin, entries: [] };
        strayed = false;
        blocks.push(open);
      } else if (part !== "" && open) {
        open.entries.push({ ...entryOf(part, origin), commented: comment >= 0 && i === parts.length - 1 });
      }
    }
  }
  if (open) throw new InputError(`&${open.name} has no &end`, open.origin);
  return blocks;
}

export function entryOf(text: string, origin: Origin): Entry {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(`expected key = value, found ${quote(text)}`, origin);
  const value = text.slice(at + 1).trim();
  return { key: text.slice(0, at).trim(), text: value.replace(/^["'“‘](.*)["'”’]$/, "$1"), origin };
}
