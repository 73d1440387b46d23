import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

export function launch(): Promise<Browser> {
  const onPath = (name: string) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const executablePath =
    process.env.BEAMLET_CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);
  if (!executablePath) throw new Error("install Chromium, or set BEAMLET_CHROMIUM to its path");
  const args = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath, args });
}

/** What `beamlet ui [PATH]` serves, on a free port. */
export async function serveUi(path?: string) {
  const args = ["bin/beamlet.js", "ui", ...(path ? [path] : []), "--port", "0", "--json"];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  for await (const data of child.stdout) {
    output += data;
    if (output.endsWith("\n}\n")) break;
  }
  const { url } = JSON.parse(output || "{}");
  if (!url) throw new Error(`beamlet ui did not start: ${output}`);
  return { url: url as string, close: () => void child.kill() };
}

/** A plain static host, under a sub-path. It sends no header but the type, unless it is given some. */
export async function serveStatic(folder = "dist/web", headers: Record<string, string> = {}) {
  const base = "/some/where/";
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://127.0.0.1");
    const path = join(folder, pathname.slice(base.length) || "index.html");
    if (!pathname.startsWith(base) || !existsSync(path) || !statSync(path).isFile()) response.writeHead(404).end();
    else response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "", ...headers }).end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`;
  return { url, close: () => server.close().closeAllConnections() };
}

/**
 * Opens `url` on a laptop's screen, with empty storage. `complaints` gathers console errors and warnings, uncaught
 * errors, failed answers and requests for anything outside `url`; `requests` has every address, the workers' too.
 */
export async function visit(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  const complaints: string[] = [];
  const requests: string[] = [];
  const home = new URL(".", url).href;
  context.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) complaints.push(message.text());
  });
  context.on("weberror", (error) => complaints.push(error.error().message));
  context.on("response", (response) => {
    if (response.status() >= 400) complaints.push(`${response.status()} for ${response.url()}`);
  });
  context.on("request", (request) => {
    if (/^(blob|data):/.test(request.url())) return;
    requests.push(request.url());
    if (!request.url().startsWith(home)) complaints.push(`outside request for ${request.url()}`);
  });
  const page = await context.newPage();
  await page.goto(url);
  return { page, complaints, requests, close: () => context.close() };
}
