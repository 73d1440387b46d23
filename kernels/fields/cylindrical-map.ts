/** A field of cylindrical symmetry, interpolated bilinearly on a map in (z, r). */
import { clamp, div, dot, highIndex, highs, lerp, lowIndex, lows, madd, mul, splat, sub, toIndices } from "../simd";
import { addTransverse, addVector, Block, BoundedSource, MAGNETIC, noteEscape, within } from "./block";

@unmanaged
export class CylindricalMapSource extends BoundedSource {
  entrance: f64;
  zIntervals: f64;
  rIntervals: f64;
  zIntervalsPerMetre: f64;
  rIntervalsPerMetre: f64;
  /** Indexed (z, r): the z and r components, the azimuthal B, and a gap. */
  nodes: usize;
  magnetic: bool;
  amplitude: f64;
  azimuthalAmplitude: f64;
}

// @inline
function bilinear(p: usize, row: usize, alongZ: v128, alongR: v128): v128 {
  return lerp(
    lerp(v128.load(p), v128.load(p, 32), alongR),
    lerp(v128.load(p + row), v128.load(p + row, 32), alongR),
    alongZ,
  );
}

export function addCylindricalMap(source: CylindricalMapSource, block: Block): void {
  const zero = splat(0);
  const target = block.field + (source.magnetic ? MAGNETIC : 0);
  const row = (<usize>(source.rIntervals + 1)) << 5;
  const amplitude = splat(source.amplitude);
  const oscillates = source.azimuthalAmplitude !== 0;
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const mask = within(source, v128.load(block.s + i));
    if (!v128.any_true(mask)) continue;
    const x = v128.load(block.x + i);
    const y = v128.load(block.y + i);
    const r = f64x2.sqrt(dot(x, x, y, y));
    const u = mul(sub(v128.load(block.z + i), splat(source.entrance)), splat(source.zIntervalsPerMetre));
    const v = mul(r, splat(source.rIntervalsPerMetre));
    const outside = v128.and(mask, f64x2.gt(v, splat(source.rIntervals)));
    if (v128.any_true(outside)) noteEscape(source, block, i64x2.extract_lane(outside, 0) !== 0 ? i : i + 8);
    const cellZ = clamp(f64x2.floor(u), zero, splat(source.zIntervals - 1));
    const cellR = clamp(f64x2.floor(v), zero, splat(source.rIntervals - 1));
    const indices = toIndices(madd(cellZ, splat(source.rIntervals + 1), cellR));
    const a = source.nodes + (lowIndex(indices) << 5);
    const b = source.nodes + (highIndex(indices) << 5);
    const tz = sub(u, cellZ);
    const tr = sub(v, cellR);
    const inverseR = v128.and(div(splat(1), r), f64x2.gt(r, zero));
    const first = bilinear(a, row, lows(tz, tz), lows(tr, tr));
    const second = bilinear(b, row, highs(tz, tz), highs(tr, tr));
    const radial = mul(mul(amplitude, highs(first, second)), inverseR);
    addVector(target + i, mask, mul(radial, x), mul(radial, y), mul(amplitude, lows(first, second)));
    if (!oscillates) continue;
    const around = lows(
      bilinear(a + 16, row, lows(tz, tz), lows(tr, tr)),
      bilinear(b + 16, row, highs(tz, tz), highs(tr, tr)),
    );
    const azimuthal = mul(mul(splat(source.azimuthalAmplitude), around), inverseR);
    addTransverse(block.field + MAGNETIC + i, mask, f64x2.neg(mul(azimuthal, y)), mul(azimuthal, x));
  }
}
