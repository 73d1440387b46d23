/** The potential of the charges that a beam induces on a round pipe, as a series in Iₘ(k·r)·cos mθ·cos kz. */
import { Scratch, workspace } from "../scratch";
import { accumulate, dot, doubleAt, madd, mul, setDouble, splat, total } from "../simd";
import { Mesh } from "./mesh";

/** A term is four values: the cosine and sine in z for the cosine in θ, and the same for the sine in θ. */
@unmanaged
export class WallSeries {
  mesh: Mesh;
  /** Of the pipe's axis. */
  axisX: f64;
  harmonics: i32;
  orders: i32;
  /** Iₘ(k·r)/Iₘ(k·a), indexed (radius, harmonic, order), at `intervals` + 1 even radii from `nearest` to `farthest`. */
  shapes: usize;
  intervals: i32;
  nearest: f64;
  farthest: f64;
  /** cos kz and sin kz, indexed (harmonic, node). */
  waves: usize;
  /** Indexed (plane, harmonic, order). Those of plane 0 make the potential. */
  terms: usize;
  scratch: Scratch;
}

/** Stores cos mθ and sin mθ of node (i, j), and returns where its radius lies in the table, or −1 if beyond it. */
function locate(series: WallSeries, i: i32, j: i32, angles: usize): f64 {
  const mesh = series.mesh;
  const x = mesh.originX + <f64>i / mesh.perMetreX - series.axisX;
  const y = mesh.originY + <f64>j / mesh.perMetreY;
  const r = sqrt(x * x + y * y);
  if (r >= series.farthest) return -1;
  const turnX = r > 0 ? x / r : 1;
  const turnY = r > 0 ? y / r : 0;
  let cos: f64 = 1;
  let sin: f64 = 0;
  for (let m = 0; m < series.orders; m++) {
    setDouble(angles, 2 * m, cos);
    setDouble(angles, 2 * m + 1, sin);
    const next = cos * turnX - sin * turnY;
    sin = sin * turnX + cos * turnY;
    cos = next;
  }
  return max(0, (r - series.nearest) / (series.farthest - series.nearest)) * <f64>series.intervals * (1 - f64.EPSILON);
}

// @inline
function shapeAt(row: usize, count: i32, term: i32, t: f64): f64 {
  return (1 - t) * doubleAt(row, term) + t * doubleAt(row, count + term);
}

/** The share of plane `i` of the charges in every term. */
export function projectOnWall(i: i32, thread: i32, series: WallSeries, charges: usize): void {
  const mesh = series.mesh;
  const orders = series.orders;
  const count = series.harmonics * orders;
  const bytes = <usize>mesh.nz * 8;
  const terms = series.terms + <usize>(i * count) * 32;
  const angles = workspace(series.scratch, thread);
  memory.fill(terms, 0, <usize>count * 32);
  for (let j = 0; j < mesh.ny; j++) {
    const place = locate(series, i, j, angles);
    if (place < 0) continue;
    const row = series.shapes + <usize>(<i32>place * count) * 8;
    const t = place - floor(place);
    const line = charges + <usize>(i * mesh.ny + j) * bytes;
    for (let k = 0, term = 0, wave = series.waves; k < series.harmonics; k++) {
      let sum = splat(0);
      for (let p = line; p < line + bytes; p += 8, wave += 16) sum = madd(v128.load64_splat(p), v128.load(wave), sum);
      for (let m = 0; m < orders; m++, term++) {
        const share = mul(sum, splat(shapeAt(row, count, term, t)));
        accumulate(terms + <usize>term * 32, mul(share, splat(doubleAt(angles, 2 * m))));
        accumulate(terms + <usize>term * 32 + 16, mul(share, splat(doubleAt(angles, 2 * m + 1))));
      }
    }
  }
}

/** Adds the series to plane `i` of the potential. */
export function addWallPotential(i: i32, thread: i32, series: WallSeries, potential: usize): void {
  const mesh = series.mesh;
  const orders = series.orders;
  const count = series.harmonics * orders;
  const bytes = <usize>mesh.nz * 8;
  const angles = workspace(series.scratch, thread);
  for (let j = 0; j < mesh.ny; j++) {
    const place = locate(series, i, j, angles);
    if (place < 0) continue;
    const row = series.shapes + <usize>(<i32>place * count) * 8;
    const t = place - floor(place);
    const line = potential + <usize>(i * mesh.ny + j) * bytes;
    for (let k = 0, term = 0, wave = series.waves; k < series.harmonics; k++) {
      let sum = splat(0);
      for (let m = 0; m < orders; m++, term++) {
        const at = series.terms + <usize>term * 32;
        const around = dot(
          v128.load(at),
          splat(doubleAt(angles, 2 * m)),
          v128.load(at, 16),
          splat(doubleAt(angles, 2 * m + 1)),
        );
        sum = madd(around, splat(shapeAt(row, count, term, t)), sum);
      }
      for (let p = line; p < line + bytes; p += 8, wave += 16)
        store<f64>(p, load<f64>(p) + total(mul(sum, v128.load(wave))));
    }
  }
}
