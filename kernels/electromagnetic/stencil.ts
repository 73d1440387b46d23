/**
 * The wave equation's step inside the walls (Winkler, 2024, eq. 3.2 and 3.9). The new level overwrites the oldest.
 *
 * With T = weightX·δ²x + weightY·δ²y of the current level u, and U = side·T + weightZ·u, both stencils are
 * new = U(k − 1) + U(k + 1) + (1 − 2·side)·T + (2 − 2·weightZ)·u − old.
 */
import { add, dot, hold, madd, mul, sub, total } from "../simd";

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
  /**
   * For the low and the high wall of z, four pairs of weights on a row's two outermost values: of the oldest level, the
   * current one, and its neighbours along x and along y. They give the part of the wall's new value that is known.
   */
  rowEnds: usize;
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

/** The same for the next pair, whose addresses then cost nothing. */
// @inline
function bothNext(p: usize, first: usize, second: usize): v128 {
  return add(v128.load(p + first, 16), v128.load(p + second, 16));
}

// @inline
function knownPart(weights: usize, out: usize, p: usize, west: usize, east: usize, south: usize, north: usize): f64 {
  const own = dot(v128.load(weights), v128.load(p + out), v128.load(weights, 16), v128.load(p));
  return total(
    add(own, dot(v128.load(weights, 32), both(p, west, east), v128.load(weights, 48), both(p, south, north))),
  );
}

/** (a[1], b[0]) */
// @inline
function between(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 2);
}

/** Four values at a time, from the second of a row on. `p` is the row's start, and `out` the way from there to the result. */
function standardRow(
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
  for (p += 8; p < end; p += 32) {
    const first = dot(x, both(p, west, east), y, both(p, south, north));
    const second = dot(x, bothNext(p, west, east), y, bothNext(p, south, north));
    const middle = v128.load(p, 8);
    const ahead = v128.load(p, 24);
    const firstZ = sub(dot(z, add(behind, middle), centre, between(behind, middle)), v128.load(p + out));
    const secondZ = sub(dot(z, add(middle, ahead), centre, between(middle, ahead)), v128.load(p + out, 16));
    v128.store(p + out, add(first, firstZ));
    v128.store(p + out, add(second, secondZ), 16);
    behind = ahead;
  }
}

/** T is found once for each value and carried along the row, so this reads no more than the standard stencil. */
function nonStandardRow(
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
  for (p += 16; p < end; p += 32) {
    const value = v128.load(p);
    const next = v128.load(p, 16);
    const here = madd(centre, value, dot(x, both(p, west, east), y, both(p, south, north)));
    const ahead = madd(centre, next, dot(x, bothNext(p, west, east), y, bothNext(p, south, north)));
    const sumHere = add(here, value);
    const sumAhead = add(ahead, next);
    const first = sub(mul(middle, between(behind, here)), v128.load(p + out));
    const second = sub(mul(middle, between(here, ahead)), v128.load(p + out, 16));
    v128.store(p + out, add(add(sumBehind, sumHere), first));
    v128.store(p + out, add(add(sumHere, sumAhead), second), 16);
    behind = ahead;
    sumBehind = sumAhead;
  }
}

export function advanceWave(task: i32, _thread: i32, s: WaveStencil, current: usize, oldest: usize): void {
  const slabs = (s.nx - 2 * s.rimX + s.tileX - 1) / s.tileX;
  const firstX = s.rimX + (task % slabs) * s.tileX;
  const firstY = s.rimY + (task / slabs) * s.tileY;
  const endX = min(firstX + s.tileX, s.nx - s.rimX);
  const endY = min(firstY + s.tileY, s.ny - s.rimY);
  const line = <usize>s.nz * 8;
  const plane = <usize>s.ny * line;
  // The last value inside is left to `advanceValue`, so that the high wall still finds it unchanged.
  const paired = max(s.nz - 3, 0) & ~3;
  const out = oldest - current;
  for (let i = firstX; i < endX; i++) {
    const west = <usize>(wrap(i - 1, s.nx) - i) * plane;
    const east = <usize>(wrap(i + 1, s.nx) - i) * plane;
    for (let j = firstY; j < endY; j++) {
      const south = <usize>(wrap(j - 1, s.ny) - j) * line;
      const north = <usize>(wrap(j + 1, s.ny) - j) * line;
      const row = current + <usize>i * plane + <usize>j * line;
      const end = row + <usize>paired * 8;
      if (s.rimZ === 0) advanceValue(s, 0, row, row + out, west, east, south, north);
      else store<f64>(row + out, knownPart(s.rowEnds, out, row, west, east, south, north));
      if (s.side === 0) standardRow(s, row, end, out, west, east, south, north);
      else nonStandardRow(s, row, end, out, west, east, south, north);
      if (s.rimZ !== 0) {
        const p = row + line - 16;
        store<f64>(p + out, knownPart(s.rowEnds + 64, out, p, west, east, south, north), 8);
      }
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
