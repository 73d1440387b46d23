import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { build, createLogger, createServer } from "vite";
import { afterAll, expect, test } from "vitest";
import { launch, serveStatic, visit } from "../support/browser.ts";

const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
/** The least that docs/browser-library.md asks for. */
const POLICY = { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:" };
const DECK = "test/fixtures/impact-t/drift";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const deck = { "ImpactT.in": readFileSync(join(DECK, "ImpactT.in"), "utf8") };
for (const name of readdirSync(DECK).filter((name) => name.endsWith(".data")))
  deck[name] = readFileSync(join(DECK, name), "utf8");

const folder = mkdtempSync(join(tmpdir(), "beamlet-library-"));
const browser = await launch();
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Vite serves a linked package file by file, and bundles a copied one first. */
function project(install) {
  const root = join(folder, install);
  cpSync("test/browser/library-project", root, { recursive: true });
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  const link = (name, target) => {
    mkdirSync(dirname(join(root, "node_modules", name)), { recursive: true });
    symlinkSync(resolve(target), join(root, "node_modules", name), "junction");
  };
  if (install === "linked") link("beamlet", ".");
  else {
    for (const name of ["package.json", "dist"])
      cpSync(name, join(root, "node_modules/beamlet", name), { recursive: true });
    for (const name of Object.keys(manifest.dependencies)) link(name, join("node_modules", name));
  }
  const warnings = [];
  const note = (message) => warnings.push(message);
  const customLogger = { ...createLogger("silent"), warn: note, warnOnce: note, error: note };
  return { config: { root, configFile: false, logLevel: "warn", customLogger }, warnings };
}

const linked = project("linked");
const inNode = promisify(execFile)(
  process.execPath,
  [
    "--input-type=module",
    "--eval",
    `const result = await (await import("./work.js")).work(JSON.parse(process.argv[1]));
     console.log(JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));`,
    JSON.stringify(deck),
  ],
  { cwd: linked.config.root },
).then(({ stdout }) => JSON.parse(stdout));

async function expectAsInNode(url, threads) {
  const expected = await inNode;
  const { page, complaints, close } = await visit(browser, url);
  for (const place of ["page", "worker"]) {
    const found = await page.evaluate(([place, deck]) => globalThis.places[place](deck), [place, deck]);
    expect(found.threads).toEqual([threads, threads, threads]);
    expect(found.same).toEqual(expected.same);
    for (const [name, values] of Object.entries(expected.close)) {
      expect(found.close[name]).toHaveLength(values.length);
      for (const [i, value] of values.entries())
        expect(Math.abs(found.close[name][i] / value - 1), `${name} ${i} in the ${place}`).toBeLessThan(1e-10);
    }
  }
  expect(complaints).toEqual([]);
  await close();
}

test("the project uses every entry point, and its runs end as they should", async () => {
  const { same } = await inNode;
  expect(same.exports).toHaveLength(Object.keys(manifest.exports).length);
  expect(same.endings.map(([ending]) => ending === "interrupted")).toEqual([false, true, false, false]);
  expect(same.written[2]).toContain("fort.18");
  expect(same.refusal).toBe("deck: cannot be read: no such file or directory");
});

test("`vite build` warns of nothing but the size of HDF5", async () => {
  // The test's host serves under a sub-path.
  await build({ ...linked.config, base: "./" });
  expect(linked.warnings.filter((warning) => !warning.includes("Some chunks are larger"))).toEqual([]);
});

test.each([
  ["with isolation", 2, ISOLATION],
  ["without isolation", 1, {}],
])("built, %s: a page and a worker agree with Node.js, on %i threads", async (_, threads, headers) => {
  const host = await serveStatic(join(linked.config.root, "dist"), { ...POLICY, ...headers });
  try {
    await expectAsInNode(host.url, threads);
  } finally {
    host.close();
  }
});

test("under `vite dev`, a page and a worker agree with Node.js", async () => {
  const { config, warnings } = project("copied");
  const server = await createServer({ ...config, server: { host: "127.0.0.1", port: 0, headers: ISOLATION } });
  try {
    await server.listen();
    await expectAsInNode(server.resolvedUrls.local[0], 2);
    expect(warnings).toEqual([]);
  } finally {
    await server.close();
  }
});
