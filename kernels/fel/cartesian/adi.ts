/**
 * The alternating-direction step of Peaceman and Rachford. With β = i·diffraction and L the second difference,
 * R = (1 + βLy)·E, V = (1 − βLx)⁻¹·(2R + source) − R, and the new E = (1 − βLy)⁻¹·V. An elimination with the one factor
 * c per point, t ← c·(right side + t) forwards and t ← t + c·next backwards, gives β times the solution.
 */
import { workspace } from "../../scratch";
import { add, dot, hold, madd, mul, splat, sub } from "../../simd";
import { FelLight, fieldOf, rowBytes, sourceOf } from "./light";

/** Of work space, for each point of a row. */
export const ADI_POINT_BYTES: i32 = 128;
/** The rows or columns of one task. */
export const ADI_BAND: i32 = 32;

// @inline
export function swap(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

/** A factor is stored as (re, re, −im, im). */
// @inline
function times(re: v128, im: v128, z: v128): v128 {
  return dot(re, z, im, swap(z));
}

// @inline
function forward(field: usize, source: usize, row: usize, tile: usize, beta: v128, re: v128, im: v128, t: v128): v128 {
  const here = v128.load(field);
  const curvature = sub(add(v128.load(field - row), v128.load(field + row)), add(here, here));
  const r = madd(beta, swap(curvature), here);
  const next = times(re, im, add(add(add(r, r), v128.load(source)), t));
  v128.store(tile, next);
  v128.store(tile, r, 16);
  return next;
}

/** Leaves V/β in the source grid. */
// @inline
function backward(source: usize, tile: usize, square: v128, inverse: v128, re: v128, im: v128, t: v128): v128 {
  const next = add(v128.load(tile), times(re, im, t));
  v128.store(source, dot(square, next, inverse, swap(v128.load(tile, 16))));
  return next;
}

/** Four rows at once hide the latency of the recurrence. Past the last row, that one is done again. */
export function solveRows(light: FelLight, field: usize, source: usize, first: i32, last: i32, thread: i32): void {
  const row = rowBytes(light);
  const tiles = workspace(light.rows, thread);
  const a = light.diffraction;
  const signs = f64x2(-1, 1);
  const beta = mul(hold(a), signs);
  const inverse = mul(hold(1 / a), signs);
  const square = hold(-1 / (a * a));
  const factors = light.elimination;
  const toSource = source - field;
  for (let y = first; y < last; y += 4) {
    const start = field + <usize>y * row;
    const second = <usize>min(1, last - 1 - y) * row;
    const third = <usize>min(2, last - 1 - y) * row;
    const fourth = <usize>min(3, last - 1 - y) * row;
    let t0 = splat(0);
    let t1 = t0;
    let t2 = t0;
    let t3 = t0;
    for (let x: usize = 0; x < row; x += 16) {
      const re = v128.load(factors + 2 * x);
      const im = v128.load(factors + 2 * x, 16);
      const at = start + x;
      const tile = tiles + 8 * x;
      t0 = forward(at, at + toSource, row, tile, beta, re, im, t0);
      t1 = forward(at + second, at + second + toSource, row, tile + 32, beta, re, im, t1);
      t2 = forward(at + third, at + third + toSource, row, tile + 64, beta, re, im, t2);
      t3 = forward(at + fourth, at + fourth + toSource, row, tile + 96, beta, re, im, t3);
    }
    t0 = t1 = t2 = t3 = splat(0);
    for (let x = row; x > 0; ) {
      x -= 16;
      const re = v128.load(factors + 2 * x);
      const im = v128.load(factors + 2 * x, 16);
      const at = start + toSource + x;
      const tile = tiles + 8 * x;
      t0 = backward(at, tile, square, inverse, re, im, t0);
      t1 = backward(at + second, tile + 32, square, inverse, re, im, t1);
      t2 = backward(at + third, tile + 64, square, inverse, re, im, t2);
      t3 = backward(at + fourth, tile + 96, square, inverse, re, im, t3);
    }
  }
}

/** Writes the new field, and clears the source grid. */
export function solveColumns(light: FelLight, field: usize, source: usize, first: i32, last: i32): void {
  const row = rowBytes(light);
  const width = (<usize>(last - first)) << 4;
  const toSource = source - field;
  const zero = hold(0);
  let start = field + ((<usize>first) << 4);
  let factor = light.elimination;
  for (let y = 0; y < light.points; y++, start += row, factor += 32) {
    const re = v128.load(factor);
    const im = v128.load(factor, 16);
    for (let at = start; at < start + width; at += 16) {
      v128.store(at, times(re, im, add(v128.load(at + toSource), v128.load(at - row))));
      v128.store(at + toSource, zero);
    }
  }
  for (let y = 0; y < light.points; y++) {
    start -= row;
    factor -= 32;
    const re = v128.load(factor);
    const im = v128.load(factor, 16);
    for (let at = start; at < start + width; at += 16) {
      v128.store(at, add(v128.load(at), times(re, im, v128.load(at + row))));
    }
  }
}

/** Moves a band of the first `parts` source grids into the first. */
export function collectFelSources(task: i32, _thread: i32, light: FelLight, parts: i32): void {
  const begin = <usize>(task * ADI_BAND) * rowBytes(light);
  const end = <usize>min(light.points, (task + 1) * ADI_BAND) * rowBytes(light);
  const sum = light.sources;
  const zero = hold(0);
  for (let part = 1; part < parts; part++) {
    const source = sourceOf(light, part);
    for (let at = begin; at < end; at += 16) {
      v128.store(sum + at, add(v128.load(sum + at), v128.load(source + at)));
      v128.store(source + at, zero);
    }
  }
}

/** The first half of one slice's step, for the sum of the first `parts` source grids. */
export function solveFelRows(task: i32, thread: i32, light: FelLight, slice: i32, parts: i32): void {
  collectFelSources(task, thread, light, parts);
  const first = task * ADI_BAND;
  solveRows(light, fieldOf(light, slice), light.sources, first, min(light.points, first + ADI_BAND), thread);
}

export function solveFelColumns(task: i32, _thread: i32, light: FelLight, slice: i32, tasks: i32): void {
  const points = light.points;
  solveColumns(light, fieldOf(light, slice), light.sources, (task * points) / tasks, ((task + 1) * points) / tasks);
}
