import { spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { afterAll } from "vitest";

const RESULTS = /(^|\/)(results|fort\..*|beamlet-unfinished.*)$/;

/** A reader's folder, with the package installed and a copy of the examples. `shell` runs a line in it. */
export function project() {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-docs-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const bin = join(folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(resolve("."), join(folder, "node_modules/beamlet"));
  symlinkSync(resolve("bin/beamlet.js"), join(bin, "beamlet"));
  symlinkSync(resolve("node_modules/.bin/tsx"), join(bin, "tsx"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  cpSync("examples", join(folder, "examples"), { recursive: true, filter: (path) => !RESULTS.test(path) });

  const env = { ...process.env, NO_COLOR: "1", PATH: bin + delimiter + process.env.PATH };
  function shell(line) {
    const child = spawn("sh", ["-c", line], { cwd: folder, env });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    return new Promise((done) => child.on("close", (status) => done({ status, ...output })));
  }
  return { folder, shell };
}
