/** Standard Gaussian points for the beamlets of each slice, from the sequences of Halton and of Hammersley. */
import { doubleAt, integerAt, setDouble } from "../../simd";
import { FelBeam } from "../block";
import { POINT_AXES, phasesOf, pointsOf } from "./beamlets";

@unmanaged
export class QuietPoints {
  /** In each slice. */
  count: i32;
  /** Of the phases, and then of each axis. With a base of 0 the values are on a regular grid. */
  bases: usize;
  /** How many of them are filled. */
  columns: i32;
  /** The index in the sequence at which slice 0 starts, and how far on each next one does. */
  first: f64;
  stride: f64;
}

/** The digits of each index from `first` on, mirrored at the point. They are counted up as a whole number, which is exact. */
function fillRadicalInverse(values: usize, count: i32, base: u64, first: u64): void {
  let top: u64 = 1;
  while (top * base * base <= 1 << 53) top *= base;
  let mirrored: u64 = 0;
  for (let rest = first, place = top; rest > 0; rest /= base, place /= base) mirrored += (rest % base) * place;
  for (let i = 0; i < count; i++) {
    setDouble(values, i, <f64>(<i64>mirrored) / <f64>(<i64>(top * base)));
    let place = top;
    // A digit is full if the number reaches its largest value, since all before it have been cleared.
    for (; mirrored >= (base - 1) * place && place > 1; place /= base) mirrored -= (base - 1) * place;
    mirrored += place;
  }
}

/** Uniform values become Gaussian ones, to 5e-4: Abramowitz and Stegun, 26.2.23. */
function makeGaussian(values: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const centred = doubleAt(values, i) - 0.5;
    const t = sqrt(-2 * Math.log(0.5 - abs(centred)));
    const size = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    setDouble(values, i, size * Math.sign(centred));
  }
}

export function sampleQuietPoints(slice: i32, _thread: i32, beam: FelBeam, points: QuietPoints): void {
  const count = points.count;
  for (let column = 0; column < points.columns; column++) {
    const values = column === 0 ? phasesOf(beam, slice) : pointsOf(beam, slice, column - 1);
    const base = integerAt(points.bases, column);
    if (base > 0) fillRadicalInverse(values, count, base, <u64>(points.first + slice * points.stride));
    else for (let i = 0; i < count; i++) setDouble(values, i, (i + 0.5) / count);
    if (column > 0) makeGaussian(values, count);
  }
}

function meanProduct(a: usize, b: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += doubleAt(a, i) * doubleAt(b, i);
  return sum / count;
}

/** To exactly no mean, unit variance and no correlation. Five points or fewer keep what correlations they must. */
export function standardisePoints(slice: i32, _thread: i32, beam: FelBeam, count: i32): void {
  for (let axis = 0; axis < POINT_AXES; axis++) {
    const values = pointsOf(beam, slice, axis);
    let sum: f64 = 0;
    for (let i = 0; i < count; i++) sum += doubleAt(values, i);
    for (let i = 0; i < count; i++) setDouble(values, i, doubleAt(values, i) - sum / count);
    for (let earlier = max(0, axis - count + 2); earlier < axis; earlier++) {
      const other = pointsOf(beam, slice, earlier);
      const share = meanProduct(values, other, count);
      for (let i = 0; i < count; i++) setDouble(values, i, doubleAt(values, i) - share * doubleAt(other, i));
    }
    const variance = meanProduct(values, values, count);
    const factor = variance > 1e-20 ? 1 / sqrt(variance) : 0;
    for (let i = 0; i < count; i++) setDouble(values, i, factor * doubleAt(values, i));
  }
}
