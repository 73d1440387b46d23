/** The user's folder as `beamlet ui` serves it: plain files within it that are not hidden, and no needless results. */
import { closeSync, constants, fstatSync, openSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { InputError } from "../errors.ts";
import { reasonOf } from "../study/files/disk.ts";
import { INPUT_FILE, isResult, namesIn, RESULT_FILE } from "../study/files/earlier-results.ts";
import { type Listing, MOST_BYTES, MOST_FILES } from "./ui-protocol.ts";

const MOST_LEVELS = 8;
/** No study or deck is larger. */
const INPUT_BYTES = 1e6;

/** Why one name is not served. */
class Refusal extends Error {}

const causeOf = (error: unknown): string => (error instanceof Refusal ? error.message : reasonOf(error));

export class ServedFolder {
  private readonly label: string;
  private readonly root: string;
  private readonly entry?: string;
  private listed: ReadonlySet<string> = new Set();

  /** `path` is a folder, or a file to open with its folder. */
  constructor(path: string) {
    try {
      const isFolder = statSync(path).isDirectory();
      this.label = isFolder ? path : dirname(path);
      this.root = realpathSync(this.label);
      this.entry = isFolder ? undefined : basename(path);
      if (this.entry === undefined) readdirSync(this.root);
      else closeSync(this.openPlain(this.entry).descriptor);
    } catch (error) {
      throw new InputError(`cannot be served: ${causeOf(error)}`, { file: path });
    }
  }

  /** Reads the folder anew. Only what it lists can be opened afterwards. */
  list(): Listing {
    const sizes = new Map<string, number>();
    const leftOut: Listing["leftOut"][number][] = [];
    let entries = 0;
    let bytes = 0;
    const add = (name: string): void => {
      if (sizes.has(name)) return;
      const { descriptor, size } = this.openPlain(name);
      closeSync(descriptor);
      sizes.set(name, size);
      bytes += size;
      if (bytes > MOST_BYTES) this.refuse(`holds more than ${MOST_BYTES / 1e6} MB`);
    };
    const visit = (name: string, above: readonly string[]): void => {
      try {
        const real = this.locate(name);
        if (!statSync(real).isDirectory()) {
          add(name);
          return;
        }
        if (isResult(`${name}/`)) return;
        if (above.includes(real)) throw new Refusal("it is a link that leads in a circle");
        if (above.length > MOST_LEVELS) this.refuse(`has folders more than ${MOST_LEVELS} deep`);
        const children = readdirSync(real).filter((child) => !child.startsWith(".") && !RESULT_FILE.test(child));
        entries += children.length;
        if (entries > MOST_FILES) this.refuse(`holds more than ${MOST_FILES} files and folders`);
        for (const child of children.sort()) visit(posix.join(name, child), [...above, real]);
      } catch (error) {
        if (error instanceof InputError) throw error;
        leftOut.push({ name: name || ".", reason: causeOf(error) });
      }
    };
    if (this.entry !== undefined) visit(this.entry, []);
    visit("", []);
    for (const [name, size] of [...sizes])
      if (size <= INPUT_BYTES && (name === this.entry || INPUT_FILE.test(name)))
        for (const result of this.resultsNamedIn(name)) visit(result, []);
    this.listed = new Set(sizes.keys());
    return { title: basename(resolve(this.label)), entry: this.entry, files: [...sizes.keys()], leftOut };
  }

  /** The caller closes it. Checked again, since a link may have taken the file's place. */
  open(name: string): { descriptor: number; size: number } | undefined {
    try {
      return this.listed.has(name) ? this.openPlain(name) : undefined;
    } catch {
      return undefined;
    }
  }

  /** One run's result may be another's input. */
  private resultsNamedIn(input: string): string[] {
    const isFile = (name: string): boolean => {
      try {
        return statSync(this.locate(name)).isFile();
      } catch {
        return false;
      }
    };
    return namesIn(readFileSync(this.locate(input), "utf8"))
      .map((name) => posix.join(posix.dirname(input), name))
      .filter((name) => isResult(name) && !name.split("/").some((part) => part.startsWith(".")) && isFile(name));
  }

  /** The path with all links followed. */
  private locate(name: string): string {
    const real = realpathSync(join(this.root, name));
    const within = relative(this.root, real);
    const parts = within.split(sep);
    if (parts[0] === ".." || isAbsolute(within)) throw new Refusal("it is a link that leaves the folder");
    if (basename(name).startsWith(".")) throw new Refusal("it is hidden");
    if (parts.some((part) => part.startsWith("."))) throw new Refusal("it is a link to a hidden file");
    return real;
  }

  private openPlain(name: string): { descriptor: number; size: number } {
    const real = this.locate(name);
    const refusal = new Refusal("it is a pipe, a socket or a device, and not a plain file");
    if (!statSync(real).isFile()) throw refusal;
    // Should a pipe or a link take its place just now, this neither waits nor follows.
    const descriptor = openSync(real, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    const stats = fstatSync(descriptor);
    if (stats.isFile()) return { descriptor, size: stats.size };
    closeSync(descriptor);
    throw refusal;
  }

  private refuse(what: string): never {
    const advice = "Put the study or deck and its files in a folder of their own";
    throw new InputError(`this folder ${what}, which is too much for a browser. ${advice}`, { file: this.label });
  }
}
