/**
 * What a block of particles takes from one band, and gives to it. The block is short against the band's beats, so the sum
 * over frequencies is done once, as a power series about its middle. Source and force use the same series.
 */
import { accumulate, add, cross, dot, doubleAt, highs, hold, lows, madd, mul, splat, sub } from "../../simd";
import { cosine, sine } from "../../trigonometry";
import { COLUMN, SPARE, WEIGHT } from "../block";
import { fillMode, MODE, ModeBasis, SLOPE_X, SLOPE_Y } from "./basis";
import { ModeLight, times } from "./light";

export const MODE_SERIES_TERMS: i32 = 24;
/** In rad of the band's edge, from the middle of a block to its ends. The series then has terms to spare. */
export const WIDEST: f64 = 4;
const TOLERANCE: f64 = 1e-6;

/** k·(z − ct) */
export const PHASE: usize = SPARE + 6 * COLUMN;
/** k·s, from the middle of the block. */
export const OFFSET: usize = SPARE + 7 * COLUMN;
/** dx/dz and dy/dz, times the polarisation's share in each. */
export const ALONG_X: usize = SPARE + 8 * COLUMN;
export const ALONG_Y: usize = SPARE + 9 * COLUMN;
// Complex numbers take two columns. The sums of E·dr/dz and of E are over the modes of all bands.
export const WORK: usize = SPARE + 10 * COLUMN;
export const FIELD: usize = SPARE + 11 * COLUMN;
const CARRIER: usize = SPARE + 13 * COLUMN;
const SOURCE: usize = SPARE + 15 * COLUMN;
const SERIES: usize = SPARE + 17 * COLUMN;

@unmanaged
export class ModeCoupling {
  basis: ModeBasis;
  light: ModeLight;
  wavenumber: f64;
  /** The polarisation is (shareX, i·shareY). */
  shareX: f64;
  shareY: f64;
  /** Of an amplitude in a metre, for each ampere. */
  emission: f64;
}

/** The Taylor coefficients of each frequency's wave about `middle`. Gives the number of terms that reach to ± `half`. */
export function expandWaves(light: ModeLight, middle: f64, half: f64, table: usize): i32 {
  const count = light.frequencies;
  const edge = <f64>(count >> 1) * light.resolution;
  let terms = 1;
  for (let rest = edge * half; rest > TOLERANCE && terms < MODE_SERIES_TERMS; rest *= (edge * half) / <f64>terms)
    terms++;
  const angles = mul(splat(middle), f64x2.replace_lane(splat(-edge), 1, light.resolution));
  const turn = highs(cosine(angles), sine(angles));
  let wave = lows(cosine(angles), sine(angles));
  for (let m = 0; m < count; m++) {
    const detuning = <f64>m * light.resolution - edge;
    let term = wave;
    for (let p = 0; p < terms; p++) {
      v128.store(table + ((<usize>(p * count + m)) << 4), term);
      term = times(term, f64x2.replace_lane(splat(0), 1, detuning / <f64>(p + 1)));
    }
    wave = times(wave, turn);
  }
  return terms;
}

function sumSeries(amplitudes: usize, bytes: usize, table: usize, terms: i32, series: usize): void {
  for (let p = 0; p < terms; p++, table += bytes) {
    let byReal = splat(0);
    let byImaginary = splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const wave = v128.load(table + at);
      byReal = madd(v128.load64_splat(amplitudes + at), wave, byReal);
      byImaginary = madd(v128.load64_splat(amplitudes + at, 8), wave, byImaginary);
    }
    v128.store(series + ((<usize>p) << 4), add(byReal, times(f64x2(0, 1), byImaginary)));
  }
}

/** The light's Ez follows from div E = 0, and is the part with the mode's gradient. */
function meetMode(coupling: ModeCoupling, harmonic: f64, terms: i32, block: usize, end: usize): void {
  const tiltX = hold(coupling.shareX / (harmonic * coupling.wavenumber));
  const tiltY = hold(coupling.shareY / (harmonic * coupling.wavenumber));
  const series = block + SERIES;
  const top = series + ((<usize>(terms - 1)) << 4);
  for (let at = block; at < end; at += 16) {
    const offset = v128.load(at, OFFSET);
    let re = v128.load64_splat(top);
    let im = v128.load64_splat(top, 8);
    for (let term = top - 16; term >= series; term -= 16) {
      re = madd(re, offset, v128.load64_splat(term));
      im = madd(im, offset, v128.load64_splat(term, 8));
    }
    const mode = v128.load(at, MODE);
    const cos = v128.load(at, CARRIER);
    const sin = v128.load(at + COLUMN, CARRIER);
    const pathRe = cross(mode, v128.load(at, ALONG_X), tiltY, v128.load(at, SLOPE_Y));
    const pathIm = dot(mode, v128.load(at, ALONG_Y), tiltX, v128.load(at, SLOPE_X));
    const sourceRe = cross(pathRe, cos, pathIm, sin);
    const sourceIm = dot(pathRe, sin, pathIm, cos);
    accumulate(at + WORK, cross(re, sourceRe, im, sourceIm));
    accumulate(at + FIELD, mul(mode, cross(re, cos, im, sin)));
    accumulate(at + FIELD + COLUMN, mul(mode, dot(re, sin, im, cos)));
    v128.store(at, mul(sourceRe, v128.load(at, WEIGHT)), SOURCE);
    v128.store(at + COLUMN, mul(sourceIm, v128.load(at, WEIGHT)), SOURCE);
  }
}

function radiate(
  emission: f64,
  sources: usize,
  bytes: usize,
  table: usize,
  terms: i32,
  block: usize,
  end: usize,
): void {
  for (let p = 0; p < terms; p++, table += bytes) {
    let sumRe = splat(0);
    let sumIm = splat(0);
    for (let at = block; at < end; at += 16) {
      const offset = v128.load(at, OFFSET);
      const re = v128.load(at, SOURCE);
      const im = v128.load(at + COLUMN, SOURCE);
      sumRe = add(sumRe, re);
      sumIm = add(sumIm, im);
      v128.store(at, mul(re, offset), SOURCE);
      v128.store(at + COLUMN, mul(im, offset), SOURCE);
    }
    // The source is the conjugate of the moment times the wave.
    const moment = mul(splat(emission), add(lows(sumRe, sumIm), highs(sumRe, sumIm)));
    const byReal = mul(moment, f64x2(1, -1));
    const byImaginary = sub(splat(0), v128.shuffle<f64>(moment, moment, 1, 0));
    for (let at: usize = 0; at < bytes; at += 16)
      accumulate(
        sources + at,
        dot(v128.load64_splat(table + at), byReal, v128.load64_splat(table + at, 8), byImaginary),
      );
  }
}

export function exchange(
  coupling: ModeCoupling,
  band: i32,
  sources: usize,
  table: usize,
  terms: i32,
  block: usize,
  end: usize,
): void {
  const basis = coupling.basis;
  const light = coupling.light;
  const harmonic = doubleAt(light.harmonics, band);
  const bytes = (<usize>light.frequencies) << 4;
  for (let at = block; at < end; at += 16) {
    // i·exp(i·h·phase), so that the light's phase is that of the averaged models.
    const angle = mul(splat(harmonic), v128.load(at, PHASE));
    v128.store(at, f64x2.neg(sine(angle)), CARRIER);
    v128.store(at + COLUMN, cosine(angle), CARRIER);
  }
  for (let mode = 0; mode < basis.count; mode++) {
    const row = <usize>(band * basis.count + mode) * bytes;
    fillMode(basis, mode, block, end);
    sumSeries(light.seen + row, bytes, table, terms, block + SERIES);
    meetMode(coupling, harmonic, terms, block, end);
    radiate(coupling.emission, sources + row, bytes, table, terms, block, end);
  }
}
