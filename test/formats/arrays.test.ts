import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { isHdf5, readDataset } from "../../src/formats/hdf5/datasets.ts";
import { npyFile, readNpy } from "../../src/formats/npy/npy.ts";
import { writeDatasets } from "../support/hdf5.ts";

const fixture = (name) => new Uint8Array(readFileSync(`test/fixtures/arrays/${name}`));
const RAMP = { shape: [2, 3, 4], values: Float64Array.from({ length: 24 }, (_, i) => i - 5) };
const seeded = { seed: 4, numRuns: 300 };

function npy(header, data = Buffer.alloc(0), version = 1) {
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  return Buffer.concat([Buffer.from([0x93, ...Buffer.from("NUMPY"), version, 0]), length, Buffer.from(header), data]);
}

const header = (descr, shape) => `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape}), }\n`;

describe(".npy", () => {
  test.each(["c-f8.npy", "fortran-big-f4-v2.npy", "i2-v3.npy"])("reads NumPy's %s", (name) => {
    expect(readNpy(fixture(name), name)).toEqual(RAMP);
  });

  test("writes the bytes that NumPy writes, and reads them without a copy", () => {
    const bytes = fixture("c-f8.npy");
    expect(new Uint8Array(Buffer.concat([...npyFile({ shape: RAMP.shape, parts: [RAMP.values] })]))).toEqual(bytes);
    expect(readNpy(bytes, "a").values.buffer).toBe(bytes.buffer);
  });

  test("reads any type, order, version, alignment and spelling of the header", () => {
    const writers = { f8: "Double", f4: "Float", i4: "Int32", u2: "UInt16" };
    const file = fc.record({
      shape: fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 4 }),
      type: fc.constantFrom(...Object.keys(writers)),
      big: fc.boolean(),
      fortran: fc.boolean(),
      version: fc.constantFrom(1, 2, 3),
      keys: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      quote: fc.constantFrom("'", '"'),
      long: fc.constantFrom("", "L"),
      padding: fc.nat(9),
    });
    const property = fc.property(file, ({ shape, type, big, fortran, version, keys, quote, long, padding }) => {
      const [count, size] = [shape.reduce((a, b) => a * b), Number(type[1])];
      const data = Buffer.alloc(count * size);
      for (let value = 0; value < count; value++) {
        let [rest, transposed] = [value, 0];
        for (const points of shape.toReversed())
          [rest, transposed] = [Math.floor(rest / points), transposed * points + (rest % points)];
        data[`write${writers[type]}${big ? "BE" : "LE"}`](value, size * (fortran ? transposed : value));
      }
      const entries = [
        `'descr': '${big ? ">" : "<"}${type}'`,
        `'fortran_order':${fortran ? "True" : "False"}`,
        `'shape' : (${shape.map((points) => `${points}${long},`).join(" ")})`,
      ];
      const text = `{${keys.map((key) => entries[key])}}${" ".repeat(padding)}\n`.replaceAll("'", quote);
      const values = Float64Array.from({ length: count }, (_, i) => i);
      expect(readNpy(npy(text, data, version), "a")).toEqual({ shape, values });
    });
    fc.assert(property, seeded);
  });

  test("every double survives writing and reading", () => {
    const property = fc.property(fc.float64Array({ minLength: 1 }), (values) => {
      const bytes = Buffer.concat([...npyFile({ shape: [2, values.length], parts: [values, values] })]);
      expect([...readNpy(bytes, "a").values]).toEqual([...values, ...values]);
    });
    fc.assert(property, seeded);
  });

  test("every other length of a file is refused", () => {
    const bytes = fixture("c-f8.npy");
    for (let length = 6; length < bytes.length; length++)
      expect(() => readNpy(bytes.subarray(0, length), "a.npy")).toThrow(/^a.npy: is cut short/);
    expect(() => readNpy(Buffer.concat([bytes, Buffer.from("\n")]), "a")).toThrow("1 bytes after");
    expect(() => readNpy(Buffer.concat([bytes, bytes]), "a")).toThrow("a second array");
  });

  test("a damaged header is refused as input, or still accounts for every byte", () => {
    const edits = fc.array(fc.tuple(fc.nat(75), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(edits, (changes) => {
      const bytes = fixture("c-f8.npy");
      for (const [at, byte] of changes) bytes[at] = byte;
      let count: number;
      try {
        count = readNpy(bytes, "a").values.length;
      } catch (error) {
        return error instanceof InputError;
      }
      return count === 24;
    });
    fc.assert(property, { ...seeded, numRuns: 3000 });
  });

  test.each([
    [npy(header("<c16", "1,")), "complex numbers"],
    [npy(header("|O", "1,")), "Python objects"],
    [npy(header("<f2", "1,")), "float16"],
    [fixture("structured.npy"), "structured records"],
    [npy(header("<f8", "99999999999999999999, 7")), "more than the 268435456 values"],
    [npy(header("<f8", "0, 3")), "no values"],
    [npy(header("<f8", "-1, 3")), "header is damaged"],
    [npy(header("<f8", "1,"), Buffer.alloc(8), 4), "version 4.0"],
  ])("refuses with the cause: %#", (bytes, cause) => {
    expect(() => readNpy(bytes, "a")).toThrow(cause);
  });
});

describe("HDF5", () => {
  test.each(["/fields/rho", "/big", "/bigint", "/packed", "/alias"])("reads h5py's %s", async (path) => {
    expect(await readDataset(fixture("several.h5"), "a.h5", path)).toEqual({ ...RAMP, path });
  });

  test("reads booleans, and the only dataset behind a user block", async () => {
    const mask = await readDataset(fixture("several.h5"), "a.h5", "/mask");
    expect(mask.values).toEqual(RAMP.values.map((value) => Number(value > 0)));
    expect(isHdf5(fixture("single.h5"))).toBe(true);
    expect(await readDataset(fixture("single.h5"), "a.h5")).toEqual({ ...RAMP, path: "/rho" });
  });

  test.each([
    [undefined, /holds 8 datasets.*\/fields\/rho \(2, 3, 4\)/s],
    ["/big/none", /has no dataset \/big\/none.*\/packed/s],
    ["/complex", /a.h5:\/complex: holds complex/],
    ["/huge", /more than the 268435456 values/],
  ])("refuses %s", async (path, cause) => {
    await expect(readDataset(fixture("several.h5"), "a.h5", path)).rejects.toThrow(cause);
  });

  test("refuses a truncated file", async () => {
    await expect(readDataset(fixture("several.h5").subarray(0, 3000), "a.h5")).rejects.toThrow(/^a.h5: .*truncated/);
  });

  test("adds and replaces datasets, and keeps the others", async () => {
    const one = (path, ...values) => new Map([[path, { shape: [values.length], parts: [Float64Array.from(values)] }]]);
    const added = await writeDatasets(fixture("several.h5"), "a.h5", one("/fields/new/phi", 1, 2));
    const bytes = await writeDatasets(added, "a.h5", one("/fields/new/phi", 3, 4));
    expect([...(await readDataset(bytes, "a.h5", "/fields/new/phi")).values]).toEqual([3, 4]);
    expect(await readDataset(bytes, "a.h5", "/packed")).toMatchObject(RAMP);
    await expect(writeDatasets(bytes, "a.h5", one("/big", 1))).rejects.toThrow("/big exists");
    await expect(writeDatasets(bytes, "a.h5", one("/big/phi", 1))).rejects.toThrow("/big is not a group");
  });
});
