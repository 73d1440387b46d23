import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { listFiles, readFile, removeFiles, writeFile } from "../../src/files.ts";
import * as inMemory from "../../src/study/host.browser.ts";
import * as onDisk from "../../src/study/host.ts";

const folder = mkdtempSync(join(tmpdir(), "beamlet-disk-"));
afterAll(() => rmSync(folder, { recursive: true }));

function opened(host, path, flags, use) {
  const descriptor = host.openSync(path, flags);
  try {
    return [use(descriptor), host.fstatSync(descriptor).size];
  } finally {
    host.closeSync(descriptor);
  }
}

const ACTIONS = {
  mkdir: (host, { path }) => void host.mkdirSync(path, { recursive: true }),
  write: (host, { path, bytes }) => host.writeFileSync(path, bytes),
  writeNew: (host, { path }) => host.writeFileSync(path, "é", { flag: "wx" }),
  patch: (host, { path, bytes, at }) => opened(host, path, "r+", (d) => host.writeSync(d, bytes, 0, bytes.length, at)),
  truncate: (host, { path, at }) => host.truncateSync(path, at),
  rename: (host, { path, other }) => host.renameSync(path, other),
  remove: (host, { path }) => host.rmSync(path),
  removeAll: (host, { path }) => host.rmSync(path, { recursive: true }),
  pieces(host, { path, at }) {
    const bytes = new Uint8Array(9);
    const read = (d) => [null, at, null].map((position, i) => host.readSync(d, bytes, 3 * i, 3, position));
    return [opened(host, path, "r", read), bytes];
  },
};

function contentOf(host, path) {
  if (host.statSync(path).isFile()) return [...host.readFileSync(path)];
  return Object.fromEntries(host.readdirSync(path).map((name) => [name, contentOf(host, `${path}/${name}`)]));
}

test("the disk in memory does what a real one does, and fails where it fails", () => {
  const path = fc.constantFrom("a", "b", "a/a", "a/b", "./b", "a/a/b");
  const name = fc.constantFrom("write", "mkdir", ...Object.keys(ACTIONS));
  const step = fc.record({ name, path, other: path, bytes: fc.uint8Array({ maxLength: 8 }), at: fc.nat(12) });
  let runs = 0;
  const property = fc.property(fc.array(step, { minLength: 25, maxLength: 25 }), (steps) => {
    const root = join(folder, `${runs++}`);
    const [found, expected] = [inMemory, onDisk].map((host) => {
      host.mkdirSync(root, { recursive: true });
      const results = steps.map((step) => {
        try {
          return ACTIONS[step.name](host, { ...step, path: `${root}/${step.path}`, other: `${root}/${step.other}` });
        } catch (error) {
          return error.code ? "refused" : error;
        }
      });
      return [results, contentOf(host, root)];
    });
    expect(found).toEqual(expected);
  });
  fc.assert(property, { numRuns: 60, seed: 1 });
});

test("both hosts give the same hash and version", () => {
  const [found, expected] = [inMemory, onDisk].map((host) => {
    const hash = host.createSha256();
    hash.update(Uint8Array.of(1, 2, 3));
    return [[...hash.digest()], host.versions().beamlet];
  });
  expect(found).toEqual(expected);
});

test("beamlet/files writes, lists, reads and removes", async () => {
  const root = join(folder, "files");
  await writeFile(join(root, "deck/maps/gun.csv"), "µm");
  await writeFile(join(root, "bytes"), Uint8Array.of(0, 1, 2).subarray(1));
  mkdirSync(join(root, "empty"));
  expect(await listFiles(root)).toEqual(["bytes", "deck/maps/gun.csv"]);
  expect(readFileSync(join(root, "deck/maps/gun.csv"), "utf8")).toBe("µm");
  expect(new Uint8Array((await readFile(join(root, "bytes"))).buffer)).toEqual(Uint8Array.of(1, 2));
  await expect(writeFile(join(root, "bytes"), new ArrayBuffer(1))).rejects.toThrow("a text or a Uint8Array");
  await expect(readFile(join(root, "absent"))).rejects.toThrow("absent: cannot be read: no such file or directory");
  await expect(listFiles("")).rejects.toThrow("found an empty one");
  await removeFiles(root);
  await removeFiles(root);
  expect(existsSync(root)).toBe(false);
});
