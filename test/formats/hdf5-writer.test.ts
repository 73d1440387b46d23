import fc from "fast-check";
import { expect, test } from "vitest";
import { readDataset, withFile } from "../../src/formats/hdf5/datasets.ts";
import { hdf5File } from "../../src/formats/hdf5/writer.ts";
import { writeDatasets } from "../support/hdf5.ts";

const bytesOf = (root) => Buffer.concat([...hdf5File(root)]);
const read = async (root, use) => (await withFile(bytesOf(root), "test.h5", "r", use))[0];

const name = fc.stringMatching(/^[A-Za-z_][\w-]{0,20}$/).filter((text) => !(text in {}));
const data = fc.oneof(
  fc.float64Array({ minLength: 1 }),
  fc.int32Array({ minLength: 1 }),
  fc.bigInt64Array({ minLength: 1 }),
  fc.string({ unit: "grapheme" }).filter((text) => !text.includes("\0")),
);
const attributes = fc.dictionary(name, fc.record({ data }), { maxKeys: 3 });
const group = (depth) => {
  const dataset = fc.record({ data, attributes });
  const member = depth > 0 ? fc.oneof(dataset, group(depth - 1)) : dataset;
  return fc.record({ attributes, members: fc.dictionary(name, member, { maxKeys: 10 }) });
};
const mapped = (names, value) => Object.fromEntries(names.map((key) => [key, value(key)]));
const treeOf = (node) => ({
  attributes: mapped(Object.keys(node.attrs), (key) => ({ data: node.attrs[key].value })),
  ...(node.type === "Group" ? { members: mapped(node.keys(), (key) => treeOf(node.get(key))) } : { data: node.value }),
});

test("the HDF5 library reads back any tree of groups, datasets and attributes", async () => {
  const property = fc.asyncProperty(group(1), async (root) => {
    expect(await read(root, treeOf)).toEqual(root);
  });
  await fc.assert(property, { seed: 8, numRuns: 15 });
});

test.each([8, 9, 256, 257, 8193])("it lists and finds the members of a group of %i", async (count) => {
  const names = Array.from({ length: count }, (_, i) => `n${i}`);
  const members = mapped(names, (key) => ({ data: Int32Array.of(Number(key.slice(1))) }));
  const sorted = names.toSorted();
  const some = sorted.filter((_, i) => i < 10 || (i + 1) % 256 < 2);
  await read({ members }, (root) => {
    expect(root.keys().join()).toBe(sorted.join());
    expect(some.map((key) => `n${root.get(key).value[0]}`)).toEqual(some);
    expect(root.get("n")).toBeNull();
  });
});

test("shapes, empty and deferred datasets are kept, and the library can add to the file", async () => {
  const table = { shape: [2, 3], data: () => Float64Array.of(1, 2, 3, 4, 5, 6) };
  const root = { members: { table, none: { data: new Float64Array(0) } } };
  expect(await read(root, (file) => file.get("none").shape)).toEqual([0]);
  const added = await writeDatasets(
    bytesOf(root),
    "test.h5",
    new Map([["/g/new", { shape: [6], parts: [table.data()] }]]),
  );
  expect(await readDataset(added.slice(), "test.h5", "/table")).toMatchObject({ shape: [2, 3], values: table.data() });
  expect((await readDataset(added, "test.h5", "/g/new")).values).toEqual(table.data());
  expect(() => bytesOf({ members: { table: { ...table, shape: [5] } } })).toThrow("48 bytes, but its shape 40");
});
