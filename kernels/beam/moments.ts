/** Moments of a bunch in two passes: the means, then everything about them. */
import { Scratch, workspace } from "../scratch";
import { add, div, dot, doubleAt, largest, madd, mul, setDouble, splat, sub, total } from "../simd";
import { lorentzFactor, PARTICLES_PER_TASK, Particles, presence, taskBegin, taskEnd } from "./particles";

/** x, px, y, py, z, pz and γ; then px/pz, z·px/pz, py/pz and z·py/pz. */
export const MEAN_SUMS: i32 = 11;
/** For each of the first seven, its second, third and fourth power; then the 15 products of unlike coordinates. */
export const MOMENT_SUMS: i32 = 36;
/** The sizes of x, px, y, py, z − ⟨z⟩ and pz; then r², and the size of pz − ⟨pz⟩. */
export const MOMENT_MAXIMA: i32 = 8;

const COLUMN: usize = <usize>PARTICLES_PER_TASK * 8 + 64;

/** 1/pz, or 0 for a particle that does not move along z. */
// @inline
function inversePz(pz: v128): v128 {
  return v128.and(div(splat(1), pz), f64x2.ne(pz, splat(0)));
}

export function sumCoordinates(task: i32, _thread: i32, particles: Particles, project: bool, reports: usize): void {
  const report = reports + <usize>(task * MEAN_SUMS) * 8;
  const end = taskEnd(task, particles);
  let sumX = splat(0);
  let sumPx = sumX;
  let sumY = sumX;
  let sumPy = sumX;
  let sumZ = sumX;
  let sumPz = sumX;
  let sumGamma = sumX;
  let slopeX = sumX;
  let leverX = sumX;
  let slopeY = sumX;
  let leverY = sumX;
  for (let i = taskBegin(task); i < end; i += 16) {
    const present = presence(i, end);
    const px = v128.and(v128.load(particles.px + i), present);
    const py = v128.and(v128.load(particles.py + i), present);
    const pz = v128.and(v128.load(particles.pz + i), present);
    const z = v128.and(v128.load(particles.z + i), present);
    sumX = add(sumX, v128.and(v128.load(particles.x + i), present));
    sumY = add(sumY, v128.and(v128.load(particles.y + i), present));
    sumZ = add(sumZ, z);
    sumPx = add(sumPx, px);
    sumPy = add(sumPy, py);
    sumPz = add(sumPz, pz);
    sumGamma = add(sumGamma, v128.and(lorentzFactor(px, py, pz), present));
    if (!project) continue;
    const inverse = inversePz(pz);
    slopeX = madd(px, inverse, slopeX);
    slopeY = madd(py, inverse, slopeY);
    leverX = madd(mul(px, inverse), z, leverX);
    leverY = madd(mul(py, inverse), z, leverY);
  }
  setDouble(report, 0, total(sumX));
  setDouble(report, 1, total(sumPx));
  setDouble(report, 2, total(sumY));
  setDouble(report, 3, total(sumPy));
  setDouble(report, 4, total(sumZ));
  setDouble(report, 5, total(sumPz));
  setDouble(report, 6, total(sumGamma));
  setDouble(report, 7, total(slopeX));
  setDouble(report, 8, total(leverX));
  setDouble(report, 9, total(slopeY));
  setDouble(report, 10, total(leverY));
}

/** Centres a column in place, and reports its powers. */
function sumPowers(column: usize, bytes: usize, mean: f64, report: usize): void {
  if (bytes & 8) store<f64>(column + bytes, mean);
  let second = splat(0);
  let third = second;
  let fourth = second;
  for (let p = column; p < column + bytes; p += 16) {
    const value = sub(v128.load(p), splat(mean));
    v128.store(p, value);
    const square = mul(value, value);
    second = add(second, square);
    third = madd(square, value, third);
    fourth = madd(square, square, fourth);
  }
  setDouble(report, 0, total(second));
  setDouble(report, 1, total(third));
  setDouble(report, 2, total(fourth));
}

/** The products of one column with three that follow each other. */
function sumProducts(column: usize, others: usize, bytes: usize, count: i32, report: usize): void {
  let a = splat(0);
  let b = a;
  let c = a;
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(column + i);
    a = madd(value, v128.load(others + i), a);
    b = madd(value, v128.load(others + COLUMN + i), b);
    c = madd(value, v128.load(others + 2 * COLUMN + i), c);
  }
  setDouble(report, 0, total(a));
  if (count > 1) setDouble(report, 1, total(b));
  if (count > 2) setDouble(report, 2, total(c));
}

// @inline
function grow(most: v128, value: v128): v128 {
  return f64x2.pmax(most, f64x2.abs(value));
}

/** With `project`, x and y are first moved along each particle's direction to the plane of the centroid. */
export function sumMoments(
  task: i32,
  thread: i32,
  particles: Particles,
  project: bool,
  means: usize,
  scratch: Scratch,
  reports: usize,
): void {
  const columns = workspace(scratch, thread);
  const begin = taskBegin(task);
  const end = taskEnd(task, particles);
  const meanZ = splat(doubleAt(means, 4));
  let maxX = splat(0);
  let maxPx = maxX;
  let maxY = maxX;
  let maxPy = maxX;
  let maxZ = maxX;
  let maxPz = maxX;
  let maxR2 = maxX;
  let maxOffsetPz = maxX;
  for (let i = begin, p = columns; i < end; i += 16, p += 16) {
    let x = v128.load(particles.x + i);
    let y = v128.load(particles.y + i);
    const z = v128.load(particles.z + i);
    const px = v128.load(particles.px + i);
    const py = v128.load(particles.py + i);
    const pz = v128.load(particles.pz + i);
    maxX = grow(maxX, x);
    maxY = grow(maxY, y);
    maxZ = grow(maxZ, sub(z, meanZ));
    maxPx = grow(maxPx, px);
    maxPy = grow(maxPy, py);
    maxPz = grow(maxPz, pz);
    maxOffsetPz = grow(maxOffsetPz, sub(pz, v128.load64_splat(means, 40)));
    if (project) {
      const path = mul(sub(meanZ, z), inversePz(pz));
      x = madd(path, px, x);
      y = madd(path, py, y);
    }
    maxR2 = f64x2.pmax(maxR2, dot(x, x, y, y));
    v128.store(p, x);
    v128.store(p, px, COLUMN);
    v128.store(p, y, 2 * COLUMN);
    v128.store(p, py, 3 * COLUMN);
    v128.store(p, z, 4 * COLUMN);
    v128.store(p, pz, 5 * COLUMN);
    v128.store(p, lorentzFactor(px, py, pz), 6 * COLUMN);
  }
  let report = reports + <usize>(task * (MOMENT_SUMS + MOMENT_MAXIMA)) * 8;
  setDouble(report, MOMENT_SUMS, largest(maxX));
  setDouble(report, MOMENT_SUMS + 1, largest(maxPx));
  setDouble(report, MOMENT_SUMS + 2, largest(maxY));
  setDouble(report, MOMENT_SUMS + 3, largest(maxPy));
  setDouble(report, MOMENT_SUMS + 4, largest(maxZ));
  setDouble(report, MOMENT_SUMS + 5, largest(maxPz));
  setDouble(report, MOMENT_SUMS + 6, largest(maxR2));
  setDouble(report, MOMENT_SUMS + 7, largest(maxOffsetPz));
  for (let a = 0; a < 7; a++, report += 24)
    sumPowers(columns + <usize>a * COLUMN, end - begin, doubleAt(means, a), report);
  for (let a = 0; a < 5; a++) {
    for (let b = a + 1; b < 6; b += 3) {
      const count = min(3, 6 - b);
      sumProducts(columns + <usize>a * COLUMN, columns + <usize>b * COLUMN, end - begin, count, report);
      report += <usize>count * 8;
    }
  }
}
