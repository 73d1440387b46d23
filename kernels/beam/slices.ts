/** Sums on evenly spaced nodes along z, with each particle shared linearly between two. */
import { accumulate, doubleAt, mul, splat } from "../simd";
import { Particles } from "./particles";

/** Per node: weight, charge, γ, the square of γ about its mean; then for x and for y: q, p, q², p², q·p and a gap. */
export const SLICE_SUMS: i32 = 16;

@unmanaged
export class Slicing {
  origin: f64;
  perMetre: f64;
  /** One more than is reported, for a particle on the last. */
  nodes: i32;
  /** The mean γ of each node, once it is known. */
  means: usize;
  sums: usize;
}

// @inline
function share(p: usize, near: v128, far: v128, values: v128): void {
  accumulate(p, mul(near, values));
  accumulate(p + <usize>SLICE_SUMS * 8, mul(far, values));
}

// @inline
function sharePlane(p: usize, near: v128, far: v128, position: f64, momentum: f64): void {
  const point = f64x2(position, momentum);
  share(p, near, far, point);
  share(p + 16, near, far, mul(point, point));
  share(p + 32, near, far, splat(position * momentum));
}

/** Adds `count` particles from number `first` on to the task's own sums. */
export function sumSlices(
  task: i32,
  _thread: i32,
  slicing: Slicing,
  particles: Particles,
  first: i32,
  count: i32,
): void {
  const sums = slicing.sums + <usize>(task * slicing.nodes * SLICE_SUMS) * 8;
  for (let n = first + task * count; n < min(particles.count, first + (task + 1) * count); n++) {
    const u = (doubleAt(particles.z, n) - slicing.origin) * slicing.perMetre;
    const node = min(<i32>u, slicing.nodes - 2);
    const t = u - <f64>node;
    const px = doubleAt(particles.px, n);
    const py = doubleAt(particles.py, n);
    const pz = doubleAt(particles.pz, n);
    const gamma = sqrt(1 + px * px + py * py + pz * pz);
    const deviation = gamma - (1 - t) * doubleAt(slicing.means, node) - t * doubleAt(slicing.means, node + 1);
    const p = sums + <usize>(node * SLICE_SUMS) * 8;
    const near = splat(1 - t);
    const far = splat(t);
    share(p, near, far, f64x2(1, doubleAt(particles.charge, n)));
    share(p + 16, near, far, f64x2(gamma, deviation * deviation));
    sharePlane(p + 32, near, far, doubleAt(particles.x, n), px);
    sharePlane(p + 80, near, far, doubleAt(particles.y, n), py);
  }
}
