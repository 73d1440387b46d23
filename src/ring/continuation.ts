/** Newton's method for second moments that a map leaves unchanged, followed from no charge to all of it. */
import type { Channel } from "./envelope.ts";
import { block } from "./maps.ts";
import { identity, type Matrix, matrixOf, solve, transport } from "./matrix.ts";
import { UnstableLatticeError } from "./modes.ts";

type Entry = readonly [row: number, column: number];

/** The moments that are not zero by symmetry. */
export function freeEntries(channel: Channel, start: Matrix, planes: number): Entry[] {
  const links = (a: number, b: number): boolean =>
    channel.some(
      (step) => typeof step !== "number" && [0, 1, 2, 3].some((k) => step[2 * a + (k >> 1)][2 * b + (k & 1)]),
    );
  const isCoupled = links(0, 1);
  const isLinked = (a: number, b: number): boolean =>
    a === b || (b === 1 ? isCoupled : links(a, 2) || (isCoupled && links(1 - a, 2)));
  const entries: Entry[] = [];
  for (let i = 0; i < 2 * planes; i++)
    for (let j = i; j < 6; j++) if (start[j][j] > 0 && isLinked(i >> 1, j >> 1)) entries.push([i, j]);
  return entries;
}

/** Returns nothing if Newton's steps do not lead there from `guess`. */
function fixedPoint(map: (moments: Matrix) => Matrix, guess: Matrix, entries: readonly Entry[]): Matrix | undefined {
  const scales = entries.map(([i, j]) => Math.sqrt(guess[i][i] * guess[j][j]));
  const unpack = (values: readonly number[]): Matrix => {
    const moments = guess.map((row) => [...row]);
    for (const [k, [i, j]] of entries.entries()) moments[i][j] = moments[j][i] = values[k] * scales[k];
    return moments;
  };
  const residual = (values: readonly number[]): number[] => {
    const image = map(unpack(values));
    return entries.map(([i, j], k) => image[i][j] / scales[k] - values[k]);
  };
  const nudge = 1e-7;
  let values = entries.map(([i, j], k) => guess[i][j] / scales[k]);
  try {
    for (let round = 0, before = Infinity; round < 20; round++) {
      const miss = residual(values);
      const size = Math.hypot(...miss);
      if (size < 1e-10) return unpack(values);
      if (!(size < before)) return before < 1e-7 ? unpack(values) : undefined;
      before = size;
      const nudged = values.map((_, k) => residual(values.map((value, n) => (n === k ? value + nudge : value))));
      const slopes = matrixOf((i, k) => (nudged[k][i] - miss[i]) / nudge, entries.length);
      values = solve(slopes, miss).map((change, k) => values[k] - change);
    }
  } catch (error) {
    if (!(error instanceof UnstableLatticeError)) throw error;
  }
  return undefined;
}

/** With a share of the charge. */
export interface Solution {
  readonly share: number;
  readonly moments: Matrix;
}

/** Lets each size go on growing as a power of the charge, with the emittance and the envelope's relative slope kept. */
function predict(before: Solution, { share, moments }: Solution, next: number): Matrix {
  if (before.share === 0) return moments;
  const power = Math.log(next / share) / Math.log(share / before.share) / 2;
  const entries = [0, 1, 2].flatMap((plane) => {
    const [variance, correlation] = moments[2 * plane].slice(2 * plane);
    if (variance === 0) return [];
    const growth = (variance / before.moments[2 * plane][2 * plane]) ** power;
    return block(plane, growth, 0, (correlation / variance) * (growth - 1 / growth), 1 / growth);
  });
  return transport(identity(...entries), moments);
}

/** Goes as far as it can, up to a share of 1. */
export function raiseCharge(
  map: (share: number, moments: Matrix) => Matrix,
  bare: Matrix,
  entries: readonly Entry[],
): Solution {
  let reached: Solution = { share: 0, moments: bare };
  let before = reached;
  for (let stride = 1, tries = 0; reached.share < 1 && stride > 1e-3 * reached.share && tries < 200; tries++) {
    const share = Math.min(1, reached.share + stride);
    const guess = predict(before, reached, share);
    const moments = fixedPoint((now) => map(share, now), guess, entries);
    stride = (share - reached.share) * (moments ? 2 : 0.25);
    // The entries that are not free come from the map.
    if (moments) [before, reached] = [reached, { share, moments: map(share, moments) }];
  }
  return reached;
}
