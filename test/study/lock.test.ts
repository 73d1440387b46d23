import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { writeAtomically, writeTogether } from "../../src/study/files/disk.ts";
import { Lock } from "../../src/study/files/lock.ts";
import { ownedName } from "../../src/study/files/owner.ts";
import { Staging } from "../../src/study/files/staging.ts";
import { folder } from "../support/decks.ts";

/** A folder in which a run has left a file, so many seconds ago. */
function leftWith(name, content = "", age = 0) {
  const out = folder();
  const file = join(out, "beamlet-unfinished", name);
  mkdirSync(join(out, "beamlet-unfinished"));
  writeFileSync(file, content);
  utimesSync(file, Date.now() / 1000 - age, Date.now() / 1000 - age);
  return { out, file };
}

/** As an earlier process with this one's id would have made it. */
const ofTheDead = (kind) => ownedName(kind).replace(/\d+@/, "1@");

test("a lock holds until it is released, and one who is refused leaves it alone", () => {
  const out = folder();
  const lock = new Lock(out);
  expect(() => new Lock(out)).toThrow(`another run or scan (process ${process.pid})`);
  expect(lock.isHeld).toBe(true);
  lock.release();
  expect(readdirSync(out)).toEqual([]);
});

test.skipIf(process.platform !== "linux")("what a dead process left is removed, though its id is in use", () => {
  const { out } = leftWith(ofTheDead("lock"), "\0garbage");
  new Lock(out).release();
  writeFileSync(join(out, ofTheDead(".beamlet-partial")), "half");
  writeAtomically(join(out, "a"), "whole");
  expect(readdirSync(out)).toEqual(["a"]);
});

test("the lock of another host counts while it is renewed, and no longer", async () => {
  const name = "lock-1-1-77-0@node17";
  const stale = leftWith(name, "", 29.9);
  new Lock(stale.out).release();
  expect(existsSync(stale.file)).toBe(false);

  const { out, file } = leftWith(name);
  const renew = `setInterval(() => require("node:fs").truncateSync(${JSON.stringify(file)}, 0), 20)`;
  const holder = new Worker(renew, { eval: true });
  expect(() => new Lock(out)).toThrow("process 77 on node17");
  await holder.terminate();
});

test("a run that has lost its lock touches nothing of its successor's", () => {
  const out = folder();
  const first = new Staging(out);
  first.create("a");
  rmSync(first.path, { recursive: true });
  const second = new Staging(out);
  second.append("a", Buffer.from("second"));
  second.flush();
  for (const act of [() => first.create("a"), () => first.save(), () => first.commit(), () => first.clear()])
    expect(act).toThrow(/lock is gone/);
  first.release();
  second.commit();
  second.release();
  expect(readFileSync(join(out, "a"), "utf8")).toBe("second");
});

test.each(["", '[["a","a"],["b', "null", "[1]", '[["a"]]'])("the list of moves %j is refused, and kept", (text) => {
  const { out, file } = leftWith("finished.json", text);
  expect(() => new Staging(out)).toThrow(/finished.json: is damaged/);
  expect(readdirSync(join(file, ".."))).toEqual(["finished.json"]);
});

test("two who write one file at once each write a whole one", () => {
  const file = join(folder(), "a");
  function* interrupted() {
    yield Buffer.from("first ");
    writeAtomically(file, "the other writer");
    yield Buffer.from("writer");
  }
  writeAtomically(file, interrupted());
  expect(readFileSync(file, "utf8")).toBe("first writer");
});

test("files that belong together are all kept if one cannot be written", () => {
  const out = folder({ a: "earlier" });
  const files = ["a", "missing/b"].map((name) => [join(out, name), "later"]);
  expect(() => writeTogether(files)).toThrow(/cannot write .*b: no such file/);
  expect(readdirSync(out).map((name) => readFileSync(join(out, name), "utf8"))).toEqual(["earlier"]);
});
