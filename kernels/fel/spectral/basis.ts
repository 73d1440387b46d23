/** The transverse modes at a block of particles: real functions, from a table or a recurrence. */
import {
  clamp,
  cross,
  dot,
  doubleAt,
  highIndex,
  highs,
  hold,
  lerp,
  lowIndex,
  lows,
  madd,
  mul,
  splat,
  sub,
  toIndices,
} from "../../simd";
import { cosine, sine } from "../../trigonometry";
import { COLUMN, SPARE } from "../block";

/** Of the tables of Bessel functions, for each unit of the argument. */
export const BESSEL_TABLE_DENSITY: i32 = 128;
export const MODE_PLANE: i32 = 0;
export const MODE_CARTESIAN: i32 = 1;
export const MODE_ROUND: i32 = 2;
export const MODE_ODD_X: i32 = 3;
export const MODE_ODD_Y: i32 = 4;

/** The place of a particle, with its wiggle. */
export const AT_X: usize = SPARE;
export const AT_Y: usize = SPARE + COLUMN;
/** A mode and its gradient. */
export const MODE: usize = SPARE + 2 * COLUMN;
export const SLOPE_X: usize = SPARE + 3 * COLUMN;
export const SLOPE_Y: usize = SPARE + 4 * COLUMN;
const RADIUS: usize = SPARE + 5 * COLUMN;
/** Beyond the block: 1, cos κx, sin κx, cos 2κx and so on, and then the same in y. */
const WAVES: usize = 64 * COLUMN;

@unmanaged
export class ModeBasis {
  count: i32;
  /** For each mode its kind, its norm, and then κ and 0, or its two places among the waves. */
  modes: usize;
  /** The waves along each side of the box, or 0. */
  side: i32;
  /** Half the side of the box, or the radius of the wall. */
  reach: f64;
  /** The pairs (J₀, −J₁/u) and (J₁/u, −J₂/u²): a function of u, and its derivative over u. */
  round: usize;
  odd: usize;
}

function fillWaves(basis: ModeBasis, from: usize, to: usize, block: usize, end: usize): void {
  const wavenumber = hold(Math.PI / basis.reach);
  for (let at = block; at < end; at += 16) {
    const angle = mul(wavenumber, v128.load(at + from));
    const cos = cosine(angle);
    const sin = sine(angle);
    let re = splat(1);
    let im = splat(0);
    v128.store(at + to, re);
    for (let wave = 1; wave < basis.side; wave += 2) {
      const next = cross(re, cos, im, sin);
      im = dot(re, sin, im, cos);
      re = next;
      v128.store(at + to + <usize>wave * COLUMN, re);
      v128.store(at + to + <usize>wave * COLUMN, im, COLUMN);
    }
  }
}

/** What all modes share, once `AT_X` and `AT_Y` are set. */
export function prepareModes(basis: ModeBasis, block: usize, end: usize): void {
  if (basis.side > 0) {
    fillWaves(basis, AT_X, WAVES, block, end);
    fillWaves(basis, AT_Y, WAVES + <usize>basis.side * COLUMN, block, end);
    return;
  }
  const wall = hold(basis.reach);
  for (let at = block; at < end; at += 16) {
    const x = v128.load(at, AT_X);
    const y = v128.load(at, AT_Y);
    v128.store(at, clamp(f64x2.sqrt(dot(x, x, y, y)), splat(0), wall), RADIUS);
  }
}

/** The derivative of a wave is `rateOf` times its partner. */
function partnerOf(wave: i32): usize {
  return <usize>(wave === 0 ? 0 : wave & 1 ? wave + 1 : wave - 1) * COLUMN;
}

function rateOf(basis: ModeBasis, wave: i32): f64 {
  return ((wave & 1 ? -Math.PI : Math.PI) * <f64>((wave + 1) >> 1)) / basis.reach;
}

function fillCartesian(basis: ModeBasis, norm: f64, a: i32, b: i32, block: usize, end: usize): void {
  const inY = WAVES + <usize>basis.side * COLUMN;
  const waveX = WAVES + <usize>a * COLUMN;
  const waveY = inY + <usize>b * COLUMN;
  const partnerX = WAVES + partnerOf(a);
  const partnerY = inY + partnerOf(b);
  const scale = hold(norm);
  const rateX = hold(norm * rateOf(basis, a));
  const rateY = hold(norm * rateOf(basis, b));
  for (let at = block; at < end; at += 16) {
    const x = v128.load(at + waveX);
    const y = v128.load(at + waveY);
    v128.store(at, mul(scale, mul(x, y)), MODE);
    v128.store(at, mul(rateX, mul(v128.load(at + partnerX), y)), SLOPE_X);
    v128.store(at, mul(rateY, mul(v128.load(at + partnerY), x)), SLOPE_Y);
  }
}

/** A function of the radius from its table. There is no light beyond the wall. */
function fillRadial(basis: ModeBasis, table: usize, norm: f64, wavenumber: f64, block: usize, end: usize): void {
  const density = hold(wavenumber * <f64>BESSEL_TABLE_DENSITY);
  const scale = hold(norm);
  const rate = hold(norm * wavenumber * wavenumber);
  const wall = hold(basis.reach);
  for (let at = block; at < end; at += 16) {
    const radius = v128.load(at, RADIUS);
    const place = mul(density, radius);
    const whole = f64x2.floor(place);
    const part = sub(place, whole);
    const indices = toIndices(whole);
    const low = table + (lowIndex(indices) << 4);
    const high = table + (highIndex(indices) << 4);
    const a = lerp(v128.load(low), v128.load(low, 16), lows(part, part));
    const b = lerp(v128.load(high), v128.load(high, 16), highs(part, part));
    const slope = v128.and(mul(rate, highs(a, b)), f64x2.lt(radius, wall));
    v128.store(at, mul(scale, lows(a, b)), MODE);
    v128.store(at, mul(slope, v128.load(at, AT_X)), SLOPE_X);
    v128.store(at, mul(slope, v128.load(at, AT_Y)), SLOPE_Y);
  }
}

/** Multiplies the mode by x, if `axis` is 0, or by y, if it is `COLUMN`. */
function makeOdd(axis: usize, block: usize, end: usize): void {
  for (let at = block; at < end; at += 16) {
    const place = v128.load(at + axis, AT_X);
    const mode = v128.load(at, MODE);
    v128.store(at, mul(place, mode), MODE);
    v128.store(at + axis, madd(place, v128.load(at + axis, SLOPE_X), mode), SLOPE_X);
    v128.store(at - axis, mul(place, v128.load(at - axis, SLOPE_Y)), SLOPE_Y);
  }
}

export function fillMode(basis: ModeBasis, index: i32, block: usize, end: usize): void {
  const kind = <i32>doubleAt(basis.modes, 4 * index);
  const norm = doubleAt(basis.modes, 4 * index + 1);
  const first = doubleAt(basis.modes, 4 * index + 2);
  if (kind === MODE_PLANE) {
    for (let at = block; at < end; at += 16) {
      v128.store(at, splat(norm), MODE);
      v128.store(at, splat(0), SLOPE_X);
      v128.store(at, splat(0), SLOPE_Y);
    }
  } else if (kind === MODE_CARTESIAN) {
    fillCartesian(basis, norm, <i32>first, <i32>doubleAt(basis.modes, 4 * index + 3), block, end);
  } else if (kind === MODE_ROUND) fillRadial(basis, basis.round, norm, first, block, end);
  else {
    fillRadial(basis, basis.odd, norm * first, first, block, end);
    makeOdd(kind === MODE_ODD_X ? 0 : COLUMN, block, end);
  }
}
