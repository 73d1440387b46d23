/** The syntax of a Genesis 4 lattice: statements `label: type = {…};`, in which letter case does not count. */
import { InputError, type Origin } from "../../errors.ts";
import { suggestion } from "../study/quantity.ts";
import { parseNumber, quote } from "../text/list-reader.ts";
import { entryOf, type Warn } from "./blocks.ts";
import { SEQUENCE_KEYS, type Sequences, sequenceOf } from "./sequences.ts";
import { Values } from "./values.ts";

/** The keys of each type, in the order in which they draw from a sequence. */
export const ELEMENT_KEYS = {
  undulator: "lambdau nwig aw kx ky ax ay gradx grady helical",
  drift: "l",
  quadrupole: "l k1 dx dy",
  corrector: "l cx cy",
  phaseshifter: "l phi",
  chicane: "l lb ld delay",
  marker: "dumpfield dumpbeam sort stop",
} as const;

export type ElementType = keyof typeof ELEMENT_KEYS;
export const ELEMENT_TYPES = Object.keys(ELEMENT_KEYS) as ElementType[];

interface Item {
  readonly text: string;
  readonly origin: Origin;
  /** In the file's text. */
  readonly offset: number;
}

export interface Statement {
  /** As it is written. */
  readonly name: string;
  readonly type: ElementType | "line" | "sequence";
  readonly origin: Origin;
  /** The offset after its `{`. */
  readonly inside: number;
  readonly items: readonly Item[];
}

export interface Definition {
  readonly name: string;
  readonly type: ElementType;
  readonly values: Values;
}

export interface Member {
  readonly label: string;
  readonly count: number;
  /** From the start of its line. */
  readonly at?: number;
  readonly origin: Origin;
}

/** All by their labels, in lower case. */
export interface LatticeFile {
  readonly elements: ReadonlyMap<string, Definition>;
  readonly lines: ReadonlyMap<string, readonly Member[]>;
  readonly sequences: Sequences;
}

/** Only four letters count. */
export function typeNamed<Type extends string>(word: string, types: readonly Type[]): Type | undefined {
  return types.find((type) => type.slice(0, 4) === word.slice(0, 4).toLowerCase());
}

export function readStatements(content: string, file: string): Map<string, Statement> {
  const text = content.replace(/(#|!|\/\/).*/g, (comment) => " ".repeat(comment.length));
  const types = [...ELEMENT_TYPES, "line", "sequence"] as const;
  const statements = new Map<string, Statement>();
  let [at, line] = [0, 1];
  /** Moves past the pattern, if it comes next. */
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    for (const end = at + (match?.[0].length ?? 0); at < end; at++) if (text[at] === "\n") line++;
    return match;
  };
  for (take(/[\s;]*/y); at < text.length; take(/[\s;]*/y)) {
    const origin = { file, line };
    const head = take(/([^\s:;={},]+)\s*:\s*(\w+)\s*=\s*\{/y);
    if (!head)
      throw new InputError(
        `expected label: type = {…}; found ${quote(text.slice(at).split("\n", 1)[0].trimEnd())}`,
        origin,
      );
    const [, name, word] = head;
    const type = typeNamed(word, types);
    if (!type) throw new InputError(`${name}: there is no type ${quote(word)}${suggestion(word, types)}`, origin);
    const inside = at;
    const items: Item[] = [];
    for (take(/[\s,]*/y); !take(/\}/y); take(/[\s,]*/y)) {
      const origin = { file, line };
      const item = take(/[^,{};:]+/y);
      if (!item) throw new InputError(`${name}: the { has no }`, { file, line: items[0]?.origin.line ?? line });
      items.push({ text: item[0].trim(), origin, offset: item.index });
    }
    const earlier = statements.get(name.toLowerCase());
    if (earlier) throw new InputError(`${name} is defined already, in line ${earlier.origin.line}`, origin);
    statements.set(name.toLowerCase(), { name, type, origin, inside, items });
  }
  return statements;
}

function memberOf({ text, origin }: Item): Member {
  const [, count = "1", label, place] = /^(?:(\d+)\s*\*\s*)?([^\s*@]+)(?:\s*@\s*(\S+))?$/.exec(text) ?? [];
  const at = place === undefined ? undefined : parseNumber(place);
  if (label === undefined || !((at ?? 0) >= 0))
    throw new InputError(`expected a label, as in CELL, 3*CELL or QF@1.2, found ${quote(text)}`, origin);
  return { label, count: Number(count), at, origin };
}

export function readLatticeFile(text: string, file: string, warn: Warn): LatticeFile {
  const statements = readStatements(text, file);
  /** With those that `ref` brings, unless the element has its own. */
  const entriesOf = (statement: Statement, chain: readonly Statement[] = []): ReturnType<typeof entryOf>[] => {
    const all = statement.items.map((item) => entryOf(item.text, item.origin));
    const [own, ref] = [all.filter(({ key }) => !/^ref$/i.test(key)), all.find(({ key }) => /^ref$/i.test(key))];
    if (!ref) return own;
    const parent = statements.get(ref.text.toLowerCase());
    if (parent?.type !== statement.type)
      throw new InputError(`${statement.name} ref: there is no ${statement.type} ${quote(ref.text)}`, ref.origin);
    if (chain.includes(parent) || chain.length > 100)
      throw new InputError(`${statement.name} ref: the references go round in a circle`, ref.origin);
    const given = own.map(({ key }) => key.toLowerCase());
    return [
      ...own,
      ...entriesOf(parent, [...chain, statement]).filter(({ key }) => !given.includes(key.toLowerCase())),
    ];
  };
  const elements = new Map<string, Definition>();
  const lines = new Map<string, Member[]>();
  const sequences: Sequences = new Map();
  for (const [label, statement] of statements) {
    const { name, type, origin, items } = statement;
    if (type === "line") {
      lines.set(label, items.map(memberOf));
      continue;
    }
    const block = { name, origin, entries: entriesOf(statement) };
    if (type !== "sequence") {
      elements.set(label, { name, type, values: new Values(block, name, ELEMENT_KEYS[type], warn, true) });
      continue;
    }
    const word = block.entries.find(({ key }) => /^type$/i.test(key))?.text ?? "";
    const kind = typeNamed(word, ["const", "polynom", "power", "random"]);
    if (!kind)
      throw new InputError(`${name} type: expected const, polynom, power or random, found ${quote(word)}`, origin);
    sequences.set(label, sequenceOf(kind, new Values(block, name, `type ${SEQUENCE_KEYS[kind]}`, warn, true)));
  }
  return { elements, lines, sequences };
}
