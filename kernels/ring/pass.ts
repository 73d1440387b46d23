/** Takes particles through all the maps and apertures between two kicks, a block at a time so that it stays in cache. */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { add, doubleAt, mul, setDouble, splat, sub } from "../simd";
import { mapBody, mapCavity, mapDetuning, mapDrift, mapMatrix, mapMultipole, mapPlane, number } from "./maps";

/** A program is doubles: for each operation its code, the count of its numbers, and the numbers. */
export const RING_PLANES: i32 = 0;
export const RING_MATRIX: i32 = 1;
export const RING_DRIFT: i32 = 2;
export const RING_BODY: i32 = 3;
export const RING_MULTIPOLE: i32 = 4;
export const RING_CAVITY: i32 = 5;
export const RING_DETUNING: i32 = 6;
export const RING_CHECK: i32 = 7;

const BLOCK_BYTES: usize = 256 * 8;

/**
 * Its numbers are the element counted from 1, the inverse half width and half height, and 1 for an ellipse. The first
 * check that a particle fails becomes its fate: the element, negated if the particle is not finite.
 */
function check(particles: Particles, begin: usize, end: usize, at: usize, fates: usize): bool {
  const elliptic = doubleAt(at, 3) !== 0;
  let lost = false;
  for (let i = begin; i < end; i += 16) {
    const x = v128.load(particles.x + i);
    const y = v128.load(particles.y + i);
    const momenta = add(add(v128.load(particles.px + i), v128.load(particles.py + i)), v128.load(particles.pz + i));
    const all = add(add(x, y), add(v128.load(particles.z + i), momenta));
    const finite = f64x2.eq(sub(all, all), splat(0));
    const u = mul(x, number(at, 1));
    const v = mul(y, number(at, 2));
    const reach = elliptic ? add(mul(u, u), mul(v, v)) : f64x2.pmax(mul(u, u), mul(v, v));
    const kept = v128.and(finite, f64x2.le(reach, splat(1)));
    if (i64x2.all_true(kept)) continue;
    const fate = v128.load(fates + i);
    const cause = v128.bitselect(number(at, 0), f64x2.neg(number(at, 0)), finite);
    v128.store(fates + i, v128.bitselect(fate, cause, v128.or(kept, f64x2.ne(fate, splat(0)))));
    lost = true;
  }
  return lost;
}

/** Each task reports 1 if it has lost a particle, and 0 otherwise. */
export function passRing(
  task: i32,
  _thread: i32,
  particles: Particles,
  program: usize,
  length: i32,
  fates: usize,
  reports: usize,
): void {
  const last = taskEnd(task, particles);
  const programEnd = program + ((<usize>length) << 3);
  let lost = false;
  for (let begin = taskBegin(task); begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    for (let next = program; next < programEnd; ) {
      const code = <i32>doubleAt(next, 0);
      const at = next + 16;
      next = at + ((<usize>doubleAt(next, 1)) << 3);
      if (code === RING_PLANES) {
        mapPlane(particles.x, particles.px, begin, end, at);
        mapPlane(particles.y, particles.py, begin, end, at + 32);
        mapPlane(particles.z, particles.pz, begin, end, at + 64);
      } else if (code === RING_MATRIX) mapMatrix(particles, begin, end, at);
      else if (code === RING_DRIFT) mapDrift(particles, begin, end, at);
      else if (code === RING_BODY) mapBody(particles, begin, end, at);
      else if (code === RING_MULTIPOLE) mapMultipole(particles, begin, end, at);
      else if (code === RING_CAVITY) mapCavity(particles, begin, end, at);
      else if (code === RING_DETUNING) mapDetuning(particles, begin, end, at);
      else if (check(particles, begin, end, at, fates)) lost = true;
    }
  }
  setDouble(reports, task, lost ? 1 : 0);
}
