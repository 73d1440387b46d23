/** One harmonic on its grid, and its bilinear exchange with a block of particles. */
import { Scratch } from "../../scratch";
import { accumulate, add, div, highs, hold, INDEX_BIAS, lerp, lows, madd, mul, sub } from "../../simd";
import { COLUMN, GAMMA, SPARE, WEIGHT } from "../block";
import { COSINE, SINE } from "../phasor";

/** The local aw over that on axis. */
export const SWELL: usize = SPARE + 3 * COLUMN;
/** Where `locate` leaves the cell's offset in bytes, the place within it, and `SWELL`, which is zero off the grid. */
export const CELL: usize = SPARE + 4 * COLUMN;
export const ALONG_X: usize = SPARE + 5 * COLUMN;
export const ALONG_Y: usize = SPARE + 6 * COLUMN;
export const REACH: usize = SPARE + 7 * COLUMN;

/** Complex values are interleaved, x is fastest, and a row of zeros lies before and after each slice. */
@unmanaged
export class FelLight {
  harmonic: f64;
  points: i32;
  inverseSpacing: f64;
  /** The slices form a ring, in which slice 0 has the slot `turn`. */
  field: usize;
  slots: i32;
  turn: i32;
  /** dγ/dz = −gather·Im(E·exp(ihθ))/γ, and in a step E grows by deposit·Σ weight·i·exp(−ihθ)/γ. */
  gather: f64;
  deposit: f64;
  /** Grids that collect that growth. They are zero between steps. */
  sources: usize;
  sourceStride: i32;
  /** dz/(4k·spacing²), and the complex factors of the tridiagonal elimination. */
  diffraction: f64;
  elimination: usize;
  rows: Scratch;
}

// @inline
export function lightAt(lights: usize, index: i32): FelLight {
  return changetype<FelLight>(load<usize>(lights + ((<usize>index) << 2)));
}

// @inline
export function rowBytes(light: FelLight): usize {
  return (<usize>light.points) << 4;
}

/** `slice` may be −1. */
// @inline
export function fieldOf(light: FelLight, slice: i32): usize {
  const slot = (slice + light.turn + light.slots) % light.slots;
  return light.field + <usize>(slot * (light.points + 1) + 1) * rowBytes(light);
}

// @inline
export function sourceOf(light: FelLight, index: i32): usize {
  return light.sources + <usize>index * <usize>light.sourceStride;
}

export function clearFelLight(slice: i32, _thread: i32, light: FelLight): void {
  memory.fill(fieldOf(light, slice), 0, <usize>light.points * rowBytes(light));
}

/** Finds the cells of the places in the column `xs` and, two columns on, their y. */
export function locate(light: FelLight, xs: usize, block: usize, end: usize): void {
  const scale = hold(light.inverseSpacing);
  const middle = hold(0.5 * (light.points - 1));
  const points = hold(light.points);
  const bias = hold(INDEX_BIAS);
  const limit = hold(0.5 * (light.points - 1) * (1 - 1e-15));
  for (let at = block; at < end; at += 16) {
    const x = mul(scale, v128.load(at + xs));
    const y = mul(scale, v128.load(at + xs, 2 * COLUMN));
    const inside = v128.and(f64x2.lt(f64x2.abs(x), limit), f64x2.lt(f64x2.abs(y), limit));
    const u = v128.and(add(x, middle), inside);
    const v = v128.and(add(y, middle), inside);
    const column = f64x2.floor(u);
    const row = f64x2.floor(v);
    v128.store(at, i64x2.shl(add(madd(row, points, column), bias), 4), CELL);
    v128.store(at, sub(u, column), ALONG_X);
    v128.store(at, sub(v, row), ALONG_Y);
    v128.store(at, v128.and(v128.load(at, SWELL), inside), REACH);
  }
}

// @inline
function interpolate(field: usize, row: usize, at: usize): v128 {
  const cell = field + load<usize>(at, CELL);
  const x = v128.load64_splat(at, ALONG_X);
  const below = lerp(v128.load(cell), v128.load(cell, 16), x);
  const above = lerp(v128.load(cell + row), v128.load(cell + row, 16), x);
  return lerp(below, above, v128.load64_splat(at, ALONG_Y));
}

/** Puts `factor`·E times `REACH` into the column `to` and the next, or adds it to them. */
export function gatherField(
  light: FelLight,
  slice: i32,
  factor: f64,
  to: usize,
  adds: bool,
  block: usize,
  end: usize,
): void {
  const field = fieldOf(light, slice);
  const row = rowBytes(light);
  const scale = hold(factor);
  for (let at = block; at < end; at += 16) {
    const a = interpolate(field, row, at);
    const b = interpolate(field, row, at + 8);
    const reach = mul(scale, v128.load(at, REACH));
    let re = mul(reach, lows(a, b));
    let im = mul(reach, highs(a, b));
    if (adds) {
      re = add(re, v128.load(at + to));
      im = add(im, v128.load(at + to, COLUMN));
    }
    v128.store(at + to, re);
    v128.store(at + to, im, COLUMN);
  }
}

// @inline
function spread(source: usize, row: usize, at: usize, value: v128): void {
  const cell = source + load<usize>(at, CELL);
  const x = v128.load64_splat(at, ALONG_X);
  const above = mul(value, v128.load64_splat(at, ALONG_Y));
  const below = sub(value, above);
  const belowRight = mul(below, x);
  const aboveRight = mul(above, x);
  accumulate(cell, sub(below, belowRight));
  accumulate(cell + 16, belowRight);
  accumulate(cell + row, sub(above, aboveRight));
  accumulate(cell + row + 16, aboveRight);
}

/** Adds `factor`·weight·i·exp(−ihθ)/γ times `REACH` to a source grid. The phasors must be filled. */
export function depositSource(light: FelLight, source: usize, factor: f64, block: usize, end: usize): void {
  const row = rowBytes(light);
  const scale = hold(factor);
  for (let at = block; at < end; at += 16) {
    const size = div(mul(mul(scale, v128.load(at, REACH)), v128.load(at, WEIGHT)), v128.load(at, GAMMA));
    const re = mul(size, v128.load(at, SINE));
    const im = mul(size, v128.load(at, COSINE));
    spread(source, row, at, lows(re, im));
    spread(source, row, at + 8, highs(re, im));
  }
}
