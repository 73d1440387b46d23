/** The Liénard-Wiechert potentials of charges that have always moved straight, summed at the values of a grid. */
import { lorentzFactor, Particles, presence } from "../beam/particles";
import { addAt } from "../fields/block";
import { add, div, dot, hold, madd, mul, splat, sub, total } from "../simd";

@unmanaged
export class StraightSum {
  values: usize;
  rows: i32;
  columns: i32;
  /** The place of the first value, and the spacings. */
  x: f64;
  y: f64;
  z: f64;
  dx: f64;
  dy: f64;
  dz: f64;
  /** For each charge: its factor of 1/(distance in its rest frame), and the radius of its ball there. */
  strengths: usize;
  radii: usize;
  /** c times the time from the particles to the values. */
  path: f64;
}

/** A task is one line of values along z. */
export function addStraightPotentials(task: i32, _thread: i32, particles: Particles, sum: StraightSum): void {
  const x = hold(sum.x + <f64>(task / sum.rows) * sum.dx);
  const y = hold(sum.y + <f64>(task % sum.rows) * sum.dy);
  const line = sum.values + <usize>(task * sum.columns) * 8;
  const end = <usize>particles.count * 8;
  for (let i: usize = 0; i < end; i += 16) {
    const px = v128.load(particles.px + i);
    const py = v128.load(particles.py + i);
    const pz = v128.load(particles.pz + i);
    const step = div(splat(sum.path), lorentzFactor(px, py, pz));
    const rx = sub(x, madd(step, px, v128.load(particles.x + i)));
    const ry = sub(y, madd(step, py, v128.load(particles.y + i)));
    const z = madd(step, pz, v128.load(particles.z + i));
    const across2 = dot(rx, rx, ry, ry);
    const acrossAlong = dot(px, rx, py, ry);
    const present = presence(i, end);
    const strength = v128.load(sum.strengths + i);
    const radius = v128.load(sum.radii + i);
    const radius2 = mul(radius, radius);
    const curvature = div(splat(0.5), radius2);
    for (let k = 0; k < sum.columns; k++) {
      const rz = sub(splat(sum.z + <f64>k * sum.dz), z);
      const along = madd(pz, rz, acrossAlong);
      const distance2 = add(across2, dot(rz, rz, along, along));
      const bounded2 = f64x2.pmax(distance2, radius2);
      const inBall = madd(curvature, sub(bounded2, distance2), splat(1));
      addAt(line + <usize>k * 8, total(v128.and(div(mul(strength, inBall), f64x2.sqrt(bounded2)), present)));
    }
  }
}
