/**
 * The wave equation's step inside the walls (Winkler, 2024, eq. 3.2 and 3.9). The new level overwrites the oldest.
 *
 * With T = weightX·δ²x + weightY·δ²y of the current level u, and U = side·T + weightZ·u, both stencils are
 * new = U(k − 1) + U(k + 1) + (1 − 2·side)·T + (2 − 2·weightZ)·u − old.
 */
import { add, dot, hold, madd, mul, sub } from "../simd";

/** A task is a tile of `tileX` × `tileY` rows along z. */
@unmanaged
export class WaveStencil {
  nx: i32;
  ny: i32;
  nz: i32;
  /** Values left out at each end of an axis: 1 for walls, 0 if it is periodic. */
  rimX: i32;
  rimY: i32;
  rimZ: i32;
  tileX: i32;
  tileY: i32;
  /** (cΔt/Δ)² */
  weightX: f64;
  weightY: f64;
  weightZ: f64;
  /** The paper's 𝒜, and 0 for the standard stencil. Any other value implies weightZ = 1. */
  side: f64;
}

// @inline
function wrap(index: i32, count: i32): i32 {
  return index < 0 ? count - 1 : index === count ? 0 : index;
}

/** T at one value. The neighbours are given by their distance in bytes. */
// @inline
function across(s: WaveStencil, p: usize, west: usize, east: usize, south: usize, north: usize): f64 {
  const twice = 2 * load<f64>(p);
  const alongX = load<f64>(p + west) + load<f64>(p + east) - twice;
  return s.weightX * alongX + s.weightY * (load<f64>(p + south) + load<f64>(p + north) - twice);
}

/** One value, for the ends of a row. */
function advanceValue(
  s: WaveStencil,
  k: i32,
  row: usize,
  out: usize,
  west: usize,
  east: usize,
  south: usize,
  north: usize,
): void {
  const here = row + <usize>k * 8;
  const below = row + <usize>wrap(k - 1, s.nz) * 8;
  const above = row + <usize>wrap(k + 1, s.nz) * 8;
  const sides = across(s, below, west, east, south, north) + across(s, above, west, east, south, north);
  const transverse = s.side * sides + (1 - 2 * s.side) * across(s, here, west, east, south, north);
  const alongZ = s.weightZ * (load<f64>(below) + load<f64>(above)) + (2 - 2 * s.weightZ) * load<f64>(here);
  store<f64>(out + <usize>k * 8, transverse + alongZ - load<f64>(out + <usize>k * 8));
}

// @inline
function both(p: usize, first: usize, second: usize): v128 {
  return add(v128.load(p + first), v128.load(p + second));
}

/** (a[1], b[0]) */
// @inline
function between(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 2);
}

/** Pairs of values from the second of a row on. `p` is the row's start, and `out` the way from there to the result. */
function standardPairs(
  s: WaveStencil,
  p: usize,
  end: usize,
  out: usize,
  west: usize,
  east: usize,
  south: usize,
  north: usize,
): void {
  const x = hold(s.weightX);
  const y = hold(s.weightY);
  const z = hold(s.weightZ);
  const centre = hold(2 - 2 * (s.weightX + s.weightY + s.weightZ));
  let behind = v128.load(p);
  for (p += 8; p < end; p += 16) {
    const ahead = v128.load(p, 8);
    const transverse = dot(x, both(p, west, east), y, both(p, south, north));
    const alongZ = dot(z, add(behind, ahead), centre, v128.load(p));
    v128.store(p + out, add(transverse, sub(alongZ, v128.load(p + out))));
    behind = ahead;
  }
}

/** T is found once for each value and carried along the row, so this reads no more than the standard stencil. */
function nonStandardPairs(
  s: WaveStencil,
  p: usize,
  end: usize,
  out: usize,
  west: usize,
  east: usize,
  south: usize,
  north: usize,
): void {
  const x = hold(s.side * s.weightX);
  const y = hold(s.side * s.weightY);
  const centre = hold(-2 * s.side * (s.weightX + s.weightY));
  const middle = hold(1 / s.side - 2);
  let behind = madd(centre, v128.load(p), dot(x, both(p, west, east), y, both(p, south, north)));
  let sumBehind = add(behind, v128.load(p));
  out -= 8;
  for (p += 16; p <= end; p += 16) {
    const value = v128.load(p);
    const ahead = madd(centre, value, dot(x, both(p, west, east), y, both(p, south, north)));
    const sumAhead = add(ahead, value);
    const rest = sub(mul(middle, between(behind, ahead)), v128.load(p + out));
    v128.store(p + out, add(add(sumBehind, sumAhead), rest));
    behind = ahead;
    sumBehind = sumAhead;
  }
}

export function advanceWave(task: i32, _thread: i32, s: WaveStencil, current: usize, oldest: usize): void {
  const bands = (s.ny - 2 * s.rimY + s.tileY - 1) / s.tileY;
  const firstX = s.rimX + (task / bands) * s.tileX;
  const firstY = s.rimY + (task % bands) * s.tileY;
  const endX = min(firstX + s.tileX, s.nx - s.rimX);
  const endY = min(firstY + s.tileY, s.ny - s.rimY);
  const line = <usize>s.nz * 8;
  const plane = <usize>s.ny * line;
  const paired = max(s.nz - 2, 0) & ~1;
  const out = oldest - current;
  for (let i = firstX; i < endX; i++) {
    const west = <usize>(wrap(i - 1, s.nx) - i) * plane;
    const east = <usize>(wrap(i + 1, s.nx) - i) * plane;
    for (let j = firstY; j < endY; j++) {
      const south = <usize>(wrap(j - 1, s.ny) - j) * line;
      const north = <usize>(wrap(j + 1, s.ny) - j) * line;
      const row = current + <usize>i * plane + <usize>j * line;
      const end = row + <usize>paired * 8;
      if (s.side === 0) standardPairs(s, row, end, out, west, east, south, north);
      else nonStandardPairs(s, row, end, out, west, east, south, north);
      if (s.rimZ === 0) advanceValue(s, 0, row, row + out, west, east, south, north);
      for (let k = paired + 1; k < s.nz - s.rimZ; k++) advanceValue(s, k, row, row + out, west, east, south, north);
    }
  }
}

/** A plain copy of `bytes` for each task: the yardstick for the stencil's use of the memory's bandwidth. */
export function copyBytes(task: i32, _thread: i32, from: usize, to: usize, bytes: i32): void {
  const start = <usize>task * <usize>bytes;
  for (let b = start, end = start + <usize>bytes; b < end; b += 32) {
    v128.store(to + b, v128.load(from + b));
    v128.store(to + b, v128.load(from + b, 16), 16);
  }
}
