/** The maps of src/ring/maps.ts, each over the particles from byte `begin` to `end`. `at` points to its numbers. */
import { Particles } from "../beam/particles";
import { add, cross, div, dot, doubleAt, madd, mul, splat, sub } from "../simd";

// @inline
export function number(at: usize, index: i32): v128 {
  return v128.load_splat<f64>(at + ((<usize>index) << 3));
}

/** (1 − cos √u)/u, to rounding for |u| ≤ 1. */
// @inline
function cosineRest(u: v128): v128 {
  let sum = madd(u, splat(-1.0 / 20922789888000), splat(1.0 / 87178291200));
  sum = madd(u, madd(u, sum, splat(-1.0 / 479001600)), splat(1.0 / 3628800));
  sum = madd(u, madd(u, sum, splat(-1.0 / 40320)), splat(1.0 / 720));
  return madd(u, madd(u, sum, splat(-1.0 / 24)), splat(0.5));
}

/** (1 − sin √u/√u)/u, likewise. */
// @inline
function sineRest(u: v128): v128 {
  let sum = madd(u, splat(-1.0 / 355687428096000), splat(1.0 / 1307674368000));
  sum = madd(u, madd(u, sum, splat(-1.0 / 6227020800)), splat(1.0 / 39916800));
  sum = madd(u, madd(u, sum, splat(-1.0 / 362880)), splat(1.0 / 5040));
  return madd(u, madd(u, sum, splat(-1.0 / 120)), splat(1.0 / 6));
}

/** A quarter of the angle that lies within ±π of zero and has the same sine and cosine. */
// @inline
function quarter(angle: v128): v128 {
  return cross(angle, splat(0.25), f64x2.nearest(mul(angle, splat(0.5 / Math.PI))), splat(Math.PI / 2));
}

// @inline
function halfSine(quarterAngle: v128): v128 {
  const u = mul(quarterAngle, quarterAngle);
  const sine = mul(quarterAngle, sub(splat(1), mul(u, sineRest(u))));
  return mul(add(sine, sine), sub(splat(1), mul(u, cosineRest(u))));
}

// @inline
function halfCosine(quarterAngle: v128): v128 {
  const u = mul(quarterAngle, quarterAngle);
  const cosine = sub(splat(1), mul(u, cosineRest(u)));
  return sub(mul(add(cosine, cosine), cosine), splat(1));
}

/** A 2×2 matrix on one plane. */
export function mapPlane(q: usize, p: usize, begin: usize, end: usize, at: usize): void {
  const a = number(at, 0);
  const b = number(at, 1);
  const c = number(at, 2);
  const d = number(at, 3);
  for (let i = begin; i < end; i += 16) {
    const position = v128.load(q + i);
    const momentum = v128.load(p + i);
    v128.store(q + i, dot(a, position, b, momentum));
    v128.store(p + i, dot(c, position, d, momentum));
  }
}

// @inline
function row(at: usize, x: v128, px: v128, y: v128, py: v128, z: v128, pz: v128): v128 {
  const transverse = add(dot(number(at, 0), x, number(at, 1), px), dot(number(at, 2), y, number(at, 3), py));
  return add(transverse, dot(number(at, 4), z, number(at, 5), pz));
}

/** A 6×6 matrix, by rows. */
export function mapMatrix(particles: Particles, begin: usize, end: usize, at: usize): void {
  for (let i = begin; i < end; i += 16) {
    const x = v128.load(particles.x + i);
    const px = v128.load(particles.px + i);
    const y = v128.load(particles.y + i);
    const py = v128.load(particles.py + i);
    const z = v128.load(particles.z + i);
    const pz = v128.load(particles.pz + i);
    v128.store(particles.x + i, row(at, x, px, y, py, z, pz));
    v128.store(particles.px + i, row(at + 48, x, px, y, py, z, pz));
    v128.store(particles.y + i, row(at + 96, x, px, y, py, z, pz));
    v128.store(particles.py + i, row(at + 144, x, px, y, py, z, pz));
    v128.store(particles.z + i, row(at + 192, x, px, y, py, z, pz));
    v128.store(particles.pz + i, row(at + 240, x, px, y, py, z, pz));
  }
}

/** Its numbers are β₀² and the length. */
export function mapDrift(particles: Particles, begin: usize, end: usize, at: usize): void {
  const one = splat(1);
  const betaSquared = number(at, 0);
  const length = number(at, 1);
  for (let i = begin; i < end; i += 16) {
    const pz = v128.load(particles.pz + i);
    const energy = madd(betaSquared, pz, one);
    const inverse = div(one, f64x2.sqrt(madd(pz, add(energy, one), one)));
    const xSlope = mul(v128.load(particles.px + i), inverse);
    const ySlope = mul(v128.load(particles.py + i), inverse);
    const path = madd(dot(xSlope, xSlope, ySlope, ySlope), splat(0.5), one);
    v128.store(particles.x + i, madd(length, xSlope, v128.load(particles.x + i)));
    v128.store(particles.y + i, madd(length, ySlope, v128.load(particles.y + i)));
    v128.store(particles.z + i, madd(length, sub(one, mul(mul(energy, inverse), path)), v128.load(particles.z + i)));
  }
}

/** Moves a pair by q″ = (h·δ − strength·q)/P, and returns how much longer its path is for it: ∫ (h·q + q′²/2) ds. */
// @inline
function focus(q: usize, p: usize, length: v128, strength: v128, h: v128, momentum: v128, inverse: v128): v128 {
  const one = splat(1);
  const k = mul(strength, inverse);
  const square = mul(length, length);
  const u = mul(k, square);
  const d = mul(square, cosineRest(u));
  const f = mul(mul(square, length), sineRest(u));
  const c = sub(one, mul(k, d));
  const s = sub(length, mul(k, f));
  const position = v128.load(q);
  const slope = mul(v128.load(p), inverse);
  const bending = cross(h, sub(one, inverse), k, position);
  v128.store(q, add(position, dot(slope, s, bending, d)));
  v128.store(p, mul(momentum, dot(bending, s, slope, c)));
  const squares = dot(mul(bending, bending), madd(s, d, f), mul(slope, slope), madd(s, c, length));
  const slopes = dot(squares, splat(0.25), mul(mul(bending, slope), mul(s, s)), splat(0.5));
  return madd(h, madd(position, length, dot(slope, d, bending, f)), slopes);
}

/** Its numbers are β₀², the length, kx, ky and h. */
export function mapBody(particles: Particles, begin: usize, end: usize, at: usize): void {
  const one = splat(1);
  const length = number(at, 1);
  for (let i = begin; i < end; i += 16) {
    const pz = v128.load(particles.pz + i);
    const energy = madd(number(at, 0), pz, one);
    const momentum = f64x2.sqrt(madd(pz, add(energy, one), one));
    const inverse = div(one, momentum);
    const inX = focus(particles.x + i, particles.px + i, length, number(at, 2), number(at, 4), momentum, inverse);
    const inY = focus(particles.y + i, particles.py + i, length, number(at, 3), splat(0), momentum, inverse);
    const lead = sub(length, mul(mul(energy, inverse), add(length, add(inX, inY))));
    v128.store(particles.z + i, add(v128.load(particles.z + i), lead));
  }
}

/** Its numbers are the count of terms, and the terms. */
export function mapMultipole(particles: Particles, begin: usize, end: usize, at: usize): void {
  const terms = <i32>doubleAt(at, 0);
  for (let i = begin; i < end; i += 16) {
    const x = v128.load(particles.x + i);
    const y = v128.load(particles.y + i);
    let re = number(at, 1);
    let im = number(at, 2);
    for (let n = 1; n < terms; n++) {
      const next = add(cross(re, x, im, y), number(at, 2 * n + 1));
      im = add(dot(re, y, im, x), number(at, 2 * n + 2));
      re = next;
    }
    v128.store(particles.px + i, sub(v128.load(particles.px + i), re));
    v128.store(particles.py + i, add(v128.load(particles.py + i), im));
  }
}

/** Its numbers are the wavenumber, and −2·amplitude times the sine and the cosine of the phase. */
export function mapCavity(particles: Particles, begin: usize, end: usize, at: usize): void {
  for (let i = begin; i < end; i += 16) {
    const angle = quarter(mul(number(at, 0), v128.load(particles.z + i)));
    const sine = halfSine(angle);
    const gain = dot(number(at, 1), sine, number(at, 2), halfCosine(angle));
    v128.store(particles.pz + i, madd(sine, gain, v128.load(particles.pz + i)));
  }
}

/** The flow of H = rate·pz·J. Its numbers are the plane, the rate, β, α and γ. */
export function mapDetuning(particles: Particles, begin: usize, end: usize, at: usize): void {
  const q = doubleAt(at, 0) === 0 ? particles.x : particles.y;
  const p = doubleAt(at, 0) === 0 ? particles.px : particles.py;
  const rate = number(at, 1);
  for (let i = begin; i < end; i += 16) {
    const angle = quarter(mul(rate, v128.load(particles.pz + i)));
    const half = halfSine(angle);
    const sine = mul(add(half, half), halfCosine(angle));
    const cosine = sub(splat(1), mul(add(half, half), half));
    const position = v128.load(q + i);
    const momentum = v128.load(p + i);
    const byMomentum = dot(number(at, 3), position, number(at, 2), momentum);
    const byPosition = dot(number(at, 4), position, number(at, 3), momentum);
    v128.store(q + i, dot(cosine, position, sine, byMomentum));
    v128.store(p + i, cross(cosine, momentum, sine, byPosition));
    const action = mul(dot(position, byPosition, momentum, byMomentum), splat(0.5));
    v128.store(particles.z + i, madd(rate, action, v128.load(particles.z + i)));
  }
}
