import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { launch, serveUi, visit } from "../support/browser.ts";

const MARKUP = "<b>Q</b>&amp;";
const folder = mkdtempSync(join(tmpdir(), "beamlet-editing-"));
let browser: Browser;
let server: Awaited<ReturnType<typeof serveUi>>;
let page: Page;
let complaints: string[];

beforeAll(async () => {
  // As an editor on Windows would save it.
  const study = readFileSync("examples/fodo/study.yaml", "utf8").replace("QF2", JSON.stringify(MARKUP));
  writeFileSync(join(folder, "study.yaml"), `\ufeff${study.replaceAll("\n", "\r\n")}`, "utf16le");
  [browser, server] = await Promise.all([launch(), serveUi(folder)]);
  ({ page, complaints } = await visit(browser, server.url));
}, 60_000);

afterEach(() => expect(complaints).toEqual([]));

afterAll(async () => {
  await browser?.close();
  server?.close();
  rmSync(folder, { recursive: true });
});

const soon = (read) => expect.poll(read, { timeout: 15_000 });
const text = () => page.locator(".cm-content").innerText();
const drawing = () => page.locator(".drawing .strip").innerHTML();
const message = () => page.locator(".line-with-error").evaluate((line) => getComputedStyle(line, "::after").content);
const editor = () => page.getByRole("textbox", { name: /^Text of/ });
const box = (name) => page.getByRole("textbox", { name, exact: true });
const slider = (name) => page.getByRole("slider", { name, exact: true });
const press = async (...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

test("an error is shown at its line, dims the drawing, and goes when it is mended", async () => {
  const [good, before] = [await drawing(), await text()];
  await page.locator(".cm-line", { hasText: "sigmaZ" }).click();
  await press("End", "Backspace", "Backspace", "k", "g");
  await soon(() => page.locator(".line-with-error").allInnerTexts()).toEqual(["  sigmaZ: 1 kg"]);
  expect(await message()).toContain("a unit that converts to m");
  expect(await drawing()).toBe(good);
  expect(await page.locator(".drawing svg").evaluate((svg) => getComputedStyle(svg).opacity)).not.toBe("1");

  // Tab leaves the editor for the list of problems, whose entry leads back to the line.
  await press("Control+Home", "Tab");
  expect(await page.locator(":focus").innerText()).toContain("study.yaml:13");
  await press("Enter", "End", "Backspace", "Backspace", "m", "m");
  await soon(() => page.locator(".line-with-error, .problems li, .beamline.outdated").count()).toBe(0);
  expect(await text()).toBe(before);
});

test("the form and the slider change the text and the drawing by keyboard, and undo takes it back", async () => {
  const [before, drawn] = [await text(), await drawing()];
  await page.getByRole("application").focus();
  await press("ArrowRight", "ArrowRight", "Tab", "Control+a", "2", "0", "Enter");
  await soon(text).toBe(before.replace("length: 10 cm", "length: 20 cm"));
  await soon(drawing).not.toBe(drawn);

  const [typed, reach] = [await drawing(), await slider("length").getAttribute("max")];
  await press("Tab", "ArrowRight", "ArrowRight", "ArrowRight");
  await soon(text).toContain("length: 20.3 cm");
  await soon(drawing).not.toBe(typed);
  expect(await slider("length").getAttribute("max")).toBe(reach);

  await press("Tab", "Tab", "ArrowLeft");
  await soon(text).toContain("  gradient: 3.99 T/m");
  expect(await page.locator(".element-form").innerText()).toContain("Changes the variable $gradient");

  await press("Escape");
  expect(await page.locator(".element-form").count()).toBe(0);

  await editor().focus();
  // Changes that follow each other quickly are undone together.
  await soon(() => press("Control+z").then(text)).toBe(before);
});

test("markup in a name stays text", async () => {
  await page.locator(".strip text", { hasText: MARKUP }).click();
  expect(await page.locator(".element-head b").innerText()).toBe(MARKUP);
  await box("length").fill("-1");
  await press("Enter");
  await soon(message).toContain(MARKUP);
  expect(await page.locator(".beamline, .editor").locator("b", { hasText: /^Q$/ }).count()).toBe(0);
});

test.each([
  ["impact-t", "GUN (cavity and solenoid)", "phase", "2.856e9 130 1"],
  ["genesis", "QF (quadrupole)", "dx", "k1 = 3.5, dx = 130}"],
])("the form changes a deck: %s", async (example, label, key, written) => {
  await page.goto(`${server.url}#example/${example}`);
  const [list, name] = [page.getByRole("combobox", { name: "Element" }), label.split(" ")[0]];
  await page.locator(".strip text", { hasText: name }).first().click();
  expect(await list.locator(":checked").innerText()).toBe(label);
  await list.selectOption("");
  await list.selectOption({ label });
  await page.getByRole("button", { name: /^\d+ more$/ }).click();
  await box(key).fill("130");
  await press("Enter");
  await soon(text).toContain(written);
});
