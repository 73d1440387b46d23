import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable } from "../../conformance/tables.ts";
import { CHECKPOINT_VERSION, decodeCheckpoint } from "../../src/formats/checkpoint/checkpoint.ts";
import { InputError, run } from "../../src/index.ts";
import { beamlet, results, start } from "../support/command.ts";
import { deck, folder, fourierFile } from "../support/decks.ts";
import { relativeError } from "../support/numbers.ts";

/** Emission, image charge, a sorted bunch, losses, random numbers, a wake, dumps and a bend with CSR. */
const BUSY = {
  "ImpactT.in": deck(
    [
      "0 0 0 -5 0 0 0.01 /",
      "0.02 0 0 105 0 -1e8 0 0 1 0.1 /",
      "0 0 0 -16 0.022 1e-4 /",
      "0 50 101 -2 0 0 0.024 /",
      "0 0 0 -11 0 0.026 0.0012 0 0 0 11 /",
      "0 0 0 -6 0 0 0.02 0.03 0.01 0.03 0.035 /",
      "0 70 101 -2 0 0 0.028 /",
      "0.04 0 0 4 0.04 0 0.01 2 0.02 /",
      "0.01 0 0 0 0.08 0.1 /",
    ],
    {
      particles: "1 17001 1 0 1 1 0.002",
      mesh: "32 32 16 1 0.1 0.1 100",
      source: "112 0 0 20 3e-12",
      z: "1e-6 1e-3 0 1e-7 1 0 0",
      beam: "0.05 1 511e3 -1 1e9 0",
    },
  ),
  rfdata1: fourierFile("E", [2], 0.02),
  rfdata2: `${[1, 4.9, 0, 0, 0, 0.01, 0, 0.03, 0, 0.04, 0.01, 0.01, 0, 40, 0, 0, 0, 0, 0, 0, 0.005, 0.035].join("\n")}\n`,
};

let unbroken: Record<string, string> | undefined;
async function reference() {
  if (!unbroken) {
    const path = folder(BUSY);
    await run(path, { threads: 2 });
    unbroken = results(path);
  }
  return unbroken;
}

function expectSame(actual, expected) {
  expect(Object.keys(actual)).toEqual(Object.keys(expected));
  expect(Object.keys(expected).filter((name) => actual[name] !== expected[name])).toEqual([]);
}

async function until(condition) {
  while (!condition()) await sleep(5);
}

test("a run that is stopped again and again ends with the same bits, on any number of threads", async () => {
  const path = folder(BUSY);
  let stops = 0;
  for (let ending = "interrupted"; ending === "interrupted"; stops++) {
    const controller = new AbortController();
    let steps = 0;
    const onProgress = () => ++steps === 13 && controller.abort();
    ({ ending } = await run(path, {
      resume: true,
      threads: 2 - (stops % 2),
      checkpointInterval: 0,
      signal: controller.signal,
      onProgress,
    }));
  }
  expect(stops).toBeGreaterThan(20);
  expectSame(results(path), await reference());
  expect(existsSync(join(path, "beamlet-unfinished"))).toBe(false);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s saves a checkpoint from which the run resumes", async (signal, status) => {
  const path = folder(BUSY);
  const { child, ended, output } = start(["run", path, "--threads", "2"]);
  await until(() => output.stderr.includes("step"));
  child.kill(signal);
  expect(await ended).toMatchObject({ status, stderr: expect.stringContaining("--resume") });
  expect(results(path)).toEqual({});
  expect((await beamlet("run", path, "--resume")).stderr).not.toMatch(/nothing-to-resume/);
  expectSame(results(path), await reference());
});

test("a run that is killed while it writes checkpoints resumes to the same bits", async () => {
  const path = folder(BUSY);
  for (const delay of [0, 150, 37, 260, 90]) {
    const { child, ended, output } = start(["run", path, "--resume", "--threads", "2", "--checkpoint-interval", "0"]);
    await until(() => output.stderr.includes("step") || child.exitCode !== null);
    await sleep(delay);
    child.kill("SIGKILL");
    await ended;
  }
  expect((await beamlet("run", path, "--resume", "--threads", "2")).status).toBe(0);
  expectSame(results(path), await reference());
});

test("a move into place that was cut short is completed by the next run", async () => {
  const path = folder({ "ImpactT.in": deck(), "fort.101": "moved" });
  mkdirSync(join(path, "beamlet-unfinished"));
  writeFileSync(join(path, "beamlet-unfinished/fort.102~1"), "waiting");
  writeFileSync(join(path, "beamlet-unfinished/finished.json"), '[["fort.101","fort.101"],["fort.102~1","fort.102"]]');
  await run(path, { threads: 1 });
  expect(results(path)).toMatchObject({ "fort.101": "moved", "fort.102": "waiting" });
});

test("a changed deck is not resumed, and a second run in one folder is refused", async () => {
  const path = folder(BUSY);
  const controller = new AbortController();
  const running = run(path, { threads: 1, signal: controller.signal });
  await expect(run(path, { threads: 1 })).rejects.toThrow(/another run/);
  controller.abort();
  expect((await running).ending).toBe("interrupted");
  writeFileSync(join(path, "rfdata1"), fourierFile("E", [2.1], 0.02));
  await expect(run(path, { resume: true })).rejects.toThrow(/input has changed/);
});

const SAVED = "test/fixtures/checkpoints";

test("control -3 and Rstartflg continue a run exactly", async () => {
  const text = readFileSync(join(SAVED, "ImpactT.in"), "utf8");
  const path = folder(text);
  await run(path, { threads: 1 });
  const straight = results(path);
  writeFileSync(join(path, "ImpactT.in"), text.replace("2 0 0 -1", "2 1 0 -1"));
  await run(path, { threads: 1 });
  expect(results(path)["fort.50"]).toBe(straight["fort.50"]);
  expect(straight["fort.24"].endsWith(results(path)["fort.24"].replace(/.*\n/, ""))).toBe(true);
});

test.each(Array.from({ length: CHECKPOINT_VERSION }, (_, i) => i + 1))(
  "a checkpoint of format %i still opens",
  async (version) => {
    const text = readFileSync(join(SAVED, "ImpactT.in"), "utf8").replace("2 0 0 -1", "2 1 0 -1");
    const path = folder({ "ImpactT.in": text, "fort.96": readFileSync(join(SAVED, `version-${version}`)) });
    await run(path, { threads: 1 });
    const [actual, expected] = [join(path, "fort.50"), join(SAVED, `version-${version}.final`)].map((file) =>
      readTable(file).map((row) => row[1]),
    );
    expect(relativeError(actual, expected)).toBeLessThan(1e-6);
  },
);

test("a checkpoint that is cut or changed anywhere is refused", () => {
  const whole = readFileSync(join(SAVED, "version-1"));
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, flip) => {
      const bytes = flip === 0 ? whole.subarray(0, at) : Uint8Array.from(whole).with(at, whole[at] ^ flip);
      expect(() => decodeCheckpoint(bytes, "file")).toThrow(InputError);
    }),
    { numRuns: 1000 },
  );
});
