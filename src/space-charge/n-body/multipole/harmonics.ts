/**
 * The operators on real solid harmonics Y = rⁿ·√((n − m)!/(n + m)!)·Pₙᵐ(cos θ)·(cos mφ, sin mφ), times √2 if m > 0, without
 * the phase of Condon and Shortley. Then 1/|r − s| = Σ Y(r)·Y(s)/r²ⁿ⁺¹, and rotations are orthogonal matrices.
 * Every entry of a matrix is a pair: one for the cosine and one for the sine.
 */
import { MULTIPOLE_MAX_ORDER } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";

const FACTORIALS: number[] = [1];
for (let n = 1; n <= 2 * MULTIPOLE_MAX_ORDER; n++) FACTORIALS.push(n * FACTORIALS[n - 1]);

const norm = (n: number, m: number): number => Math.sqrt(FACTORIALS[n - m] * FACTORIALS[n + m]);
const weight = (m: number): number => (m > 0 ? Math.SQRT2 : 1);

function forTerms(order: number, row: (n: number, m: number) => number[]): number[] {
  const rows: number[][] = [];
  for (let n = 0; n <= order; n++) for (let m = 0; m <= n; m++) rows.push(row(n, m));
  return rows.flat();
}

/** The exchange of x and z. It is Wigner's matrix for a right angle, from the coefficients of (1 + t)ⁿ⁺ᵐ·(1 − t)ⁿ⁻ᵐ. */
function exchangeRow(n: number, m: number): number[] {
  const series = [1, 2 * m];
  for (let k = 1; k < n; k++) series.push((2 * m * series[k] - (2 * n - k + 1) * series[k - 1]) / (k + 1));
  const entry = (l: number): number =>
    l > n ? 0 : (series[n - l] * norm(n, l) * weight(l) * weight(m)) / (norm(n, m) * 2 ** n);
  const odd = (n - m) & 1;
  return Array.from({ length: 2 * (n >> 1) + 2 }, (_, k) => entry(k ^ odd));
}

/** A shift by 1 along z, where `entry` is what degree `from` gives to degree `to`. */
function shiftMatrix(order: number, entry: (to: number, from: number, m: number) => number): number[] {
  return forTerms(order, (to, m) => Array.from({ length: 2 * (order + 1 - m) }, (_, k) => entry(to, m + (k >> 1), m)));
}

const toChild = (to: number, from: number, m: number): number =>
  from < to ? 0 : norm(from, m) / (norm(to, m) * FACTORIALS[from - to]);
const toParent = (to: number, from: number, m: number): number => (-1) ** (to - from) * toChild(from, to, m);
const toLocal = (to: number, from: number, m: number): number =>
  ((-1) ** (to + m) * FACTORIALS[to + from]) / (norm(to, m) * norm(from, m));

function singles(arena: Arena, values: readonly number[]): Float32Array {
  const { buffer, byteOffset } = arena.bytes(4 * values.length);
  const array = new Float32Array(buffer, byteOffset, values.length);
  array.set(values);
  return array;
}

export function harmonicTables(arena: Arena, order: number, single: boolean): Struct<"HarmonicTables"> {
  const exchange = forTerms(order, exchangeRow);
  const far = shiftMatrix(order, toLocal);
  const swap = arena.doubles(exchange);
  return arena.struct("HarmonicTables", {
    order,
    factors: arena.doubles(forTerms(order, (n, m) => [n > m ? 1 / (n * n - m * m) : 0, norm(n, m) * weight(m)])),
    swap,
    farSwap: single ? singles(arena, exchange) : swap,
    toLocal: single ? singles(arena, far) : arena.doubles(far),
    toParent: arena.doubles(shiftMatrix(order, toParent)),
    toChild: arena.doubles(shiftMatrix(order, toChild)),
  });
}
