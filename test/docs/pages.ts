/** The pages of the manual, as prose and blocks of code. */
import { readdirSync, readFileSync } from "node:fs";

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;
const INDENTED = /(?<=\n\n)(?: {4}.*\n)+/g;

/** An indented block has no tag. It is YAML if it begins with a key, and otherwise commands or a formula. */
const tagOfIndented = (code) => (/^\w+:( [{[]|\n)/.test(code) ? "yaml" : "sh");

function readPage(path) {
  const blocks = [];
  // A block leaves its line ends behind, so that lines keep their numbers.
  const take = (whole, at, text, tag, code) => {
    const line = text.slice(0, at).split("\n").length;
    const [language, note] = tag.trim().split(/ +/);
    blocks.push({ page: path, line, where: `${path}:${line}`, language, note, code });
    return whole.replace(/[^\n]/g, "");
  };
  const prose = readFileSync(path, "utf8")
    .replace(FENCED, (whole, indent, tag, code, at, text) =>
      take(whole, at, text, tag, code.replace(new RegExp(`^${indent}`, "gm"), "")),
    )
    .replace(INDENTED, (whole, at, text) => {
      const code = whole.replace(/^ {4}/gm, "");
      return take(whole, at, text, tagOfIndented(code), code);
    });
  return { path, prose, blocks: blocks.sort((a, b) => a.line - b.line) };
}

const markdownIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`);

export const PAGES = ["README.md", ...markdownIn("docs"), ...markdownIn("examples")].map(readPage);
export const BLOCKS = PAGES.flatMap(({ blocks }) => blocks);

/** The blocks in these languages, but for those tagged as a `sketch`, which cannot run. */
export function blocksIn(...languages) {
  return BLOCKS.filter(({ language, note }) => languages.includes(language) && note !== "sketch");
}
