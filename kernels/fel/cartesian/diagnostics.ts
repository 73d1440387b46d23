/** Sums over each slice of the beam and of the light. */
import { workspace } from "../../scratch";
import { add, doubleAt, high, hold, largest, low, madd, mul, setDouble, splat, sub, total } from "../../simd";
import { COLUMN, FEL_BLOCK, GAMMA, loadBlock, PX, PY, sliceBegin, THETA, WEIGHT, X, Y } from "../block";
import { COSINE, fillPhasors, SINE } from "../phasor";
import { swap } from "./adi";
import { FelLight, fieldOf, rowBytes } from "./light";
import { FelPass } from "./push";

/** For each of γ, x, px, y and py: its value at the first particle, two moments about that, and its extremes. */
export const FEL_COLUMN_SUMS: i32 = 5;
/** Then come the current and the sums of x·px and y·py about the same values. Two for each harmonic follow these. */
export const FEL_BEAM_SUMS: i32 = 28;
export const FEL_LAGS: i32 = 8;
/** |E|² times 1, x, x², y and y² in cells from the middle, and the complex sum. The lags in x and in y follow these. */
export const FEL_LIGHT_SUMS: i32 = 7;

// @inline
function addTo(sums: usize, index: i32, value: f64): void {
  setDouble(sums, index, doubleAt(sums, index) + value);
}

function sumColumn(column: usize, sums: usize, opens: bool, block: usize, end: usize): void {
  if (opens) {
    const start = load<f64>(block + column);
    setDouble(sums, 0, start);
    setDouble(sums, 3, start);
    setDouble(sums, 4, start);
  }
  const origin = v128.load64_splat(sums);
  let least = v128.load64_splat(sums, 24);
  let most = v128.load64_splat(sums, 32);
  let first = splat(0);
  let second = first;
  for (let at = block; at < end; at += 16) {
    const value = v128.load(at + column);
    const offset = sub(value, origin);
    const weighted = mul(offset, v128.load(at, WEIGHT));
    first = add(first, weighted);
    second = madd(weighted, offset, second);
    least = f64x2.pmin(least, value);
    most = f64x2.pmax(most, value);
  }
  addTo(sums, 1, total(first));
  addTo(sums, 2, total(second));
  setDouble(sums, 3, min(low(least), high(least)));
  setDouble(sums, 4, largest(most));
}

function sumProducts(sums: usize, block: usize, end: usize): void {
  const x = v128.load64_splat(sums, 40);
  const px = v128.load64_splat(sums, 80);
  const y = v128.load64_splat(sums, 120);
  const py = v128.load64_splat(sums, 160);
  let current = splat(0);
  let inX = current;
  let inY = current;
  for (let at = block; at < end; at += 16) {
    const weight = v128.load(at, WEIGHT);
    current = add(current, weight);
    inX = madd(mul(sub(v128.load(at, X), x), sub(v128.load(at, PX), px)), weight, inX);
    inY = madd(mul(sub(v128.load(at, Y), y), sub(v128.load(at, PY), py)), weight, inY);
  }
  addTo(sums, 25, total(current));
  addTo(sums, 26, total(inX));
  addTo(sums, 27, total(inY));
}

function sumPhasors(sums: usize, block: usize, end: usize): void {
  let re = splat(0);
  let im = re;
  for (let at = block; at < end; at += 16) {
    re = madd(v128.load(at, COSINE), v128.load(at, WEIGHT), re);
    im = madd(v128.load(at, SINE), v128.load(at, WEIGHT), im);
  }
  addTo(sums, 0, total(re));
  addTo(sums, 1, total(im));
}

/** Adds to reports that start as zeros. */
export function sumFelBeam(task: i32, thread: i32, pass: FelPass, harmonics: i32, reports: usize): void {
  const sums = reports + <usize>task * <usize>(8 * (FEL_BEAM_SUMS + 2 * harmonics));
  const block = workspace(pass.scratch, thread);
  const first = sliceBegin(pass.beam, task);
  const last = sliceBegin(pass.beam, task + 1);
  for (let begin = first; begin < last; begin += FEL_BLOCK) {
    const end = loadBlock(pass.beam, begin, min(FEL_BLOCK, last - begin), block);
    for (let index: usize = 0; index < 5; index++) {
      sumColumn(index === 0 ? GAMMA : THETA + index * COLUMN, sums + 40 * index, begin === first, block, end);
    }
    sumProducts(sums, block, end);
    for (let index = 0; index < harmonics; index++) {
      fillPhasors(pass.circle, index + 1, THETA, block, end);
      sumPhasors(sums + <usize>(8 * (FEL_BEAM_SUMS + 2 * index)), block, end);
    }
  }
}

/** Adds Σ conj(E)·E′ over a row to four complex sums, for E′ in four other rows. */
function correlate(row: usize, bytes: usize, a: usize, b: usize, c: usize, d: usize, sums: usize): void {
  let reA = splat(0);
  let reB = reA;
  let reC = reA;
  let reD = reA;
  let imA = reA;
  let imB = reA;
  let imC = reA;
  let imD = reA;
  for (let x: usize = 0; x < bytes; x += 16) {
    const here = v128.load(row + x);
    const swapped = swap(here);
    const atA = v128.load(a + x);
    reA = madd(here, atA, reA);
    imA = madd(swapped, atA, imA);
    const atB = v128.load(b + x);
    reB = madd(here, atB, reB);
    imB = madd(swapped, atB, imB);
    const atC = v128.load(c + x);
    reC = madd(here, atC, reC);
    imC = madd(swapped, atC, imC);
    const atD = v128.load(d + x);
    reD = madd(here, atD, reD);
    imD = madd(swapped, atD, imD);
  }
  addProduct(sums, reA, imA);
  addProduct(sums + 16, reB, imB);
  addProduct(sums + 32, reC, imC);
  addProduct(sums + 48, reD, imD);
}

// @inline
function addProduct(sums: usize, straight: v128, crossed: v128): void {
  addTo(sums, 0, total(straight));
  addTo(sums, 1, high(crossed) - low(crossed));
}

// @inline
function rowAt(light: FelLight, field: usize, y: i32): usize {
  return field + <usize>(y % light.points) * rowBytes(light);
}

/** The periodic autocorrelation, which is the transform of the far field's intensity. */
function sumLags(light: FelLight, field: usize, y: i32, wrapped: usize, sums: usize): void {
  const bytes = rowBytes(light);
  const row = rowAt(light, field, y);
  for (let x: usize = 0; x < bytes; x += 16) v128.store(wrapped + x, v128.load(row + x));
  for (let x: usize = 0; x < <usize>(16 * FEL_LAGS); x += 16) v128.store(wrapped + bytes + x, v128.load(wrapped + x));
  for (let lag = 0; lag < FEL_LAGS; lag += 4) {
    const next = wrapped + <usize>(16 * lag);
    correlate(row, bytes, next + 16, next + 32, next + 48, next + 64, sums + <usize>(16 * lag));
    const a = rowAt(light, field, y + lag + 1);
    const b = rowAt(light, field, y + lag + 2);
    const c = rowAt(light, field, y + lag + 3);
    correlate(row, bytes, a, b, c, rowAt(light, field, y + lag + 4), sums + <usize>(16 * (FEL_LAGS + lag)));
  }
}

/** A task is the slice `first` + task. Adds to reports that start as zeros. */
export function sumFelLight(task: i32, thread: i32, light: FelLight, first: i32, lags: bool, reports: usize): void {
  const sums = reports + <usize>task * <usize>(8 * (FEL_LIGHT_SUMS + 4 * FEL_LAGS));
  const field = fieldOf(light, first + task);
  const middle = 0.5 * (light.points - 1);
  const one = hold(1);
  for (let row = 0; row < light.points; row++) {
    const start = rowAt(light, field, row);
    const end = start + rowBytes(light);
    let x = splat(-middle);
    let sum = splat(0);
    let power = sum;
    let inX = sum;
    let inX2 = sum;
    for (let at = start; at < end; at += 16) {
      const value = v128.load(at);
      const square = mul(value, value);
      const moment = mul(square, x);
      sum = add(sum, value);
      power = add(power, square);
      inX = add(inX, moment);
      inX2 = madd(moment, x, inX2);
      x = add(x, one);
    }
    const y = <f64>row - middle;
    addTo(sums, 0, total(power));
    addTo(sums, 1, total(inX));
    addTo(sums, 2, total(inX2));
    addTo(sums, 3, total(power) * y);
    addTo(sums, 4, total(power) * y * y);
    addTo(sums, 5, low(sum));
    addTo(sums, 6, high(sum));
    if (lags) sumLags(light, field, row, workspace(light.rows, thread), sums + <usize>(8 * FEL_LIGHT_SUMS));
  }
}

/** Adds `scale`·|E|² of so many slices from `first` on to a grid. A task is one of `bands` bands of its points. */
export function sumFelIntensity(
  task: i32,
  _thread: i32,
  light: FelLight,
  first: i32,
  slices: i32,
  scale: f64,
  bands: i32,
  intensity: usize,
): void {
  const begin = ((task * light.points) / bands) * light.points;
  const end = (((task + 1) * light.points) / bands) * light.points;
  for (let slice = 0; slice < slices; slice++) {
    const field = fieldOf(light, first + slice);
    for (let i = begin; i < end; i++) {
      const value = v128.load(field + ((<usize>i) << 4));
      addTo(intensity, i, scale * total(mul(value, value)));
    }
  }
}
