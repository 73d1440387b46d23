/** What every part of the reader shares: the folder, each file's parsed form, and the warnings so far. */
import { type Dealing, type Holder, WHOLE } from "../../beam/dealing.ts";
import type { Allocator } from "../../beam/particles.ts";
import type { Origin, Warning } from "../../errors.ts";
import { type Checkpoint, decodeCheckpoint } from "../checkpoint/checkpoint.ts";
import { findFile, type InputFolder } from "../files.ts";
import { decodeText } from "../text/decode.ts";
import { ListReader } from "../text/list-reader.ts";

/** How the particles of a deck are held. By default, whole and in plain arrays. */
export interface Loading extends Dealing {
  /** With an allocator of the engine's memory, a run takes the particles over and needs no copy of them. */
  readonly allocate?: Allocator;
  /** Gives one share of a checkpoint in the folder, without reading the others. */
  checkpoint?(name: string, holder: Holder): Checkpoint;
}

export class Context {
  readonly warnings: Warning[] = [];
  readonly loading: Loading;
  private readonly warned: Set<string> = new Set();
  private readonly folder: InputFolder;
  private readonly parsed: Map<unknown, Map<string, unknown>> = new Map();

  constructor(folder: InputFolder, loading: Loading = WHOLE) {
    this.loading = loading;
    this.folder = folder;
  }

  /** A line that makes several elements still gets each warning once. */
  warn(code: string, origin: Origin | undefined, message: string): void {
    const key = `${code} ${origin?.file} ${origin?.line} ${message}`;
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.warnings.push({ code, ...origin, message });
  }

  bytes(name: string, neededAt?: Origin): { bytes: Uint8Array; file: string } {
    const found = findFile(this.folder, name, neededAt);
    return { bytes: this.folder.read(found), file: this.folder.label(found) };
  }

  checkpoint(name: string, neededAt: Origin, holder: Holder): { checkpoint: Checkpoint; file: string } {
    const found = findFile(this.folder, name, neededAt);
    const file = this.folder.label(found);
    const checkpoint = this.loading.checkpoint?.(found, holder) ?? decodeCheckpoint(this.folder.read(found), file);
    return { checkpoint, file };
  }

  open(name: string, neededAt?: Origin): ListReader {
    const { bytes, file } = this.bytes(name, neededAt);
    return new ListReader(decodeText(bytes, file), file);
  }

  /** Parses a whole file, once for each way of reading it however many elements share it. */
  load<Content>(name: string, neededAt: Origin, parse: (reader: ListReader) => Content): Content {
    const parsed = this.parsed.get(parse) ?? new Map<string, unknown>();
    this.parsed.set(parse, parsed);
    if (!parsed.has(name)) {
      const reader = this.open(name, neededAt);
      parsed.set(name, parse(reader));
      this.noteUnread(reader);
    }
    return parsed.get(name) as Content;
  }

  /** Warns of numbers and lines that are left once a file has given all that was asked of it. */
  noteUnread(reader: ListReader): void {
    const { surplus } = reader;
    if (surplus)
      this.warn(
        "extra-values",
        surplus.origin,
        `${surplus.message}. As in IMPACT-T, the rest of such a line is not used`,
      );
    if (reader.next())
      this.warn("unread-lines", reader.origin, "this line and all after it are not used, as in IMPACT-T");
  }
}
