/** The built command: killed, started several times at once, and on disks that take nothing. */
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { npyFile } from "../../src/formats/npy/npy.ts";
import { run } from "../../src/index.ts";
import { beamlet, start } from "../support/command.ts";
import { folder } from "../support/decks.ts";
import { contents, differences, INPUTS, input, STACK_TRACE, unfinished } from "./inputs.ts";

const DELAYS = fc.sample(fc.nat(60), { seed: 12, numRuns: 2 });
const scanOf = (path, count) => ["scan", path, "--vary", `beam.x.beta=1:2:${count}`, "--threads", "1"];

async function killAfter(args, file, delay) {
  const { child, ended } = start(args);
  while (!existsSync(file()) && child.exitCode === null) await sleep(2);
  await sleep(delay);
  child.kill("SIGKILL");
  expect((await ended).stderr).not.toMatch(/error/);
}

test.each(Object.keys(INPUTS))("%s that is killed at random moments resumes to the same bits", async (kind) => {
  const [path, out, clean] = [input(kind, 1, 30), folder(), folder()];
  const args = ["run", path, "--out", out, "--resume", "--threads", "1", "--checkpoint-interval", "0"];
  for (const delay of DELAYS) await killAfter(args, () => unfinished(out, "checkpoint"), delay);
  await run(path, { out, threads: 1, resume: true });
  await run(path, { out: clean, threads: 1 });
  expect(differences(contents(out), contents(clean))).toEqual([]);
  expect(readdirSync(out).sort()).toEqual(readdirSync(clean).sort());
});

test("a killed scan keeps its runs, and leaves nothing in the way", async () => {
  const out = folder();
  const [args, journal] = [[...scanOf(input("a study"), 12), "--out", out, "--resume"], join(out, "trials.json")];
  await killAfter(args, () => journal, DELAYS[0]);
  const kept = JSON.parse(readFileSync(journal, "utf8")).trials;
  const { status, stdout, stderr } = await beamlet(...args, "--json");
  expect({ status, runs: stderr.match(/^run /gm)?.length ?? 0 }).toEqual({ status: 0, runs: 12 - kept.length });
  expect(JSON.parse(stdout).trials).toEqual(expect.arrayContaining(kept));
  expect(readdirSync(out).sort()).toEqual(["report.html", "trials.csv", "trials.json"]);
});

test("of runs and scans that start at once in one folder, exactly one goes on", async () => {
  const [path, out] = [input("a study", 1, 1e5), folder()];
  const running = ["run", path, "--threads", "1"];
  const jobs = [running, scanOf(path, 9), running, scanOf(path, 9)].map((args) => start([...args, "--out", out]));
  onTestFinished(() => Promise.all(jobs.map(({ child, ended }) => child.kill("SIGKILL") && ended)));
  const gone = () => jobs.filter(({ child }) => child.exitCode !== null);
  while (gone().length < 3) await sleep(10);
  for (const { ended } of gone())
    expect(await ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/another run or scan \(process/) });
  expect(readdirSync(unfinished(out)).filter((name) => name.startsWith("lock-"))).toHaveLength(1);
});

const MAY_MOUNT = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;

/** Runs the command with a small disk of its own as `$D`. Gives the disk's files, with checksums, before and after. */
function onSmallDisk(prepare, args, redirection = "") {
  const list = 'find "$D" -type f -exec cksum {} + | sort; echo ---';
  const script = `mount -t tmpfs -o size=256k none "$D" && ${prepare}; ${list}; "$@" ${redirection}; echo $?; echo ---; ${list}`;
  const D = folder();
  const command = [process.execPath, resolve("bin/beamlet.js"), ...args.map((arg) => arg.replace("$D", D))];
  const child = spawn("unshare", ["-rm", "sh", "-c", script, "sh", ...command], { env: { ...process.env, D } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (output[name] += data));
  return new Promise((done) =>
    child.on("close", () => {
      const [before, status, after] = output.stdout.split("---\n");
      done({ before, after, status: Number(status.trim().split("\n").at(-1)), stderr: output.stderr });
    }),
  );
}

function array(shape) {
  const values = Float64Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => 1e-3 * Math.sin(i * i));
  return join(folder({ "a.npy": Buffer.concat([...npyFile({ shape, parts: [values] })]) }), "a.npy");
}

async function finished() {
  const out = folder();
  await run(input("a study"), { out, threads: 1 });
  return out;
}

const EARLIER = 'for name in a.npy a.html a.in a.txt rfdata1; do echo earlier > "$D/$name"; done';
const FILL = 'cat /dev/zero > "$D/filler" 2> /dev/null';
const CHICANE = "--kinetic-energy 1e8 --angle 5 --length 0.2 --drift 1 --gap 0.01".split(" ");
const COMMANDS = {
  scan: () => [...scanOf(input("a study"), 2), "--out", "$D"],
  "convert of a deck": () => ["convert", input("an IMPACT-T deck"), "$D/study.yaml"],
  "convert of particles": async () => ["convert", join(await finished(), "particles.h5"), "$D/a.h5"],
  poisson: () => ["poisson", array([8, 8, 8]), "--spacing", "1", "--out", "$D/a.npy"],
  field: () => ["field", array([30, 4]), "--method", "direct", "--out", "$D/a.npy"],
  report: async () => ["report", await finished(), "--out", "$D/a.html"],
  phase: () => ["phase", "examples/photoinjector", "--design", "--out", "$D/a.in"],
  fieldmap: () => ["fieldmap", "chicane", "--id", "1", ...CHICANE, "--out", "$D"],
  init: () => ["init", "start-to-end", "--out", "$D"],
  ui: () => ["ui", "--out", "$D/app"],
  run: () => ["run", input("a Genesis deck"), "--out", "$D"],
};

function expectHarmless({ before, after, status, stderr }, cause) {
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect([1, 2]).toContain(status);
  const isStaged = (line) => line.includes("beamlet-unfinished");
  expect(after.split("\n").filter((line) => !isStaged(line))).toEqual(before.split("\n"));
}

describe.skipIf(!MAY_MOUNT)("on a disk of its own", () => {
  test.each(Object.keys(COMMANDS))("%s says that the disk is full, and harms no file", async (name) => {
    expectHarmless(await onSmallDisk(`${EARLIER}; ${FILL}`, await COMMANDS[name]()), /^error: .*no space left/m);
  });

  test.each(["run", "scan", "poisson", "init"])("%s says that the disk is read-only", async (name) => {
    const ended = await onSmallDisk(`${EARLIER}; mount -o remount,ro,bind "$D"`, await COMMANDS[name]());
    expectHarmless(ended, /^error: .*read-only file system/m);
  });

  test("an HDF5 file stays whole if a dataset that is added does not fit", async () => {
    const copy = `cp "${join(await finished(), "particles.h5")}" "$D/a.h5"`;
    const args = ["poisson", array([32, 32, 32]), "--spacing", "1", "--out", "$D/a.h5:/phi"];
    expectHarmless(await onSmallDisk(copy, args), /^error: .*no space left/im);
  });

  test("a result that does not fit on standard output fails the command", async () => {
    const { status, stderr } = await onSmallDisk(FILL, ["check", input("an IMPACT-T deck"), "--json"], '> "$D/out"');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/standard output: no space left/) });
  });
});

test.skipIf(process.platform !== "linux")("a limit on the address space is named", () => {
  const command = [process.execPath, "bin/beamlet.js", "run", input("an IMPACT-T deck")];
  const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -v 4000000; "$@"', "sh", ...command], { encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^error: .*ulimit -v`\n$/) });
});
