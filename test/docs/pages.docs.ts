import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { BLOCKS, PAGES } from "./pages.ts";

function linksOf({ path, prose }) {
  const targets = [...prose.replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
  return targets
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [file, anchor] = decodeURI(target).split("#");
      return { target, file: file ? join(dirname(path), file) : path, anchor };
    });
}

/** As GitHub makes them, with a number after a repeated one. */
function anchorsOf({ prose }) {
  const names = [...prose.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier ? `${name}-${earlier}` : name;
  });
}

const pageAt = (file) => PAGES.find(({ path }) => path === file);

test.each(PAGES)("the links of $path lead somewhere", (page) => {
  const leads = ({ file, anchor }) =>
    anchor ? pageAt(file) && anchorsOf(pageAt(file)).includes(anchor) : existsSync(file);
  expect(linksOf(page).flatMap((link) => (leads(link) ? [] : [link.target]))).toEqual([]);
});

test("the README links to every page, or to a page that does", () => {
  const linked = (page) => linksOf(page).flatMap(({ file }) => pageAt(file) ?? []);
  const listed = linked(pageAt("README.md"));
  const reached = new Set([pageAt("README.md"), ...listed, ...listed.flatMap(linked)]);
  expect(PAGES.filter((page) => !reached.has(page)).map(({ path }) => path)).toEqual([]);
});

test("every block has a language that is checked, or is text", () => {
  const known = ["js", "ts", "yaml", "sh", "console", "text"];
  expect(BLOCKS.filter(({ language }) => !known.includes(language)).map(({ where }) => where)).toEqual([]);
});
