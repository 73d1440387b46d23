import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { coreOf } from "../../src/compute/handle.ts";
import { createEngine } from "../../src/engine.ts";
import { InputError } from "../../src/errors.ts";
import * as wakes from "../../src/wakes/index.ts";
import { integrate, noise, relativeError } from "../support/numbers.ts";
import { gaussian, thinned } from "./bunches.ts";

const { longitudinalWakefield, transverseWakefield } = wakes;
const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

const ORDERS = { trapezoid: 2, "simpson-trapezoid-start": 3, simpson: 4, "three-eighths": 4, boole: 6, integrated: 4 };
const RULES = Object.keys(ORDERS);
const along = (longitudinal) => ({ kind: "function", longitudinal });
const flat = (nodes) => new Float64Array(nodes).fill(1);

test("the entry point exports what is promised, and no more", () => {
  expect(Object.keys(wakes).sort()).toEqual([
    "csrField",
    "longitudinalWakefield",
    "sampleWake",
    "steadyCsrField",
    "transverseWakefield",
  ]);
  expect(Object.keys(engine)).toEqual(["threads", "close"]);
});

describe.each(Object.entries(ORDERS))("the rule %s", (rule, order) => {
  test(`has order ${order} in its worst node, with charge at both ends`, () => {
    const wake = (s) => Math.exp(-s) * Math.cos(3 * s + 0.4);
    const density = (z) => 1 + Math.sin(2 * z);
    const error = (cells) => {
      const z = flat(cells + 1).map((_, i) => (2 * i) / cells);
      const exact = z.map((at) => -integrate((s) => wake(s) * density(at + s), 0, 2 - at, 40));
      return relativeError(longitudinalWakefield(engine, along(wake), z.map(density), 2 / cells, { rule }), exact);
    };
    expect(Math.abs(Math.log2(error(120) / error(240)) - order)).toBeLessThan(0.15);
  });

  test("is exact for polynomials at every node, as far as the node count allows", () => {
    const exactTo = rule === "simpson-trapezoid-start" ? 1 : order - 1;
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 40 }), fc.nat(exactTo), (nodes, share) => {
        const p = Math.min(share, nodes - 1);
        const q = exactTo - p;
        const z = flat(nodes).map((_, i) => i / (nodes - 1));
        const exact = z.map((at) => -integrate((s) => (s + 1) ** q * (at + s + 0.5) ** p, 0, 1 - at, 1));
        const density = z.map((at) => (at + 0.5) ** p);
        const field = longitudinalWakefield(
          engine,
          along((s) => (s + 1) ** q),
          density,
          z[1],
          { rule },
        );
        expect(relativeError(field, exact)).toBeLessThan(1e-13);
      }),
    );
  });

  test("is linear, leaves its input alone, and gives the head no field", () => {
    const wake = along((s) => Math.cos(s));
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 70 }), fc.nat(), (nodes, seed) => {
        const [a, b] = [noise(nodes, seed), noise(nodes, seed + 1)];
        const of = (density) => longitudinalWakefield(engine, wake, density, 0.3, { rule });
        const [fieldA, fieldB] = [of(a), of(b)];
        const sum = of(a.map((value, i) => value - 2 * b[i]));
        for (const [i, value] of sum.entries()) expect(value).toBeCloseTo(fieldA[i] - 2 * fieldB[i], 12);
        expect(a).toEqual(noise(nodes, seed));
        expect(fieldA[nodes - 1]).toBe(0);
      }),
      { numRuns: 20 },
    );
  });

  test("deflects the tail towards the head's offset, by the wake of the plane asked for", () => {
    const wake = { kind: "table", length: 1, longitudinal: [0, 0], horizontal: [0, 2], vertical: [0, 6] };
    const tail = (plane) => transverseWakefield(engine, wake, flat(11), 0.1, { rule, plane })[0];
    expect(tail(undefined)).toBeCloseTo(1, 13);
    expect(tail("vertical")).toBeCloseTo(3, 13);
  });
});

describe("the integrated rule", () => {
  test.each([
    { kind: "backward-wave" },
    { kind: "structure", irisRadius: 0.0116, gap: 0.0292, period: 0.035 },
    { kind: "tesla-1.3ghz" },
  ])("keeps order 4 for the wake $kind, which is not smooth at the origin", (wake) => {
    const error = (nodes) => {
      const { at, z, density, spacing } = gaussian(1e-3, nodes);
      const exact = thinned(z).map((place) => {
        const source = (t) => 2 * t * wakes.sampleWake(wake, [t * t])[0] * at(place + t * t);
        return place > 5.99e-3 ? 0 : -integrate(source, 0, Math.sqrt(6e-3 - place), 30);
      });
      return relativeError(thinned(longitudinalWakefield(engine, wake, density, spacing)), exact);
    };
    const [coarse, fine] = [129, 257].map(error);
    expect(fine).toBeLessThan(1e-6);
    expect(Math.log2(coarse / fine)).toBeCloseTo(4, 1);
  });

  test("integrates any power of s above −1", () => {
    fc.assert(
      fc.property(fc.double({ min: -0.99, max: 2, noNaN: true }), (power) => {
        const [tail] = longitudinalWakefield(
          engine,
          along((s) => s ** power),
          flat(9),
          0.125,
        );
        expect(tail * (1 + power)).toBeCloseTo(-1, 9);
      }),
    );
  });

  test("finds a step anywhere in a cell, and a wake far shorter or faster than one", () => {
    const tail = (wake) => -longitudinalWakefield(engine, along(wake), flat(5), 0.25)[0];
    fc.assert(
      fc.property(fc.double({ min: 1e-3, max: 1, noNaN: true }), (end) => {
        expect(tail((s) => (s < end ? 1 : 0))).toBeCloseTo(end, 9);
      }),
    );
    expect(tail((s) => 1e9 * Math.exp(-1e9 * s))).toBeCloseTo(1, 10);
    expect(tail((s) => Math.cos(3000 * s))).toBeCloseTo(Math.sin(3000) / 3000, 12);
  });

  test("integrates a rough table that is finer than the grid", () => {
    const longitudinal = noise(1001);
    const area = (longitudinal.reduce((sum, value) => sum + value) - (longitudinal[0] + longitudinal[1000]) / 2) / 1000;
    const [tail] = longitudinalWakefield(engine, { kind: "table", length: 1, longitudinal }, flat(8), 1 / 7);
    expect(tail).toBeCloseTo(-area, 7);
  });
});

test.each([4096, 4097, 8192, 13_000])("a grid of %i nodes, cut into blocks, gives the direct sum", (nodes) => {
  const density = noise(nodes);
  const samples = density.map((_, n) => Math.cos(n));
  const direct = density.map((own, i) => {
    let sum = -(own + samples[nodes - 1 - i] * density[nodes - 1]) / 2;
    for (let j = i; j < nodes; j++) sum += samples[j - i] * density[j];
    return sum;
  });
  const field = transverseWakefield(engine, { kind: "function", horizontal: Math.cos }, density, 1, {
    rule: "trapezoid",
  });
  expect(relativeError(field, direct)).toBeLessThan(1e-12);
});

test("calls of many lengths leave the engine's memory as it was", () => {
  const firstFree = () => {
    longitudinalWakefield(engine, along(Math.cos), flat(50), 0.1);
    return coreOf(engine).withArena((arena) => arena.bytes(1 << 22).byteOffset);
  };
  const before = firstFree();
  for (let nodes = 100; nodes < 2000; nodes += 97) {
    longitudinalWakefield(engine, along(Math.cos), flat(nodes), 0.1, { rule: RULES[nodes % RULES.length] });
  }
  expect(firstFree()).toBe(before);
});

test("a result is the caller's own, not a view of the engine's memory", () => {
  expect(longitudinalWakefield(engine, along(Math.cos), flat(5), 1).buffer).toBeInstanceOf(ArrayBuffer);
  expect(transverseWakefield(engine, { kind: "tesla-1.3ghz" }, flat(5), 1).buffer).toBeInstanceOf(ArrayBuffer);
});

const tesla = { kind: "tesla-1.3ghz" };
test.each([
  ["spacing must be a positive finite number, found 0", tesla, flat(4), 0],
  ["spacing must be a positive finite number, found NaN", tesla, flat(4), NaN],
  ['spacing must be a positive finite number, found "1"', tesla, flat(4), "1"],
  ["lineDensity needs at least 2 values, found 1", tesla, flat(1), 1],
  ["lineDensity may hold at most 1048577 values", tesla, flat(2 ** 20 + 2), 1],
  ["lineDensity must be an array of numbers, found null", tesla, null, 1],
  ["lineDensity[2] must be a finite number, found NaN", tesla, Float64Array.of(1, 1, NaN), 1],
  ['rule must be one of "integrated"', tesla, flat(4), 1, { rule: "toString" }],
  ['options must be an object, found "simpson"', tesla, flat(4), 1, "simpson"],
  ['only the rule "integrated" handles', { kind: "backward-wave" }, flat(4), 1, { rule: "simpson" }],
  ["grows like 1/s or faster", along((s) => 1 / s), flat(4), 1],
  ["found NaN at s = ", along((s) => Math.sqrt(1 - s)), flat(4), 1],
  ["up to s = 3 m, but its table ends at 2 m", { kind: "table", length: 2, longitudinal: [1, 0] }, flat(4), 1],
  ["beyond the range", along(() => 1e300), flat(4), 1e300],
])("refused: %s", (message, ...rest) => {
  const call = () => longitudinalWakefield(engine, ...rest);
  expect(call).toThrow(expect.objectContaining({ name: "InputError", message: expect.stringContaining(message) }));
});

// It takes a million halvings to give up, which the built library does far sooner than vitest's modules.
test("refused: too rough to integrate", async () => {
  const [core, built] = await Promise.all([import("../../dist/index.js"), import("../../dist/wakes/index.js")]);
  const [own, rough] = [await core.createEngine({ threads: 1 }), along((s) => Math.sin(1e12 * s))];
  expect(() => built.longitudinalWakefield(own, rough, flat(4), 1)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringContaining("too rough to integrate") }),
  );
});

test("an engine must be real and open", async () => {
  const closed = await createEngine({ threads: 1 });
  expect(closed.threads).toBe(1);
  closed.close();
  closed.close();
  expect(() => longitudinalWakefield(closed, tesla, flat(4), 1)).toThrow("the engine is closed");
  expect(() => longitudinalWakefield(createEngine({ threads: 1 }), tesla, flat(4), 1)).toThrow("await createEngine()");
  await expect(createEngine({ threads: 0 })).rejects.toThrow(InputError);
  await expect(createEngine(2)).rejects.toThrow(InputError);
});
