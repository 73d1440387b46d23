/**
 * M2M, M2L and L2L in O(p³): turn the expansion so that the shift lies along z, shift it, and turn it back. A turn is
 * made of turns about z and of exchanges of x and z, as in W. Dehnen, Comput. Astrophys. Cosmol. 1, 1 (2014). The
 * exchange is one fixed matrix, so each lane of a batch can have a shift of its own. T is f32 or f64.
 */
import { accumulate, highs, lows } from "../../simd";
import { laneSum, MULTIPOLE_MAX_ORDER, MultipoleBox, TERM, termCount } from "./plan";

/** A batch has four vectors of lanes. A term has those of its cosine, then those of its sine. */
const LANES: usize = 64;
const SLOT: usize = 2 * LANES;
const POWERS: usize = SLOT * (MULTIPOLE_MAX_ORDER + 1);
const EXPANSIONS: usize = SLOT * <usize>(((MULTIPOLE_MAX_ORDER + 1) * (MULTIPOLE_MAX_ORDER + 2)) / 2 + 1);
/** Where things lie in a batch: the address of each lane's expansion, powers of its two turns and two scales, and terms. */
const ADDRESSES: usize = 0;
const AZIMUTH: usize = SLOT;
const TILT: usize = AZIMUTH + POWERS;
const SCALES: usize = TILT + POWERS;
const FRONT: usize = SCALES + POWERS;
const BACK: usize = FRONT + EXPANSIONS;
export const MULTIPOLE_BATCH_BYTES: i32 = <i32>(BACK + EXPANSIONS);

export const TO_PARENT = 0;
export const TO_LOCAL = 1;
export const TO_CHILD = 2;

const PLAIN = 0;
const TURN = 1;
const TURN_BACK = 2;
const SCALE = 3;

// @inline
export function laneCount<T>(): i32 {
  return <i32>(LANES / sizeof<T>());
}

/** Lets a lane take `expansion` from one box to another, whose centre is elsewhere. */
export function setLane<T>(
  batch: usize,
  lane: i32,
  kind: i32,
  expansion: usize,
  from: MultipoleBox,
  to: MultipoleBox,
): void {
  const inverse = 1 / to.side;
  const x = (to.x - from.x) * inverse;
  const y = (to.y - from.y) * inverse;
  const z = (to.z - from.z) * inverse;
  const across = sqrt(x * x + y * y);
  const distance = sqrt(x * x + y * y + z * z);
  const perAcross = across > 0 ? 1 / across : 0;
  const perDistance = 1 / distance;
  const size = from.side * inverse;
  const at = batch + <usize>lane * sizeof<T>();
  store<u32>(batch + ADDRESSES + 4 * <usize>lane, <u32>expansion);
  store<T>(at + AZIMUTH + SLOT, <T>(across > 0 ? y * perAcross : 1));
  store<T>(at + AZIMUTH + SLOT + LANES, <T>(x * perAcross));
  store<T>(at + TILT + SLOT, <T>(z * perDistance));
  store<T>(at + TILT + SLOT + LANES, <T>(-across * perDistance));
  // Degree n is scaled by the first to the power n before the shift, and by the second after it.
  store<T>(at + SCALES + SLOT, <T>(kind === TO_CHILD ? distance / size : size * perDistance));
  store<T>(at + SCALES + SLOT + LANES, <T>(kind === TO_PARENT ? distance : perDistance));
  store<T>(at + SCALES + LANES, <T>(kind === TO_PARENT ? 1 : kind === TO_LOCAL ? perDistance : 1 / size));
}

// @inline
function putTurned<T>(to: usize, cos: v128, sin: v128, by: usize, how: i32): void {
  if (how === PLAIN) {
    v128.store(to, cos);
    v128.store(to, sin, LANES);
  } else if (how === SCALE) {
    v128.store(to, v128.mul<T>(cos, v128.load(by)));
    v128.store(to, v128.mul<T>(sin, v128.load(by)), LANES);
  } else {
    const c = v128.load(by);
    const s = v128.load(by, LANES);
    if (how === TURN) {
      v128.store(to, v128.sub<T>(v128.mul<T>(cos, c), v128.mul<T>(sin, s)));
      v128.store(to, v128.add<T>(v128.mul<T>(sin, c), v128.mul<T>(cos, s)), LANES);
    } else {
      v128.store(to, v128.add<T>(v128.mul<T>(cos, c), v128.mul<T>(sin, s)));
      v128.store(to, v128.sub<T>(v128.mul<T>(sin, c), v128.mul<T>(cos, s)), LANES);
    }
  }
}

function raisePowers<T>(batch: usize, order: i32): void {
  for (let at = batch; at < batch + LANES; at += 16) {
    const one = v128.splat<T>(<T>1);
    putTurned<T>(at + AZIMUTH, one, f64x2.splat(0), 0, PLAIN);
    putTurned<T>(at + TILT, one, f64x2.splat(0), 0, PLAIN);
    v128.store(at + SCALES, one);
    const before = v128.load(at + SCALES + SLOT);
    const after = v128.load(at + SCALES + SLOT + LANES);
    for (let n = 0, p = at; n < order; n++, p += SLOT) {
      putTurned<T>(
        p + AZIMUTH + SLOT,
        v128.load(p + AZIMUTH),
        v128.load(p + AZIMUTH + LANES),
        at + AZIMUTH + SLOT,
        TURN,
      );
      putTurned<T>(p + TILT + SLOT, v128.load(p + TILT), v128.load(p + TILT + LANES), at + TILT + SLOT, TURN);
      v128.store(p + SCALES + SLOT, v128.mul<T>(v128.load(p + SCALES), before));
      v128.store(p + SCALES + SLOT + LANES, v128.mul<T>(v128.load(p + SCALES + LANES), after));
    }
  }
}

/** Reads the expansions into lanes, scaled and turned about z. */
function gather<T>(batch: usize, order: i32): void {
  for (let vector: usize = 0; vector < LANES; vector += 16) {
    const addresses = batch + ADDRESSES + (4 * vector) / sizeof<T>();
    const a = <usize>load<u32>(addresses);
    const b = <usize>load<u32>(addresses, 4);
    const c = <usize>load<u32>(addresses, 8);
    const d = <usize>load<u32>(addresses, 12);
    const base = batch + vector;
    for (let n: usize = 0, at: usize = 0, to = base + FRONT; n <= <usize>order; n++) {
      const scale = v128.load(base + SCALES + SLOT * n);
      for (let by = base + AZIMUTH, last = by + SLOT * n; by <= last; by += SLOT, at += TERM, to += SLOT) {
        let cos = lows(v128.load(a + at), v128.load(b + at));
        let sin = highs(v128.load(a + at), v128.load(b + at));
        if (sizeof<T>() === 4) {
          const u = v128.load(c + at);
          const v = v128.load(d + at);
          cos = lows(f32x4.demote_f64x2_zero(cos), f32x4.demote_f64x2_zero(lows(u, v)));
          sin = lows(f32x4.demote_f64x2_zero(sin), f32x4.demote_f64x2_zero(highs(u, v)));
        }
        putTurned<T>(to, v128.mul<T>(cos, scale), v128.mul<T>(sin, scale), by, TURN);
      }
    }
  }
}

// @inline
function addProduct<T>(sum: v128, factor: v128, value: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(factor, value));
}

/**
 * One term of a matrix product: `count` cosines from `cos` and sines from `sin`, with pairs of coefficients from `row`.
 * The distance between them starts as `stride` and grows by `growth`.
 */
// @inline
function combine<T>(
  to: usize,
  cos: usize,
  sin: usize,
  stride: usize,
  growth: usize,
  row: usize,
  count: usize,
  by: usize,
  how: i32,
): void {
  let f = v128.load_splat<T>(row);
  let c0 = v128.mul<T>(f, v128.load(cos));
  let c1 = v128.mul<T>(f, v128.load(cos, 16));
  let c2 = v128.mul<T>(f, v128.load(cos, 32));
  let c3 = v128.mul<T>(f, v128.load(cos, 48));
  f = v128.load_splat<T>(row, sizeof<T>());
  let s0 = v128.mul<T>(f, v128.load(sin));
  let s1 = v128.mul<T>(f, v128.load(sin, 16));
  let s2 = v128.mul<T>(f, v128.load(sin, 32));
  let s3 = v128.mul<T>(f, v128.load(sin, 48));
  const pair = 2 * sizeof<T>();
  for (let p = row + pair, end = row + pair * count, c = cos, s = sin, step = stride; p < end; p += pair) {
    c += step;
    s += step;
    step += growth;
    f = v128.load_splat<T>(p);
    c0 = addProduct<T>(c0, f, v128.load(c));
    c1 = addProduct<T>(c1, f, v128.load(c, 16));
    c2 = addProduct<T>(c2, f, v128.load(c, 32));
    c3 = addProduct<T>(c3, f, v128.load(c, 48));
    f = v128.load_splat<T>(p, sizeof<T>());
    s0 = addProduct<T>(s0, f, v128.load(s));
    s1 = addProduct<T>(s1, f, v128.load(s, 16));
    s2 = addProduct<T>(s2, f, v128.load(s, 32));
    s3 = addProduct<T>(s3, f, v128.load(s, 48));
  }
  putTurned<T>(to, c0, s0, by, how);
  putTurned<T>(to + 16, c1, s1, by + 16, how);
  putTurned<T>(to + 32, c2, s2, by + 32, how);
  putTurned<T>(to + 48, c3, s3, by + 48, how);
}

/** Exchanges x and z, then turns about z. By parity, a cosine takes every other cosine, and a sine the sines between. */
// @inline
function exchange<T>(from: usize, to: usize, order: i32, matrix: usize, turns: usize, how: i32): void {
  for (let n: usize = 0, degree = from, out = to, row = matrix; n <= <usize>order; n++, degree += SLOT * n) {
    const count = (n >> 1) + 1;
    for (let m: usize = 0; m <= n; m++, out += SLOT, row += 2 * sizeof<T>() * count) {
      const odd = SLOT * ((n - m) & 1);
      combine<T>(out, degree + odd, degree + SLOT + LANES - odd, 2 * SLOT, 0, row, count, turns + SLOT * m, how);
    }
  }
}

function exchangeAndTurn<T>(from: usize, to: usize, order: i32, matrix: usize, turns: usize): void {
  exchange<T>(from, to, order, matrix, turns, TURN);
}

function exchangeOnly<T>(from: usize, to: usize, order: i32, matrix: usize): void {
  exchange<T>(from, to, order, matrix, 0, PLAIN);
}

function exchangeAndTurnBack<T>(from: usize, to: usize, order: i32, matrix: usize, turns: usize): void {
  exchange<T>(from, to, order, matrix, turns, TURN_BACK);
}

/** Along z, terms of different m do not mix. For each term, `matrix` has the degrees from m to `tabulated`. */
function shift<T>(batch: usize, order: i32, matrix: usize, tabulated: i32): void {
  for (let n: usize = 0, out = batch + BACK, row = matrix; n <= <usize>order; n++) {
    for (let m: usize = 0; m <= n; m++, out += SLOT) {
      const first = batch + FRONT + SLOT * (termCount(<i32>m) - 1);
      const scale = batch + SCALES + SLOT * n + LANES;
      combine<T>(out, first, first + LANES, SLOT * (m + 1), SLOT, row, <usize>order + 1 - m, scale, SCALE);
      row += 2 * sizeof<T>() * (<usize>tabulated + 1 - m);
    }
  }
}

/** Translates the first `lanes` lanes, up to degree `order`. The others give zeros. */
export function translate<T>(batch: usize, lanes: i32, order: i32, swap: usize, matrix: usize, tabulated: i32): void {
  for (let lane = <usize>lanes; lane < <usize>laneCount<T>(); lane++) {
    store<u32>(batch + ADDRESSES + 4 * lane, load<u32>(batch + ADDRESSES));
    for (let at = batch + SCALES + lane * sizeof<T>(), k = 0; k < 4; k++, at += LANES) store<T>(at, <T>0);
  }
  raisePowers<T>(batch, order);
  gather<T>(batch, order);
  exchangeAndTurn<T>(batch + FRONT, batch + BACK, order, swap, batch + TILT);
  exchangeOnly<T>(batch + BACK, batch + FRONT, order, swap);
  shift<T>(batch, order, matrix, tabulated);
  exchangeAndTurnBack<T>(batch + BACK, batch + FRONT, order, swap, batch + TILT);
  exchangeAndTurnBack<T>(batch + FRONT, batch + BACK, order, swap, batch + AZIMUTH);
}

// @inline
function sumOfLanes<T>(at: usize): f64 {
  const first = v128.add<T>(v128.load(at), v128.load(at, 16));
  return laneSum<T>(v128.add<T>(first, v128.add<T>(v128.load(at, 32), v128.load(at, 48))));
}

export function addAllLanes<T>(batch: usize, order: i32, expansion: usize): void {
  for (let p = expansion, end = p + TERM * termCount(order), at = batch + BACK; p < end; p += TERM, at += SLOT)
    accumulate(p, f64x2(sumOfLanes<T>(at), sumOfLanes<T>(at + LANES)));
}

/** Of a batch of doubles. */
export function addLane(batch: usize, lane: i32, order: i32, expansion: usize): void {
  let at = batch + BACK + 8 * <usize>lane;
  for (let p = expansion, end = p + TERM * termCount(order); p < end; p += TERM, at += SLOT)
    accumulate(p, f64x2(load<f64>(at), load<f64>(at + LANES)));
}
