import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, afterEach, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { launch, serveStatic, serveUi, visit } from "../support/browser.ts";

const folder = mkdtempSync(join(tmpdir(), "beamlet-app-"));
const [browser, server] = await Promise.all([launch(), serveUi()]);
afterAll(async () => {
  await browser.close();
  server.close();
  rmSync(folder, { recursive: true });
});

let visited: Awaited<ReturnType<typeof visit>>;
async function open(url = server.url) {
  visited = await visit(browser, url);
  visited.page.setDefaultTimeout(20_000);
  return visited.page;
}
afterEach(async () => {
  await visited.close();
  expect(visited.complaints).toEqual([]);
});

const example = (name) => readFileSync(join("examples", name), "utf8");
const DECK = example("photoinjector/ImpactT.in")
  .replace("1 50000 1", "1 500 1")
  .replace("32 32 32", "8 8 8")
  .replace("1.08 0 0 0", "0.08 0 0 0");
const FIELDS = { rfdata1: example("photoinjector/rfdata1"), rfdata2: example("photoinjector/rfdata2") };
const STUDY = example("fodo/study.yaml")
  .replace("  charge:", "  particles: 500\n  charge:")
  .replace("16, 16, 16", "8, 8, 8");

/** Returns the folder's path. */
function write(name, files) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name, file)), { recursive: true });
    writeFileSync(join(folder, name, file), text);
  }
  return join(folder, name);
}

/** Through the browser's own drag and drop, which alone gives folders. */
async function drop(page, ...files) {
  await page.locator(".app[aria-busy=false]").waitFor();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 400, data });
}

const button = (page, name) => page.getByRole("button", { name, exact: true });
const see = (page, text) => page.getByText(text).first().waitFor();
const input = (page) => page.locator(".cm-content");

async function runToEnd(page) {
  await page.keyboard.press("Control+Enter");
  await see(page, /^Finished in [\d.]+ s$/);
}

async function rewrite(page, text) {
  await input(page).focus();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

async function download(page, item) {
  await button(page, "Download").click();
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, item).click()]);
  return readFileSync(await file.path());
}

test("a deck dropped in nested folders runs as in Node.js, and its results and input come back", async () => {
  const deck = write("nested/gun", { "ImpactT.in": DECK, ...FIELDS, "fort.18": "stale" });
  const page = await open();
  await drop(page, dirname(deck));
  await see(page, /Left out as results.*gun\/fort\.18/);
  await see(page, "Ready to run");
  await runToEnd(page);
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(768);

  const results = unzipSync(await download(page, "All results (zip)"));
  const { beam, out } = JSON.parse(strFromU8(results["summary.json"])).results;
  expect(out).toBe(".");
  const expected = await run(deck, { out: join(folder, "out"), threads: 1 });
  for (const key of ["meanKineticEnergy", "sigmaX", "normEmitX"])
    expect(beam[key] / expected.beam[key]).toBeCloseTo(1, 6);
  expect(String(await download(page, "Report (HTML)"))).toBe(strFromU8(results["report.html"]));

  const zip = await download(page, "Input with your edits (zip)");
  expect(strFromU8(unzipSync(zip)["gun/ImpactT.in"])).toBe(DECK);
  await drop(page, join(write("zipped", { "input.zip": zip }), "input.zip"));
  await page.getByRole("heading", { name: "gun", exact: true }).waitFor();
  await see(page, "Ready to run");
});

test("a broken deck shows its error at its line, and the files that it lacks are added by a drop", async () => {
  const broken = DECK.replace("8 8 8", "8 eight 8");
  const path = write("broken", { "ImpactT.in": broken, ...FIELDS });
  const page = await open();
  await drop(page, join(path, "ImpactT.in"));
  expect(await page.locator(".line-with-error").textContent()).toBe("8 eight 8 1 0.02 0.02 10");
  await see(page, /^ImpactT\.in:9: .*eight/);

  await rewrite(page, DECK);
  await page.locator(".prospect").getByText("rfdata1").waitFor();
  for (const name of ["rfdata2", "rfdata1"]) {
    await drop(page, join(path, name));
    await see(page, `Added ${name}`);
  }
  await see(page, "Ready to run");
});

test("plots grow during a run over the run before, and it stops within a second", async () => {
  const page = await open();
  await drop(page, write("live", { "study.yaml": STUDY }));
  await see(page, "Ready to run");
  await runToEnd(page);
  const curves = () => page.locator(".plots > svg").first().locator("path, polyline").count();
  const alone = await curves();

  await rewrite(page, "stages: 3");
  await page.keyboard.press("Control+Enter");
  await see(page, "Not run");
  expect(Object.keys(unzipSync(await download(page, "All results (zip)")))).toContain("summary.json");

  await rewrite(page, STUDY.replace("5 ps", "0.01 ps"));
  await page.keyboard.press("Control+Enter");
  await button(page, "Clear the run before").waitFor();
  const drawn = await page.locator(".plots").innerHTML();
  await page.waitForFunction((before) => document.querySelector(".plots").innerHTML !== before, drawn);
  await see(page, /\d+ %, .* left/);

  const start = performance.now();
  await page.keyboard.press("Escape");
  await see(page, /^Stopped at \d+ %/);
  expect(performance.now() - start).toBeLessThan(1000);

  const overlaid = await curves();
  expect(overlaid).toBeGreaterThan(alone);
  await button(page, "Clear the run before").click();
  await expect.poll(curves).toBeLessThan(overlaid);
});

test("by keyboard alone, on a plain host: an example is edited and run, and a reload keeps the edit", async () => {
  const plain = await serveStatic();
  const page = await open(plain.url);
  const tabTo = async (target) => {
    await target.waitFor();
    for (let i = 0; i < 30 && !(await target.evaluate((it) => it === document.activeElement)); i++)
      await page.keyboard.press("Tab");
    expect(await target.evaluate((it) => it === document.activeElement)).toBe(true);
  };
  await tabTo(page.getByRole("link", { name: /^FODO cell/ }));
  await page.keyboard.press("Enter");
  await tabTo(button(page, "Why one?"));
  await page.keyboard.press("Enter");
  await see(page, "cross-origin isolation");
  await page.keyboard.press("Escape");
  await tabTo(input(page));
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(STUDY);
  await runToEnd(page);
  await page.keyboard.press("Escape");
  await tabTo(page.getByRole("tab", { name: "Envelopes" }));
  await page.keyboard.press("End");
  expect(await page.getByRole("row", { name: /^Particles/ }).textContent()).toBe("Particles500");

  await page.reload();
  await input(page).getByText("particles: 500").waitFor();
  await tabTo(button(page, "Back to the original"));
  await page.keyboard.press("Enter");
  await input(page).getByText("particles: 500").waitFor({ state: "detached" });
  await tabTo(button(page, "Undo"));
  await page.keyboard.press("Enter");
  await input(page).getByText("particles: 500").waitFor();
  plain.close();
});

test("a served folder opens with a choice of inputs, and edits do not hide a change on disk", async () => {
  const path = write("served", { "study.yaml": STUDY, "other.yaml": STUDY.replace("FODO cell\n", "Other\n") });
  const own = await serveUi(path);
  try {
    const page = await open(own.url);
    await rewrite(page, STUDY.replace("4 T/m", "5 T/m"));
    await see(page, "Ready to run");
    write("served", { "study.yaml": STUDY.replace("4 T/m", "6 T/m") });
    await page.reload();
    await see(page, "study.yaml changed since you edited it");
    expect(await input(page).textContent()).toContain("6 T/m");
    await button(page, "Use my version").click();
    await input(page).getByText("5 T/m").waitFor();
    await page.getByLabel("File to open").selectOption("other.yaml");
    await input(page).getByText("title: Other").waitFor();
  } finally {
    own.close();
  }
});

test("a particle file in HDF5 is shown and not run, and markup in its name stays text", async () => {
  const name = "<img src=x onerror=alert(1)>.h5";
  copyFileSync(resolve("test/fixtures/results-1/particles.h5"), join(folder, name));
  const page = await open();
  await drop(page, join(folder, name));
  await page.getByRole("img", { name: "Density in x and px" }).waitFor();
  expect(await page.getByRole("heading", { level: 1 }).textContent()).toBe(name);
  expect(await button(page, "Run").count()).toBe(0);
  expect(await page.locator("img").count()).toBe(0);
  await page.getByRole("link", { name: "Beamlet" }).click();
  await page.getByRole("link", { name }).waitFor();
  expect(await page.locator("img").count()).toBe(0);
});

test("a run too large is refused with its estimate; storage that fails is said, and the edit stays", async () => {
  const page = await open(`${server.url}#example/fodo`);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("the disk is full", "QuotaExceededError");
    };
  });
  await rewrite(page, STUDY.replace("particles: 500", "particles: 40000000"));
  await see(page, /could not store your work \(the disk is full\)/);
  await page
    .locator(".prospect")
    .getByText(/too large for a browser.* [\d.]+ GiB/)
    .waitFor();
  await button(page, "Run").click();
  await see(page, "Not run");

  await page.getByRole("link", { name: "Beamlet" }).click();
  await page.getByRole("link", { name: /^FODO cell edited/ }).click();
  await input(page).getByText("40000000").waitFor();
});

test("what a browser has stored in format 1 is listed, and opens with its edits", async () => {
  const page = await open();
  await page.locator(".app[aria-busy=false]").waitFor();
  await page.evaluate(
    async (text) => {
      const stored = JSON.parse(text, (_, it) => (it.utf8 === undefined ? it : new TextEncoder().encode(it.utf8)));
      const request = indexedDB.open("beamlet");
      await new Promise((resolve) => request.addEventListener("success", resolve));
      const transaction = request.result.transaction("inputs", "readwrite");
      for (const [key, value] of Object.entries(stored)) transaction.objectStore("inputs").put(value, key);
      await new Promise((resolve) => transaction.addEventListener("complete", resolve));
    },
    readFileSync("test/fixtures/browser-store-1.json", "utf8"),
  );
  await page.reload();
  await page.locator('a[href^="#opened/"]').click();
  await see(page, "# edited, 1 µm");
});

test("a mesh that no process could hold is refused in the browser's words", async () => {
  const page = await open();
  await drop(
    page,
    write("vast", { "study.yaml": STUDY.replace("8, 8, 8", "1024, 1024, 1024").replace("500", "5000") }),
  );
  await see(page, /too large for a browser: .*GiB.*The limit here is 2 GiB/);
});

test("a file of particles that wait at the cathode shows their numbers, and says why it has no plots", async () => {
  const rows = [0, 1e-3, -1e-3].map((x) => `${x} 0 0 0 0 ${x ? 0 : 800} ${x} -0.05 1 -1\n`);
  const page = await open();
  await drop(page, join(write("cathode", { "spot.astra": rows.join("") }), "spot.astra"));
  await see(page, "no particle is in flight");
  await see(page, /^1\.000 mm/);
});
