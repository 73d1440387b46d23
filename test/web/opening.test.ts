import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { MOST_BYTES } from "../../src/cli/ui-protocol.ts";
import { belongTo, withAdded } from "../../src/web/opening/adding.ts";
import { takeIn } from "../../src/web/opening/intake.ts";
import { chosen } from "../../src/web/opening/offers.ts";
import { idOfOpened, keptOf, restored } from "../../src/web/storage/project.ts";

const bytes = (text) => new TextEncoder().encode(text);
const filesOf = (texts) => Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, bytes(text)]));
const workspaceOf = (texts) => ({ title: "gun", entry: Object.keys(texts)[0], files: filesOf(texts) });
const offer = (path, text = "", size = text.length) => ({ path, size, read: async () => bytes(text) });

test("of a folder, all that is left out is said, and a result that the input names is kept", async () => {
  const { folder, files, leftOut } = await takeIn([
    offer("gun/study.yaml", "beam: { file: results/particles.h5 }"),
    offer("gun/results/particles.h5"),
    offer("gun/fort.18"),
    offer("gun/map.h5", "", MOST_BYTES),
    { ...offer("gun/locked"), read: () => Promise.reject(new Error("denied")) },
  ]);
  expect([folder, ...Object.keys(files)]).toEqual(["gun", "study.yaml", "results/particles.h5"]);
  expect(leftOut.join("\n")).toMatch(/earlier run.*fort\.18.\n.*200 MB.*map\.h5.\n.*unreadable: locked/);
  expect(Object.keys((await takeIn([offer("fort.50")])).files)).toEqual(["fort.50"]);
});

test("a zip counts as a folder, and a damaged one is named", async () => {
  const zip = zipSync(filesOf({ "ImpactT.in": "1 1", "../outside": "", "__MACOSX/x": "" }));
  const { folder, files } = await takeIn(await chosen([new File([zip], "gun.zip")]));
  expect([folder, files]).toEqual(["gun", filesOf({ "ImpactT.in": "1 1" })]);
  await expect(chosen([new File([zip.subarray(0, 40)], "gun.zip")])).rejects.toThrow("gun.zip: is damaged");
});

test("a dropped file goes where the input looks for it, and another input is not added", () => {
  const open = workspaceOf({ "a/study.yaml": 'file: "maps/my gun.csv"' });
  expect(belongTo(open, [], ["my gun.csv"])).toBe(true);
  expect(belongTo(open, [], ["my gun.csv", "study.yaml"])).toBe(false);
  expect(belongTo(open, [], ["beam.h5"])).toBe(false);
  expect(Object.keys(withAdded(open, filesOf({ "my gun.csv": "" })).files)).toContain("a/maps/my gun.csv");
});

test("an edit returns while its file is unchanged, and else waits through any number of visits", () => {
  const original = workspaceOf({ "study.yaml": "1", "gun.csv": "1" });
  const workspace = workspaceOf({ "study.yaml": "2", "gun.csv": "2", constructor: "added" });
  const kept = keptOf({ id: "", original, workspace, stale: [] });
  expect(restored("", original, kept)).toMatchObject({ workspace, stale: [] });

  const changed = workspaceOf({ "study.yaml": "3", "gun.csv": "1" });
  const later = restored("", changed, keptOf(restored("", changed, kept)));
  expect(later.workspace.files).toEqual(filesOf({ "study.yaml": "3", "gun.csv": "2", constructor: "added" }));
  expect(later.stale.map(({ content }) => content)).toEqual([bytes("2")]);
  expect(restored("", workspace, kept).stale).toEqual([]);
  expect(idOfOpened(changed)).not.toBe(idOfOpened(original));
});

test("edits stored in format 1 open, and the same files find them again", () => {
  const text = readFileSync("test/fixtures/browser-store-1.json", "utf8");
  const stored = JSON.parse(text, (_, value) => (value.utf8 === undefined ? value : bytes(value.utf8)));
  const id = Object.keys(stored)[0].replace("original:", "");
  const [original, kept] = [stored[`original:${id}`], stored[`kept:${id}`]];
  const { workspace, stale } = restored(id, original, kept);
  expect(idOfOpened(original)).toBe(id);
  expect(workspace.entry).toBe("b.yaml");
  expect(workspace.files).toEqual(filesOf({ "a.yaml": "# first\n", "b.yaml": "# edited, 1 µm\n", "c.csv": "added\n" }));
  expect(stale.map(({ content }) => content)).toEqual([bytes("# an edit of an older text\n")]);
});
