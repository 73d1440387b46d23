import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** Starts the built command. `ended` gives its status and output. */
export function start(args, { cwd = undefined, program = "beamlet" } = {}) {
  const child = spawn(process.execPath, [resolve(`bin/${program}.js`), ...args], { cwd });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (output[name] += data));
  const ended = new Promise((done) => child.on("close", (status) => done({ status, ...output })));
  return { child, ended, output };
}

export function beamlet(...args) {
  return start(args).ended;
}

/** The content of every `fort.*` file. */
export function results(path) {
  const names = readdirSync(path).filter((name) => name.startsWith("fort."));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(path, name), "latin1")]));
}
