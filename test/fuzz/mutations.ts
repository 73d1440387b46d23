/** Seeded damage to bytes, tokens, lines and the keys of a study. */
import { parse, stringify } from "yaml";
import { isContainer, valueAt } from "../../src/formats/study/source.ts";
import { keysAt, unitAt } from "../../src/formats/study/validate.ts";

/** The same two numbers give the same choices. */
export function dice(seed, index) {
  let state = Math.imul(seed, 0x85ebca6b) ^ Math.imul(index + 1, 0xc2b2ae35);
  const below = (count) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * count);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

/** A count is small or past every limit, since one in between may rightly take long. None is spelled NaN, so that this word in a result is no echo. */
const NUMBERS =
  `0 0 -0 -1 -1 1 2 3 0.5 -1e9 1e9 2147483648 4294967297 9007199254740993 1e30 1e-30 1e155 1e-170 1e308 1e308
  -1e308 1e-308 5e-324 1e999 nan .nan -.inf Infinity 0x10 1,5 1d3`.split(/\s+/);
const WORDS = [
  ...`null true [] {} "" [[]] [0] " ' / , ; = : ( ) { } [ ] * & @ $ # ! - 1000000000*1 1000000000* __proto__ constructor
    toString &a *a &end &setup &column &data µ`.split(/\s+/),
  ...["", "\0", "\n", "&a [*a, *a]", "&a { <<: *a }", "{ toString: 1 }", '{"toString":1}'],
  ...["[", "{a: ", "(", "- ", "9", " ", "a", "2*", "1,"].map((piece) => piece.repeat(20_000)),
  `${"[".repeat(5000)}${"]".repeat(5000)}`,
  `[&a0 [0, 0], ${Array.from({ length: 40 }, (_, i) => `&a${i + 1} [*a${i}, *a${i}]`).join(", ")}]`,
];
const DOUBLES = [0, -1, 0.5, 1e9, 2 ** 53, 1e155, 1e308, -1e308, 5e-324, Number.NaN, Number.POSITIVE_INFINITY];
const INTEGERS = [0, 1, -1, 255, 65536, 1e9, 2 ** 31 - 1, -(2 ** 31)];

const NUMBER = /(?<![\w.])-?\d+\.?\d*(?:e[+-]?\d+)?/gi;
const NAME = /[a-z_][\w.]*/gi;
const TOKEN = /"[^"\n]*"|\[[^[\]]*\]|\{[^{}]*\}|[\w.+-]+|\S/g;

/** Half of the choices fall near the start, where the counts and headings are. */
function place(count, { below }) {
  return below(below(2) ? count : Math.min(count, 40));
}

function replaced(text, pattern, random, by) {
  const matches = [...text.matchAll(pattern)];
  if (matches.length === 0) return text + by([""]);
  const match = matches[place(matches.length, random)];
  return text.slice(0, match.index) + by(matches.map(([word]) => word)) + text.slice(match.index + match[0].length);
}

function withLines(text, random) {
  const lines = text.split("\n");
  const [at, other] = [place(lines.length, random), random.pick(lines)];
  return lines.toSpliced(at, random.below(3), ...random.pick([[], [other], [lines[at], lines[at]]])).join("\n");
}

function withBytes(text, random) {
  const at = random.below(random.below(2) ? text.length : Math.min(text.length, 400));
  const byte = String.fromCharCode(random.below(random.pick([128, 256])));
  return text.slice(0, at) + random.pick(["", byte, byte]) + text.slice(at + random.pick([0, 1, 1, 1, 8, text.length]));
}

const withNumber = (text, random) => replaced(text, NUMBER, random, () => random.pick(NUMBERS));
const withWord = (text, random) => replaced(text, TOKEN, random, () => random.pick(WORDS));
/** A name in the place of another makes lines, variables and macros refer to themselves. */
const withName = (text, random) => replaced(text, NAME, random, random.pick);
const TEXT = [withNumber, withNumber, withNumber, withNumber, withWord, withWord, withName, withLines, withBytes];

/** Sets a key that the schema knows, whether or not the sample has it. */
function withKey(text, random) {
  const holders = (value, path) =>
    isContainer(value) ? [path, ...Object.keys(value).flatMap((key) => holders(value[key], [...path, key]))] : [];
  const data = parse(text);
  const path = random.pick(holders(data, []).flatMap((at) => keysAt(data, at).map((key) => [...at, key])));
  const number = () => `${random.pick(NUMBERS)} ${unitAt(data, path) ?? ""}`.trim();
  const other = () => random.pick([true, {}, [number(), number()], [number(), number(), number()]]);
  valueAt(data, path.slice(0, -1))[path.at(-1)] = unitAt(data, path) === undefined ? other() : number();
  return stringify(data);
}

/** Overwrites what looks like a stored number. */
function withValue(text, random) {
  const bytes = Buffer.from(text, "latin1");
  const double = random.below(3) > 0;
  const looksRight = (at) =>
    double ? Math.abs(Math.log10(Math.abs(bytes.readDoubleLE(at)))) < 30 : bytes[at] && bytes.readUInt32LE(at) < 256;
  const places = Array.from({ length: Math.max(0, bytes.length - 7) }, (_, at) => at).filter(looksRight);
  if (places.length === 0) return text;
  if (double) bytes.writeDoubleLE(random.pick(DOUBLES), random.pick(places));
  else bytes.writeInt32LE(random.pick(INTEGERS), random.pick(places));
  return bytes.toString("latin1");
}

/** `content` has one character for each byte. */
export function mutated(content, name, random) {
  const binary = content.includes("\0");
  const kinds = binary ? [withValue, withValue, withValue, withBytes, random.pick(TEXT)] : TEXT;
  const first = name.endsWith(".yaml") && random.below(2) ? withKey : random.pick(kinds);
  const more = Array.from({ length: random.pick([0, 0, 0, 1, 2]) }, () => random.pick(kinds));
  return [first, ...more].reduce((text, mutate) => mutate(text, random), content);
}
