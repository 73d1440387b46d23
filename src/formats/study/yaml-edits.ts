/** Finds and changes single values in the text of a study, and leaves all else as it was written. */
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, parseDocument, type YAMLMap } from "yaml";
import { InputError } from "../../errors.ts";
import { spliced } from "../text/editable.ts";
import type { Path } from "./source.ts";

export class StudyText {
  private readonly text: string;
  private readonly document: Document;

  constructor(text: string) {
    this.text = text;
    this.document = parseDocument(text, { merge: true });
  }

  /** The nodes on the way to a value of `node`, through merges and aliases. Empty if there is none. */
  private stepsTo(node: unknown, key: PropertyKey): Node[] {
    const resolved = (item: unknown): Node[] => [isAlias(item) ? item.resolve(this.document) : item].filter(isNode);
    if (isSeq(node)) return resolved(node.items[Number(key)]);
    if (!isMap(node)) return [];
    const entry = (name: string): unknown =>
      node.items.find(({ key }) => isScalar(key) && (key.source === name || String(key.value) === name))?.value;
    if (entry(String(key))) return resolved(entry(String(key)));
    const merged = resolved(entry("<<")).flatMap((item) => (isSeq(item) ? item.items.flatMap(resolved) : item));
    return merged.map((parent) => [parent, ...this.stepsTo(parent, key)]).find((steps) => steps.length > 1) ?? [];
  }

  private find(path: Path): { node?: Node; anchor?: string } {
    let node: Node | undefined = this.document.contents ?? undefined;
    let anchor: string | undefined;
    for (const key of path) {
      const steps = this.stepsTo(node, key);
      node = steps.at(-1);
      for (const step of steps) anchor = step.anchor ?? anchor;
    }
    return { node, anchor };
  }

  /** The anchor through which other places may share the value. */
  anchorOf(path: Path): string | undefined {
    return this.find(path).anchor;
  }

  /** Without the line ends that belong to a block. */
  private endOf(node: unknown): number {
    return this.text.slice(0, (node as Node).range?.[1]).trimEnd().length;
  }

  private withEntry(map: YAMLMap, entry: string): string {
    const { text } = this;
    const [first, last] = [map.items[0], map.items[map.items.length - 1]];
    const end = this.endOf(last.value ?? last.key);
    if (map.flow) return spliced(text, end, end, `, ${entry}`);
    const start = (first.key as Node).range?.[0] ?? 0;
    const indent = " ".repeat(start - text.lastIndexOf("\n", start) - 1);
    const lineEnd = `${text}\n`.indexOf("\n", end);
    return spliced(text, lineEnd, lineEnd, `\n${indent}${entry}`);
  }

  /** `yaml` is the value as it is to stand. It gets the quotes of the one that it replaces. */
  with(path: Path, yaml: string): string {
    const { text } = this;
    const { node } = this.find(path);
    if (!node?.range) {
      const holder = this.find(path.slice(0, -1)).node;
      if (!isMap(holder) || holder.items.length === 0) throw new InputError("write this value in the text");
      return this.withEntry(holder, `${String(path.at(-1))}: ${yaml}`);
    }
    const [from, to] = node.range;
    // A key with nothing after it.
    if (from === to)
      return spliced(text, from, to, `${text[from - 1] === " " ? "" : " "}${yaml}${text[to] === "#" ? " " : ""}`);
    const mark = /["']/.test(text[from]) && !/^[[{]|["']|^(true|false|\d)$/.test(yaml) ? text[from] : "";
    return spliced(text, from, this.endOf(node), mark + yaml + mark);
  }
}
