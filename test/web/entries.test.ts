import { expect, test } from "vitest";
import { entriesOf } from "../../src/web/compute/entries.ts";

const entries = (texts) =>
  entriesOf(Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)])));

test("studies come before decks, and those before particles. Fields and results are not offered", async () => {
  const files = {
    ...{ "partcl.data": "", "sase.txt": "&setup\n&end", "ImpactT.in": "", "b.yml": "stages: []", "study.yaml": "" },
    ...{ "gun.csv": "z,Ez", rfdata1: "", "charts.json": '{"stages":[]}', "._study.yaml": "", "a.md": "&setup" },
  };
  expect(await entries(files)).toEqual(["study.yaml", "b.yml", "ImpactT.in", "sase.txt", "partcl.data"]);
});

test("a file alone is offered whatever it holds, and among others only if it can be read", async () => {
  expect(await entries({ "notes.txt": "hello" })).toEqual(["notes.txt"]);
  expect(await entries({ "notes.txt": "hello", beam: "2\n0 0 0 0 0 1\n1e-3 0 0 0 0 1\n" })).toEqual(["beam"]);
});
