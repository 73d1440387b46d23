/** The undulator and the seed as the boosted frame sees them. src/fel/fdtd/magnet.ts defines the undulator's potential. */
import { Block, FieldSource, MAGNETIC, X, Y, Z } from "../../fields/block";
import {
  accumulate,
  add,
  clamp,
  cross,
  div,
  dot,
  exponential,
  highIndex,
  highs,
  hold,
  lowIndex,
  lows,
  madd,
  mul,
  splat,
  sub,
  toIndices,
} from "../../simd";
import { cosine, sine } from "../../trigonometry";

const LIGHT: f64 = 299792458;

@unmanaged
export class BoostedUndulator extends FieldSource {
  helical: bool;
  /** ku·z of the laboratory is phase + phasePerLength·ζ. */
  phase: f64;
  phasePerLength: f64;
  /** K at the ends of the periods. The last holds beyond. */
  peaks: usize;
  periods: f64;
  offsetX: f64;
  offsetY: f64;
  /** Off axis, K is larger by 1 + x·(gradientX + curvatureX·x) + the same in y. */
  gradientX: f64;
  gradientY: f64;
  curvatureX: f64;
  curvatureY: f64;
  /** B⊥ for a unit of da/du, Bz for a unit of da/dx, and the frame's speed. */
  transverse: f64;
  longitudinal: f64;
  speed: f64;
}

export function addBoostedUndulator(source: BoostedUndulator, block: Block): void {
  const zero = splat(0);
  const phase = hold(source.phase);
  const phasePerLength = hold(source.phasePerLength);
  const periods = hold(source.periods);
  const transverse = hold(source.transverse);
  const longitudinal = hold(source.longitudinal);
  const speed = hold(source.speed);
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const u = madd(phasePerLength, v128.load(block.z + i), phase);
    const inside = f64x2.pmax(u, zero);
    const before = f64x2.pmin(u, zero);
    const along = clamp(mul(u, splat(0.5 / Math.PI)), zero, periods);
    const whole = f64x2.floor(along);
    const indices = toIndices(whole);
    const first = v128.load(source.peaks + (lowIndex(indices) << 3));
    const second = v128.load(source.peaks + (highIndex(indices) << 3));
    const change = v128.and(sub(highs(first, second), lows(first, second)), f64x2.gt(u, zero));
    let peak = madd(sub(along, whole), change, lows(first, second));
    let growth = mul(change, splat(0.5 / Math.PI));
    if (v128.any_true(f64x2.lt(u, zero))) {
      peak = mul(peak, exponential(mul(mul(before, before), splat(-0.5))));
      growth = sub(growth, mul(before, peak));
    }
    const cos = cosine(inside);
    const sin = sine(inside);
    const x = sub(v128.load(block.x + i), splat(source.offsetX));
    const y = sub(v128.load(block.y + i), splat(source.offsetY));
    const bendX = mul(x, splat(source.curvatureX));
    const bendY = mul(y, splat(source.curvatureY));
    const riseX = add(bendX, splat(source.gradientX));
    const riseY = add(bendY, splat(source.gradientY));
    const strength = madd(transverse, dot(x, riseX, y, riseY), transverse);
    const field = block.field + i;
    const by = mul(strength, cross(growth, cos, peak, sin));
    let curl = f64x2.neg(mul(cos, add(riseY, bendY)));
    accumulate(field + X, f64x2.neg(mul(speed, by)));
    accumulate(field + MAGNETIC + Y, by);
    if (source.helical) {
      const swing = add(sin, before);
      const bx = f64x2.neg(mul(strength, dot(growth, swing, peak, cos)));
      curl = madd(swing, add(riseX, bendX), curl);
      accumulate(field + Y, mul(speed, bx));
      accumulate(field + MAGNETIC + X, bx);
    }
    accumulate(field + MAGNETIC + Z, mul(mul(longitudinal, peak), curl));
  }
}

/** A paraxial Gaussian beam. */
@unmanaged
export class BoostedSeed extends FieldSource {
  /** The laboratory's z is z + zPerLength·ζ, and the place in `envelope` is lead + leadPerLength·ζ. */
  z: f64;
  zPerLength: f64;
  lead: f64;
  leadPerLength: f64;
  /** At the waist, in V/m, one wavelength of the fundamental apart. Both ends hold beyond. */
  envelope: usize;
  last: f64;
  phase: f64;
  phasePerLead: f64;
  wavenumber: f64;
  waist: f64;
  waistAt: f64;
  centreX: f64;
  centreY: f64;
  angleX: f64;
  angleY: f64;
  /** E_x and E_y in the frame are these times the imaginary and the real part of the wave. */
  shareX: f64;
  shareY: f64;
}

export function addBoostedSeed(source: BoostedSeed, block: Block): void {
  const one = splat(1);
  const k = source.wavenumber;
  const perArea = hold(1 / (source.waist * source.waist));
  const perRayleigh = hold(2 / (k * source.waist * source.waist));
  const tiltX = hold(k * source.angleX);
  const tiltY = hold(k * source.angleY);
  const tiltZ = hold(0.5 * k * (source.angleX * source.angleX + source.angleY * source.angleY));
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const place = v128.load(block.z + i);
    const z = madd(place, splat(source.zPerLength), splat(source.z));
    const lead = madd(place, splat(source.leadPerLength), splat(source.lead));
    const along = clamp(lead, splat(0), splat(source.last));
    const whole = f64x2.floor(along);
    const indices = toIndices(whole);
    const first = v128.load(source.envelope + (lowIndex(indices) << 3));
    const second = v128.load(source.envelope + (highIndex(indices) << 3));
    const envelope = madd(sub(along, whole), sub(highs(first, second), lows(first, second)), lows(first, second));
    const x = sub(v128.load(block.x + i), madd(z, splat(source.angleX), splat(source.centreX)));
    const y = sub(v128.load(block.y + i), madd(z, splat(source.angleY), splat(source.centreY)));
    const past = mul(sub(z, splat(source.waistAt)), perRayleigh);
    const spread = div(one, madd(past, past, one));
    const depth = mul(mul(dot(x, x, y, y), perArea), spread);
    const size = mul(mul(envelope, spread), exponential(f64x2.neg(depth)));
    const carrier = madd(lead, splat(source.phasePerLead), splat(source.phase));
    const phase = add(carrier, add(dot(x, tiltX, y, tiltY), dot(z, tiltZ, depth, past)));
    const cos = mul(size, cosine(phase));
    const sin = mul(size, sine(phase));
    const ex = mul(splat(source.shareX), sub(sin, mul(past, cos)));
    const ey = mul(splat(source.shareY), madd(past, sin, cos));
    const field = block.field + i;
    accumulate(field + X, ex);
    accumulate(field + Y, ey);
    accumulate(field + MAGNETIC + X, mul(ey, splat(-1 / LIGHT)));
    accumulate(field + MAGNETIC + Y, mul(ex, splat(1 / LIGHT)));
  }
}
