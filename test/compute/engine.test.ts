import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { Heap } from "../../src/compute/memory.ts";
import { Fft } from "../../src/numerics/fft.ts";
import { noise, testEngine } from "../support/numbers.ts";

const serial = await testEngine(1);
const crowded = await testEngine(5);

function transform(engine, lines, repeats) {
  return engine.withArena((arena) => {
    const input = arena.doubles(noise(64 * lines));
    const output = arena.doubles(input.length);
    const fft = new Fft(engine, arena, "cosine-2", 64);
    for (let i = 0; i < repeats; i++) fft.run(input, output.fill(0));
    return Buffer.from(new Uint8Array(output.slice().buffer));
  });
}

test("more threads than cores give the same bits, job after job and as the memory grows", () => {
  for (const lines of [1, 129, 700, 5000, 40_000]) {
    expect(transform(crowded, lines, Math.ceil(200_000 / (lines + 100))).equals(transform(serial, lines, 1))).toBe(
      true,
    );
  }
});

test("live blocks are zeroed, never overlap, and their space is reused", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(200_000), fc.boolean(), fc.nat()), { maxLength: 30 }), (steps) => {
      const heap = new Heap();
      const live = [];
      for (const [size, release, pick] of steps) {
        const block = heap.allocate(size);
        expect(block.includes(1)).toBe(false);
        live.push(block.fill(1));
        if (release) heap.release(live.splice(pick % live.length, 1)[0]);
      }
      expect(live.some((block) => block.includes(0))).toBe(false);
      for (const block of live) heap.release(block);
      expect(heap.allocate(8_000_000).byteOffset).toBe(65536);
    }),
    { numRuns: 30 },
  );
});

test("kernels work above 2 GiB", () => {
  const expected = transform(serial, 300, 1);
  crowded.withArena((arena) => {
    arena.bytes(2 ** 31);
    expect(transform(crowded, 300, 1).equals(expected)).toBe(true);
  });
});

test("a request beyond the address space is refused", () => {
  expect(() => serial.withArena((arena) => arena.bytes(2 ** 32))).toThrow(/out of memory/);
});

test("a kernel that fails on any thread fails the job, and the pool lives on", () => {
  const nowhere = { byteOffset: 2 ** 32 - 64 };
  expect(() => crowded.parallel("convolvePlane", 20, nowhere, nowhere)).toThrow(/convolvePlane failed/);
  expect(transform(crowded, 700, 3).equals(transform(serial, 700, 1))).toBe(true);
});

test("a senseless number of threads is refused", async () => {
  await expect(Engine.create({ threads: 0 })).rejects.toThrow(/from 1 to 256/);
});
