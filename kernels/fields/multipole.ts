/** Magnets with 4, 6, 8 or 10 poles, whose strength may vary along z. */
import { add, cross, div, dot, exponential, madd, mul, splat, sub } from "../simd";
import { addTransverse, addVector, Block, FieldSource, MAGNETIC, within } from "./block";
import { evaluateProfile, FIRST, ProfileTable, SECOND } from "./profile";

@unmanaged
export class MultipoleSource extends FieldSource {
  /** n in By + i·Bx = strength·(x + iy)ⁿ. */
  order: i32;
  strength: f64;
  /** The shape along z is this table if there is one, */
  profile: ProfileTable;
  entrance: f64;
  /** else 1/(1 + exp(offset + rate·d)) where d, the distance outside the nearer edge, exceeds −depth. A rate of 0 means 1. */
  fringeOffset: f64;
  fringeRate: f64;
  fringeDepth: f64;
  firstEdge: f64;
  lastEdge: f64;
}

function evaluateFringe(source: MultipoleSource, s: usize, bytes: usize, out: usize): void {
  const one = splat(1);
  const depth = splat(-source.fringeDepth);
  const rate = splat(source.fringeRate);
  for (const end = s + bytes; s < end; s += 16, out += 16) {
    const before = sub(splat(source.firstEdge), v128.load(s));
    const entering = f64x2.gt(before, depth);
    const distance = v128.bitselect(before, sub(v128.load(s), splat(source.lastEdge)), entering);
    const growth = v128.and(exponential(madd(rate, distance, splat(source.fringeOffset))), f64x2.gt(distance, depth));
    const value = div(one, add(one, growth));
    const slope = mul(rate, mul(value, sub(one, value)));
    v128.store(out, value);
    v128.store(out, v128.bitselect(slope, f64x2.neg(slope), entering), FIRST);
    v128.store(out, mul(mul(rate, slope), madd(splat(-2), value, one)), SECOND);
  }
}

/** B is the gradient of [g − g″·r²/(4n + 8)]·Im (x + iy)ⁿ⁺¹/(n + 1), less the term in g‴. */
export function addMultipoleField(source: MultipoleSource, block: Block, profile: usize): void {
  const tabulated = changetype<usize>(source.profile) !== 0;
  const uniform = !tabulated && source.fringeRate === 0;
  if (tabulated) evaluateProfile(source.profile, source.entrance, block.s, block.bytes, profile);
  else if (!uniform) evaluateFringe(source, block.s, block.bytes, profile);
  const order = source.order;
  const strength = splat(source.strength);
  const potentialScale = splat(1.0 / <f64>(order + 1));
  const curvatureScale = splat(-1.0 / <f64>(4 * order + 8));
  for (let i: usize = 0; i < block.bytes; i += 16, profile += 16) {
    const x = v128.load(block.x + i);
    const y = v128.load(block.y + i);
    const mask = within(source, v128.load(block.s + i));
    let re = mul(strength, x);
    let im = mul(strength, y);
    for (let n = 1; n < order; n++) {
      const next = cross(re, x, im, y);
      im = dot(re, y, im, x);
      re = next;
    }
    if (uniform) {
      addTransverse(block.field + MAGNETIC + i, mask, im, re);
      continue;
    }
    const potential = mul(dot(re, y, im, x), potentialScale);
    const curvature = mul(v128.load(profile, SECOND), curvatureScale);
    const shape = madd(curvature, dot(x, x, y, y), v128.load(profile));
    const radial = mul(add(curvature, curvature), potential);
    const bz = mul(v128.load(profile, FIRST), potential);
    addVector(block.field + MAGNETIC + i, mask, dot(shape, im, radial, x), dot(shape, re, radial, y), bz);
  }
}
