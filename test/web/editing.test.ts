import fc from "fast-check";
import { expect, test } from "vitest";
import { extended, rangeAround } from "../../src/web/beamline/slider-range.ts";
import { bytesOf, changeBetween, describeFile, textOf } from "../../src/web/editor/file-text.ts";

test("a file opens as it was saved, and keeps its bytes until its text changes", () => {
  for (const encoding of ["utf8", "utf16le"]) {
    const bytes = Buffer.from("\ufeffa: 1 µm\r\nb: 2\r\n", encoding);
    expect(textOf(bytes)).toBe("a: 1 µm\nb: 2\n");
    expect(bytesOf("a: 1 µm\nb: 2\n", bytes)).toBe(bytes);
    expect(new TextDecoder().decode(bytesOf("a: 3 µm\n", bytes))).toBe("a: 3 µm\r\n");
  }
});

test("binary and huge files are described", () => {
  const [hdf5, huge] = [Buffer.from("\x89HDF\r\n\x1a\n\0\0", "latin1"), new Uint8Array(5e6).fill(32)];
  expect([hdf5, huge].map(textOf)).toEqual([undefined, undefined]);
  expect(describeFile(hdf5)).toBe("An HDF5 file of 10 bytes.");
  expect(describeFile(huge)).toContain("5.0 MB");
});

test("the change between two texts leads from one to the other, and is no longer than the edit", () => {
  const part = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 5 });
  const property = fc.property(part, part, part, part, (head, old, fresh, tail) => {
    const before = head + old + tail;
    const { from, to, insert } = changeBetween(before, head + fresh + tail);
    expect(before.slice(0, from) + insert + before.slice(to)).toBe(head + fresh + tail);
    expect(to - from).toBeLessThanOrEqual(old.length);
  });
  fc.assert(property, { seed: 1 });
});

test("a slider holds its value, in steps that are fine enough, and stays within what is allowed", () => {
  const field = fc.constantFrom(
    { key: "phase", unit: "deg" },
    { key: "frequency", unit: "Hz" },
    { key: "K", unit: "" },
  );
  const property = fc.property(
    fc.integer({ min: 10, max: 99 }),
    fc.integer({ min: -1, max: 9 }),
    field,
    (digits, power, field) => {
      const [value, numeric] = [Number(`${digits}e${power}`), { whole: false, sign: "positive" }];
      const range = rangeAround(value, field, numeric);
      expect(range.min > 0 && range.min <= value && value < range.max).toBe(true);
      expect((range.max - range.min) / range.step).toBeGreaterThan(100);
      expect(extended(range, range.max, numeric).max).toBeGreaterThan(range.max);
      expect(extended(range, range.min + range.step, numeric)).toEqual(range);
    },
  );
  fc.assert(property, { seed: 1 });
});
