import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { beamlet } from "../support/command.ts";
import { deck, folder } from "../support/decks.ts";
import { beamletOn, bundled, expectSameTables, LAUNCHERS, launch, programOn } from "../support/mpi.ts";

const COMMAND = resolve("bin/beamlet.js");
const DECK = deck(["0.05 0 0 0 0 0.1 /"], { particles: "1 2000 1 0 1 0 0", beam: "0.05 1 511e3 -1 1e9 0" });
/** The statistics, which are printed to eight digits. */
const [TABLES, LAST_DIGIT] = [/^fort\.(18|24|25|26)$/, 2e-7];

const errorsIn = ({ stderr }) => stderr.split("\n").filter((line) => /^error\b/.test(line));

/** The processes that run the command on this folder, but for the launcher. */
function ranksOn(path) {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .filter((pid) => {
      try {
        const words = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
        return words[1] === COMMAND && words.includes(path);
      } catch {
        return false;
      }
    })
    .map(Number);
}

/** Starts a run that saves at every step, and waits for its first checkpoint. */
async function underWay(path, family) {
  const job = launch(3, [COMMAND, "run", path, "--checkpoint-interval", "0"], { family });
  while (!existsSync(join(path, "beamlet-unfinished", "checkpoint")) && job.child.exitCode === null) await sleep(2);
  return job;
}

async function expectResumes(path, ranks, family) {
  const serial = folder(DECK);
  await beamlet("run", serial);
  const { status, stderr } = await beamletOn(ranks, ["run", path, "--resume"], { family });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringContaining("nothing-to-resume") });
  expectSameTables(path, serial, TABLES, LAST_DIGIT);
}

describe.each(Object.keys(LAUNCHERS))("with %s", (family) => {
  test("bad input is reported once, with its line and status 2", async () => {
    const path = folder(deck(["0.1 0 0 zero 0 0.1 /"]));
    const ended = await beamletOn(3, ["run", path], { family });
    expect(ended.status).toBe(2);
    expect(errorsIn(ended)).toEqual([expect.stringContaining("ImpactT.in:10:")]);
    expect(errorsIn(await beamletOn(2, ["run", "--no-such-flag"], { family }))).toHaveLength(1);
  });

  test("without a library that loads, the launch is refused once and writes nothing", async () => {
    const path = folder(DECK);
    const ended = await beamletOn(2, ["run", path], { family, env: { BEAMLET_MPI_LIBRARY: join(path, "libmpi.so") } });
    expect(ended.status).not.toBe(0);
    expect(errorsIn(ended)).toEqual([expect.stringContaining("cannot be loaded as an MPI library")]);
    expect(readdirSync(path)).toEqual(["ImpactT.in"]);
  });

  test("a deck that only some ranks lack ends the job, and one of them says why", async () => {
    const [has, lacks] = [folder(DECK), folder()];
    const others = [":", "-np", "2", process.execPath, COMMAND, "run", lacks];
    const ended = await launch(1, [COMMAND, "run", has, ...others], { family }).ended;
    expect(ended.status).toBe(2);
    expect(errorsIn(ended)).toEqual([expect.stringMatching(/^error on rank 1: .*ImpactT\.in/)]);
  });

  test("the library loads without harm where the C heap cannot grow", async () => {
    expect(await programOn(2, "hemmed-in.ts", [], { family })).toEqual([0, 0]);
  });

  test("a killed rank ends the job, whose checkpoint resumes on other ranks", async () => {
    const path = folder(DECK);
    const { ended } = await underWay(path, family);
    process.kill(ranksOn(path).at(-1), "SIGKILL");
    expect((await ended).status).toBeGreaterThan(0);
    expect(ranksOn(path)).toEqual([]);
    await expectResumes(path, 2, family);
  });
});

test("the library of another MPI, in which each process would be alone, is refused", async () => {
  const path = folder(DECK);
  const ended = await beamletOn(2, ["run", path], { family: "mpich", env: { BEAMLET_MPI_LIBRARY: "libmpi.so.40" } });
  expect(ended.status).not.toBe(0);
  expect(errorsIn(ended)).toEqual([expect.stringContaining("does not see them")]);
  expect(readdirSync(path)).toEqual(["ImpactT.in"]);
});

test("SIGTERM to one rank stops all at one step, with a checkpoint", async () => {
  const path = folder(DECK);
  const { ended } = await underWay(path, "openmpi");
  process.kill(ranksOn(path).at(-1), "SIGTERM");
  const { status, stderr } = await ended;
  expect({ status, hints: stderr.match(/--resume/g)?.length }).toEqual({ status: 143, hints: 1 });
  await expectResumes(path, 4, "openmpi");
});

test("a file that the first rank cannot write ends the job with the cause", async () => {
  const path = folder(DECK);
  mkdirSync(join(path, "fort.24"));
  const ended = await beamletOn(3, ["run", path]);
  expect(ended.status).toBe(2);
  expect(errorsIn(ended)).toEqual([expect.stringContaining("fort.24: is a folder")]);
});

test("a script that throws on one rank ends the job", async () => {
  const { status, stderr } = await launch(3, [bundled("one-fails.ts")]).ended;
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("the user's own script") });
});

test("a command that does not spread runs once", async () => {
  const { status, stdout } = await beamletOn(3, ["check", folder(DECK), "--json"]);
  expect({ status, count: JSON.parse(stdout).beam.count }).toEqual({ status: 0, count: 2000 });
});
