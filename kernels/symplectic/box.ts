/** A rectangle or a box about the reference particle. */
import { Particles, presence } from "../beam/particles";
import { mul, splat } from "../simd";

@unmanaged
export class CentredBox {
  /** One over each full width. That of z is zero for a coasting beam. */
  perWidth: f64;
  perHeight: f64;
  perLength: f64;
}

// @inline
function within(column: usize, perExtent: f64): v128 {
  return f64x2.lt(f64x2.abs(mul(v128.load(column), splat(perExtent))), splat(0.5));
}

/** A mask of the real particles inside the box, for the pair at byte offset `i`. NaN is outside. */
// @inline
export function insideBox(box: CentredBox, particles: Particles, i: usize, end: usize): v128 {
  let inside = v128.and(within(particles.x + i, box.perWidth), within(particles.y + i, box.perHeight));
  if (box.perLength > 0) inside = v128.and(inside, within(particles.z + i, box.perLength));
  return v128.and(inside, presence(i, end));
}

// @inline
export function lanesSet(mask: v128): i32 {
  return popcnt(i64x2.bitmask(mask));
}
