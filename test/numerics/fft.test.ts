import fc from "fast-check";
import { expect, test } from "vitest";
import { Fft } from "../../src/numerics/fft.ts";
import { nextFastLength } from "../../src/numerics/fft-plan.ts";
import { noise, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(2);

/** A function of the angle 2π numerator/period, from a table for the latest period. */
function tabulated(f) {
  let table = new Float64Array(0);
  return (numerator, period) => {
    if (table.length !== period) table = new Float64Array(period).map((_, i) => f((2 * Math.PI * i) / period));
    return table[numerator % period];
  };
}
const [cos, sin] = [Math.cos, Math.sin].map(tabulated);

/** For each form: the sizes of input and output, and the matrix element from input j to output k. */
const DEFINITIONS = {
  forward: (n) => [2 * n, 2 * n, (k, j) => complexEntry(k, j, n, -1)],
  inverse: (n) => [2 * n, 2 * n, (k, j) => complexEntry(k, j, n, 1)],
  real: (n) => [n, 2 * ((n >> 1) + 1), (k, j) => complexEntry(k, 2 * j, n, -1)],
  "real-inverse": (n) => [
    2 * ((n >> 1) + 1),
    n,
    (k, j) => (j < 2 || j >> 1 === n / 2 ? 1 : 2) * complexEntry(2 * k, j, n, 1),
  ],
  "cosine-1": (n) => [n, n, (k, j) => (j === 0 || j === n - 1 ? 1 : 2) * cos(j * k, 2 * (n - 1))],
  "cosine-2": (n) => [n, n, (k, j) => 2 * cos((2 * j + 1) * k, 4 * n)],
  "cosine-3": (n) => [n, n, (k, j) => (j === 0 ? 1 : 2) * cos(j * (2 * k + 1), 4 * n)],
  "cosine-4": (n) => [n, n, (k, j) => 2 * cos((2 * j + 1) * (2 * k + 1), 8 * n)],
  "sine-1": (n) => [n, n, (k, j) => 2 * sin((j + 1) * (k + 1), 2 * (n + 1))],
  "sine-2": (n) => [n, n, (k, j) => 2 * sin((2 * j + 1) * (k + 1), 4 * n)],
  "sine-3": (n) => [n, n, (k, j) => (j === n - 1 ? 1 : 2) * sin((j + 1) * (2 * k + 1), 4 * n)],
  "sine-4": (n) => [n, n, (k, j) => 2 * sin((2 * j + 1) * (2 * k + 1), 8 * n)],
};

function complexEntry(k, j, n, sign) {
  const turns = (k >> 1) * (j >> 1);
  return k % 2 === j % 2 ? cos(turns, n) : (k % 2 ? sign : -sign) * sin(turns, n);
}

function errorOf(form, n, outer = 1, inner = 1) {
  const [inputs, outputs, entry] = DEFINITIONS[form](n);
  const inputWidth = ["forward", "inverse", "real-inverse"].includes(form) ? 2 : 1;
  const outputWidth = ["forward", "inverse", "real"].includes(form) ? 2 : 1;
  const at = (size, width, o, value, i) =>
    o * size * inner + (value - (value % width)) * inner + i * width + (value % width);
  const input = noise(outer * inputs * inner, n);
  const expected = new Float64Array(outer * outputs * inner);
  for (let k = 0; k < outputs; k++) {
    for (let j = 0; j < inputs; j++) {
      const weight = entry(k, j);
      for (let o = 0; o < outer; o++)
        for (let i = 0; i < inner; i++)
          expected[at(outputs, outputWidth, o, k, i)] += weight * input[at(inputs, inputWidth, o, j, i)];
    }
  }
  return engine.withArena((arena) => {
    const output = arena.doubles(expected.length);
    new Fft(engine, arena, form, n).run(arena.doubles(input), output, inner);
    return relativeError(output, expected);
  });
}

test.each(Object.keys(DEFINITIONS))("%s equals its definition for every length to 300", (form) => {
  for (let n = form === "cosine-1" ? 2 : 1; n <= 300; n++) expect(errorOf(form, n), `length ${n}`).toBeLessThan(1e-14);
});

test.each([1024, 1369, 2039])("a long transform of length %i stays accurate", (n) => {
  expect(errorOf("forward", n)).toBeLessThan(1e-14);
});

test("batches work along any axis", () => {
  const size = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(DEFINITIONS)), size(2, 24), size(1, 30), size(1, 30), (...batch) => {
      expect(errorOf(...batch)).toBeLessThan(1e-14);
    }),
  );
});

test("a transform may work in place", () => {
  engine.withArena((arena) => {
    const original = noise(2 * 60 * 500);
    const data = arena.doubles(original);
    for (const form of ["forward", "inverse"] as const) new Fft(engine, arena, form, 60).run(data, data, 25);
    const restored = data.map((value) => value / 60);
    expect(relativeError(restored, original)).toBeLessThan(2e-15);
  });
});

test("wrong lengths and shapes are refused", () => {
  engine.withArena((arena) => {
    expect(() => new Fft(engine, arena, "forward", 0)).toThrow(/at least 1/);
    expect(() => new Fft(engine, arena, "real", 8).run(arena.doubles(8), arena.doubles(8))).toThrow(/whole lines/);
  });
});

test("the next fast length has only small factors", () => {
  expect([1, 7, 13, 15, 65, 97].map(nextFastLength)).toEqual([1, 8, 15, 15, 72, 100]);
});
