/** The sum of the fields of point charges in uniform motion. */
import { addVector, Block, FieldSource, MAGNETIC } from "../fields/block";
import { add, cross, div, dot, hold, madd, mul, splat, sub } from "../simd";

@unmanaged
export class DirectSource extends FieldSource {
  /** For each charge: x, y, z, px, py, pz, γ·q/(4πε₀) and 1/(γc). */
  charges: usize;
  count: i32;
  /** The distance in a charge's rest frame counts as no less than this. */
  coreRadius: f64;
  /** Whether these are the images of the charges in z = 0. */
  mirrored: bool;
}

export function addDirectField(source: DirectSource, block: Block): void {
  const zero = splat(0);
  const core = hold(source.coreRadius * source.coreRadius);
  const side = hold(source.mirrored ? -1 : 1);
  const all = i64x2(-1, -1);
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const x = v128.load(block.x + i);
    const y = v128.load(block.y + i);
    const z = v128.load(block.z + i);
    let ex = zero;
    let ey = zero;
    let ez = zero;
    let bx = zero;
    let by = zero;
    let bz = zero;
    for (let p = source.charges, end = p + <usize>source.count * 64; p < end; p += 64) {
      const dx = sub(x, v128.load64_splat(p));
      const dy = sub(y, v128.load64_splat(p, 8));
      const depth = v128.load64_splat(p, 16);
      const dz = sub(z, mul(side, depth));
      const px = v128.load64_splat(p, 24);
      const py = v128.load64_splat(p, 32);
      const pz = mul(side, v128.load64_splat(p, 40));
      const across = dot(dx, dx, dy, dy);
      const along = madd(pz, dz, dot(px, dx, py, dy));
      const r2 = f64x2.pmax(add(across, dot(dz, dz, along, along)), core);
      // A particle feels neither itself nor its own image: a macroparticle's would be far too strong.
      const other = v128.or(f64x2.gt(across, zero), f64x2.ne(z, depth));
      const strength = v128.and(div(v128.load64_splat(p, 48), mul(r2, f64x2.sqrt(r2))), other);
      ex = madd(strength, dx, ex);
      ey = madd(strength, dy, ey);
      ez = madd(strength, dz, ez);
      const magnetic = mul(strength, v128.load64_splat(p, 56));
      bx = madd(magnetic, cross(py, dz, pz, dy), bx);
      by = madd(magnetic, cross(pz, dx, px, dz), by);
      bz = madd(magnetic, cross(px, dy, py, dx), bz);
    }
    addVector(block.field + i, all, mul(side, ex), mul(side, ey), mul(side, ez));
    addVector(block.field + MAGNETIC + i, all, mul(side, bx), mul(side, by), mul(side, bz));
  }
}
