/** A field of cylindrical symmetry, expanded to third order in r about its values on the axis. */
import { dot, hold, madd, mul, splat } from "../simd";
import { addTransverse, addVector, Block, FieldSource, MAGNETIC, within } from "./block";
import { evaluateProfile, FIRST, ProfileTable, SECOND, THIRD } from "./profile";

@unmanaged
export class AxialSource extends FieldSource {
  profile: ProfileTable;
  entrance: f64;
  /** The profile holds between these z, in the element's own axes. */
  first: f64;
  last: f64;
  magnetic: bool;
  wavenumberSquared: f64;
  /** Scales of the profile at this time, for the z and r components and for the azimuthal B of a cavity. */
  amplitude: f64;
  azimuthalAmplitude: f64;
}

export function addAxialField(source: AxialSource, block: Block, profile: usize): void {
  evaluateProfile(source.profile, source.entrance, block.z, block.bytes, profile);
  const target = block.field + (source.magnetic ? MAGNETIC : 0);
  const first = hold(source.first);
  const last = hold(source.last);
  const k2 = hold(source.wavenumberSquared);
  const amplitude = hold(source.amplitude);
  const radialAmplitude = hold(-0.5 * source.amplitude);
  const azimuthalAmplitude = hold(0.5 * source.azimuthalAmplitude);
  const oscillates = source.azimuthalAmplitude !== 0;
  for (let i: usize = 0; i < block.bytes; i += 16, profile += 16) {
    const x = v128.load(block.x + i);
    const y = v128.load(block.y + i);
    const z = v128.load(block.z + i);
    const mask = v128.and(within(source, v128.load(block.s + i)), v128.and(f64x2.ge(z, first), f64x2.le(z, last)));
    const value = v128.load(profile);
    const slope = v128.load(profile, FIRST);
    const spread = mul(dot(x, x, y, y), splat(-0.125));
    const curvature = mul(madd(k2, value, v128.load(profile, SECOND)), spread);
    const halfway = f64x2.add(value, curvature);
    const radial = mul(radialAmplitude, madd(madd(k2, slope, v128.load(profile, THIRD)), spread, slope));
    addVector(target + i, mask, mul(radial, x), mul(radial, y), mul(amplitude, f64x2.add(halfway, curvature)));
    if (!oscillates) continue;
    const azimuthal = mul(azimuthalAmplitude, halfway);
    addTransverse(block.field + MAGNETIC + i, mask, f64x2.neg(mul(azimuthal, y)), mul(azimuthal, x));
  }
}
