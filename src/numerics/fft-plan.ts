/** Plans for the tile transforms of the kernels: factors, twiddles and the order of the output. */
import type { Arena } from "../compute/memory.ts";
import { NULL, type Struct } from "../compute/struct.ts";

/** Bytes in one row of a tile: one complex point of eight lines. */
export const TILE_ROW = 128;

export type Complex = readonly [re: number, im: number];

/** exp(−2πi·k/n). The angle is reduced to one octant in integers, so that it is as exact for large k as for small. */
export function rootOfUnity(k: number, n: number): Complex {
  const turn = ((k % n) + n) % n;
  const quadrant = Math.round((4 * turn) / n);
  const angle = (Math.PI * (4 * turn - quadrant * n)) / (2 * n);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  if (quadrant === 1) return [-sin, -cos];
  if (quadrant === 2) return [-cos, sin];
  return quadrant === 3 ? [sin, cos] : [cos, -sin];
}

/** The radices of a length, or nothing if it has a prime factor above 5. */
function radices(length: number): number[] | undefined {
  const found: number[] = [];
  let rest = length;
  for (const radix of [4, 5, 3, 2]) {
    for (; rest % radix === 0; rest /= radix) found.push(radix);
  }
  return rest === 1 ? found : undefined;
}

export function isFastLength(length: number): boolean {
  return radices(length) !== undefined;
}

/** The smallest length of at least `length` with no factor but 2, 3 and 5. */
export function nextFastLength(length: number): number {
  // Counting up would never end for the absurd lengths whose memory is estimated before they are refused.
  let best = Number.POSITIVE_INFINITY;
  for (let fives = 1; fives < best; fives *= 5) {
    for (let odd = fives; odd < best; odd *= 3) {
      let candidate = odd;
      while (candidate < length) candidate *= 2;
      best = Math.min(best, candidate);
    }
  }
  return best;
}

/** For each frequency, the row of the tile where the forward transform leaves it. */
export function outputRows(length: number): Int32Array {
  const factors = radices(length) as number[];
  return Int32Array.from({ length }, (_, frequency) => {
    let row = 0;
    let rest = frequency;
    for (const radix of factors) {
      row = row * radix + (rest % radix);
      rest = Math.floor(rest / radix);
    }
    return row;
  });
}

function inBothLanes([re, im]: Complex): number[] {
  return [re, re, im, im];
}

export function planFft(arena: Arena, length: number): Struct<"FftPlan"> {
  const factors = radices(length);
  if (!factors) throw new RangeError(`${length} is not a fast length`);
  // A pass of radix 2 does too little for its loads and stores.
  const before = factors.at(-2);
  if (factors.at(-1) === 2 && (before === 3 || before === 4)) factors.splice(-2, 2, 2 * before);
  let block = length;
  const passes = factors.map((radix) => {
    const span = block / radix;
    const twiddles = arena.doubles(4 * span * (radix - 1));
    for (let j = 0, at = 0; j < span; j++) {
      for (let leg = 1; leg < radix; leg++, at += 4) twiddles.set(inBothLanes(rootOfUnity(j * leg, block)), at);
    }
    block = span;
    return arena.struct("FftPass", { radix, span, twiddles });
  });
  passes.forEach((pass, i) => {
    pass.next = passes[i + 1] ?? NULL;
    pass.previous = passes[i - 1] ?? NULL;
  });
  return arena.struct("FftPlan", { length, first: passes[0] ?? NULL, last: passes.at(-1) ?? NULL });
}

/** The number of frequencies of a padded transform, whose first stage has radix 4. */
export function paddedLength(points: number): number {
  return 4 * nextFastLength(Math.ceil(points / 4));
}

/** The transform of `points` real values padded with zeros to twice `length`, which is a padded length. */
export function planPaddedAxis(arena: Arena, points: number, length: number): Struct<"PaddedAxis"> {
  const twiddles = arena.doubles(4 * length);
  for (let j = 0; j < length / 4; j++) {
    for (let leg = 0; leg < 4; leg++)
      twiddles.set(inBothLanes(rootOfUnity(j * (4 * leg + 1), 4 * length)), 4 * (4 * j + leg));
  }
  return arena.struct("PaddedAxis", {
    points,
    length,
    rest: planFft(arena, length / 4),
    twiddles,
    zeros: arena.bytes(2 * TILE_ROW),
  });
}
