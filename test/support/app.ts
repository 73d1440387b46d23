/** What a user does in the browser app. */
import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import type { Locator, Page } from "playwright-core";

const button = (page: Page, name: string): Locator => page.getByRole("button", { name, exact: true });

/** Until the input is open and found right. */
export async function estimated(page: Page): Promise<void> {
  await page.getByText(/^Roughly /).waitFor();
}

export async function retype(page: Page, text: string): Promise<void> {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** The seconds from the click until the page shows the end, on the page's own clock. */
export function runToEnd(page: Page): Promise<number> {
  return button(page, "Run").evaluate(
    (run: HTMLElement) =>
      new Promise<number>((ended) => {
        const began = performance.now();
        new MutationObserver(() => {
          if (run.textContent === "Run") ended((performance.now() - began) / 1000);
        }).observe(run, { subtree: true, childList: true, characterData: true });
        run.click();
      }),
  );
}

export async function downloadResults(page: Page): Promise<Record<string, Uint8Array>> {
  await button(page, "Download").click();
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "All results (zip)").click()]);
  return unzipSync(readFileSync(await download.path()));
}

export const isHdf5 = (url: string): boolean => /\/hdf5_hl-[^/]+\.js$/.test(url);
