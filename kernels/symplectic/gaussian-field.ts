/**
 * The transverse field of a Gaussian line charge of any flatness, as a sum of Gaussians. The field is the exact gradient
 * of that sum, so a kick from it is symplectic whatever the error of the quadrature.
 */
import { add, dot, exponential, madd, mul, splat, sub } from "../simd";

/** 1/(σx² + t), 1/(σy² + t), the weight, and the weight's slope in x that curvature gives. */
export const GAUSSIAN_NODE_DOUBLES: i32 = 4;

@unmanaged
export class GaussianField {
  x: f64;
  y: f64;
  axisPotential: f64;
  nodes: usize;
  count: i32;
}

/** The Gaussian of one node, for the squares of the distances from the centre. */
// @inline
export function nodeBell(node: usize, xx: v128, yy: v128): v128 {
  return exponential(mul(splat(-0.5), dot(v128.load64_splat(node), xx, v128.load64_splat(node, 8), yy)));
}

/** Stores φ, Ex and Ey of two points at `out`, `out + 16` and `out + 32`, in units of λ/4πε₀. */
export function gaussianField(field: GaussianField, atX: v128, atY: v128, out: usize): void {
  const x = sub(atX, splat(field.x));
  const y = sub(atY, splat(field.y));
  const xx = mul(x, x);
  const yy = mul(y, y);
  let potential = splat(field.axisPotential);
  let alongX = splat(0);
  let alongY = splat(0);
  let tilted = splat(0);
  const end = field.nodes + <usize>(8 * GAUSSIAN_NODE_DOUBLES * field.count);
  for (let node = field.nodes; node < end; node += 8 * GAUSSIAN_NODE_DOUBLES) {
    const bell = nodeBell(node, xx, yy);
    const drop = sub(bell, splat(1));
    const tilt = v128.load64_splat(node, 24);
    const weight = madd(tilt, x, v128.load64_splat(node, 16));
    const term = mul(weight, bell);
    potential = madd(weight, drop, potential);
    tilted = add(tilted, mul(tilt, drop));
    alongX = madd(term, v128.load64_splat(node), alongX);
    alongY = madd(term, v128.load64_splat(node, 8), alongY);
  }
  v128.store(out, potential);
  v128.store(out, sub(mul(x, alongX), tilted), 16);
  v128.store(out, mul(y, alongY), 32);
}
