import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { readApp, writeApp } from "../../src/cli/ui-app.ts";
import { ServedFolder } from "../../src/cli/ui-folder.ts";
import { serve } from "../../src/cli/ui-server.ts";
import { EXAMPLES } from "../../src/study/examples.ts";
import { beamlet, start } from "../support/command.ts";

const scratch = fs.mkdtempSync(join(tmpdir(), "beamlet-ui-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

function folderOf(files) {
  const folder = fs.mkdtempSync(join(scratch, "folder-"));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Unlike `fetch`, this sends the path and the headers as they are. */
async function ask({ port }, path, headers = {}, method = "GET") {
  const [response] = await once(request({ host: "127.0.0.1", port, path, headers, method }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") };
}

const app = readApp();
const SECRET = "not for the page";
const ODD = "maps/é #1 100%?.csv";
fs.writeFileSync(join(scratch, "secret"), SECRET);

describe("a served folder", async () => {
  const root = folderOf({
    "study.yaml": "title: mine",
    [ODD]: "odd",
    empty: "",
    "index.html": "<script>alert(1)</script>",
    ".env": SECRET,
    ".git/config": SECRET,
    swapped: "plain",
  });
  const links = { inner: "study.yaml", outer: "../secret", up: "..", shy: ".git/config", loop: ".", broken: "none" };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(root, name));
  execFileSync("mkfifo", [join(root, "pipe")]);
  const server = await serve(app, new ServedFolder(root), 0);
  const listing = JSON.parse((await ask(server, "/folder.json")).body);
  afterAll(server.close);

  test("lists its plain files, and says why it leaves out the others", () => {
    expect(listing.files).toEqual(["empty", "index.html", "inner", ODD, "study.yaml", "swapped"]);
    expect(Object.fromEntries(listing.leftOut.map(({ name, reason }) => [name, reason]))).toEqual({
      broken: "no such file or directory",
      loop: "it is a link that leads in a circle",
      outer: "it is a link that leaves the folder",
      pipe: "it is a pipe, a socket or a device, and not a plain file",
      shy: "it is a link to a hidden file",
      up: "it is a link that leaves the folder",
    });
  });

  test("gives each file as it is, and never as a page", async () => {
    for (const name of listing.files) {
      const { body, headers } = await ask(server, `/folder/${encodeURIComponent(name)}`);
      expect(body).toBe(fs.readFileSync(join(root, name), "utf8"));
      expect(headers).toMatchObject({
        "content-type": "application/octet-stream",
        "content-disposition": "attachment",
        "content-security-policy": "default-src 'none'; sandbox",
        "x-content-type-options": "nosniff",
      });
    }
    const head = await ask(server, "/folder/study.yaml", {}, "HEAD");
    expect(head).toMatchObject({ status: 200, body: "", headers: { "content-length": "11" } });
  });

  test("gives nothing else, however the path is written", async () => {
    const steps = ["../", "..%2f", "%2e%2e/", "%252e%252e%252f", "..\\", "..%5c", "%c0%ae%c0%ae/", "....//", "up/"];
    const names = [".env", "%2eenv", ".git/config", "outer", "shy", "pipe", "maps", "", "%", "study.yaml%00"];
    const paths = [...steps.map((step) => `${step}secret`), ...names, `${scratch}/secret`, "../../package.json"];
    for (const path of [...paths.map((path) => `/folder/${path}`), "/../cli/main.js", "/assets/../../index.js"])
      expect([400, 404], path).toContain((await ask(server, path)).status);
  });

  test("does not follow a link that has taken the place of a listed file", async () => {
    fs.rmSync(join(root, "swapped"));
    fs.symlinkSync("../secret", join(root, "swapped"));
    expect((await ask(server, "/folder/swapped")).status).toBe(404);
  });

  test("is read-only", async () => {
    for (const method of ["PUT", "POST", "DELETE", "PATCH", "OPTIONS"])
      expect((await ask(server, "/folder/study.yaml", {}, method)).status).toBe(405);
  });

  test("answers only under its own name, and only to its own page", async () => {
    const { port } = server;
    const hosts = [`site.test:${port}`, `localhost.site.test:${port}`, `a@localhost:${port}`, "localhost"];
    const foreign = [
      ...hosts.map((host) => ({ host })),
      ...["http://site.test", "null", `http://127.0.0.1:${port + 1}`].map((origin) => ({ origin })),
      ...["cross-site", "same-site"].map((site) => ({ "sec-fetch-site": site, "sec-fetch-dest": "iframe" })),
    ];
    for (const headers of foreign)
      for (const path of ["/", "/folder.json", "/folder/study.yaml"])
        expect((await ask(server, path, headers)).status, JSON.stringify(headers)).toBe(403);
    const own = { host: `localhost:${port}`, origin: `http://localhost:${port}`, "sec-fetch-site": "same-origin" };
    expect((await ask(server, "/folder/study.yaml", own)).status).toBe(200);
    const link = { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" };
    expect((await ask(server, "/", link)).status).toBe(200);
    expect((await ask(server, "/folder/study.yaml", link)).status).toBe(403);
  });

  test("a port that is in use is refused", async () => {
    await expect(serve(app, undefined, server.port)).rejects.toThrow(/address already in use. Choose another/);
  });
});

test("earlier results are left out, unless they are opened or an input names them", () => {
  const results = ["fort.18", "summary.json", "report.html", "a.out.h5", "results/b.h5", "beamlet-unfinished/fort.24"];
  const named = ["results/first run.h5", "fort.50", "fort.1000", "a.par.h5"];
  const inputs = {
    "ImpactT.in": "0 0 1000 -3 0.5 /",
    "sase.in": "&importbeam\nfile=a.par.h5\n&end",
    "study.yaml": 'beam: { file: "results/first run.h5" }\nother: ./fort.50\nnone: ../results/x',
  };
  const root = folderOf({ ...inputs, ...Object.fromEntries([...results, ...named].map((name) => [name, ""])) });
  const expected = [...Object.keys(inputs), ...named].sort();
  expect(new ServedFolder(root).list().files.toSorted()).toEqual(expected);
  const opened = new ServedFolder(join(root, "fort.18")).list();
  expect([opened.entry, ...opened.files.toSorted()]).toEqual(["fort.18", ...[...expected, "fort.18"].sort()]);
});

test("a path that cannot be served is refused with the cause", () => {
  const root = folderOf({ ".hidden": "", large: "" });
  execFileSync("mkfifo", [join(root, "pipe")]);
  fs.symlinkSync("../secret", join(root, "outer"));
  const causes = { none: "no such file", pipe: "it is a pipe", outer: "it is a link that", ".hidden": "it is hidden" };
  for (const [name, cause] of Object.entries(causes))
    expect(() => new ServedFolder(join(root, name))).toThrow(`${join(root, name)}: cannot be served: ${cause}`);
  expect(() => new ServedFolder(folderOf({ [`${"a/".repeat(9)}b`]: "" })).list()).toThrow("more than 8 deep");
  const crowded = folderOf({ 0: "" });
  for (let i = 1; i <= 2000; i++) fs.linkSync(join(crowded, "0"), join(crowded, `${i}`));
  expect(() => new ServedFolder(crowded).list()).toThrow("more than 2000 files");
});

test("a folder that grows too large while it is served is refused in words", async () => {
  const root = folderOf({ large: "" });
  const server = await serve(app, new ServedFolder(root), 0);
  onTestFinished(server.close);
  fs.truncateSync(join(root, "large"), 201e6);
  expect(await ask(server, "/folder.json")).toMatchObject({ status: 409, body: expect.stringContaining("200 MB") });
});

test("the command serves an isolated page, and without a path none of the user's files", async () => {
  const { child, output } = start(["ui", "--port", "0", "--json"], { cwd: folderOf({ "study.yaml": SECRET }) });
  onTestFinished(() => child.kill());
  await once(child.stdout, "data");
  const server = JSON.parse(output.stdout);
  expect(server.url).toBe(`http://127.0.0.1:${server.port}/`);
  const { body, headers } = await ask(server, "/");
  expect(body).toBe(String(app.get("index.html")));
  expect(headers["cross-origin-opener-policy"]).toBe("same-origin");
  expect(headers["cross-origin-embedder-policy"]).toBe("require-corp");
  for (const path of ["/folder.json", "/folder/study.yaml", "/study.yaml"])
    expect((await ask(server, path)).status).toBe(404);
});

test("--out writes the app with its headers, and overwrites only an earlier copy", async () => {
  const out = join(scratch, "site", "beamlet");
  expect((await beamlet("ui", "--out", out)).status).toBe(0);
  for (const [name, content] of app) expect(fs.readFileSync(join(out, name)).equals(content), name).toBe(true);
  expect(fs.readFileSync(join(out, "_headers"), "utf8")).toContain("\n/*\n  Cross-Origin-Opener-Policy: same-origin\n");
  const newer = new Map([["index.html", Buffer.from("newer")]]);
  writeApp(newer, out);
  expect(fs.readFileSync(join(out, "index.html"), "utf8")).toBe("newer");
  const theirs = folderOf({ "index.html": "theirs" });
  expect(() => writeApp(newer, theirs)).toThrow("is not overwritten");
  expect(fs.readdirSync(theirs)).toEqual(["index.html"]);
});

test("the built app has relative paths, its policy, its examples and its licences", () => {
  const page = String(app.get("index.html"));
  expect(page).toMatch(/<head>\s*<meta http-equiv="Content-Security-Policy" content="default-src &#39;none/);
  expect(page).not.toMatch(/(src|href)="(\/|http)/);
  for (const { id, folder, files } of EXAMPLES)
    expect(Object.entries(JSON.parse(app.get(`examples/${id}.json`)))).toEqual(
      files.map((name) => [name, fs.readFileSync(join("examples", folder, name), "utf8")]),
    );
  for (const name of ["beamlet", "preact"])
    expect(String(app.get("licences.txt"))).toMatch(new RegExp(`^${name} \\d`, "m"));
});
