/** An electric field that depends on z alone, such as a wake, interpolated linearly between nodes. */
import { clamp, highIndex, highs, lerp, lowIndex, lows, mul, splat, sub, toIndices } from "../simd";
import { addVector, Block, FieldSource } from "./block";

@unmanaged
export class LineSource extends FieldSource {
  origin: f64;
  intervalsPerMetre: f64;
  intervals: f64;
  /** For each node: Ex, Ey, Ez and a gap. */
  nodes: usize;
}

// @inline
function between(p: usize, t: v128): v128 {
  return lerp(v128.load(p), v128.load(p, 32), t);
}

export function addLineField(source: LineSource, block: Block): void {
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const u = mul(sub(v128.load(block.z + i), splat(source.origin)), splat(source.intervalsPerMetre));
    const cell = clamp(f64x2.floor(u), splat(0), splat(source.intervals - 1));
    const t = sub(u, cell);
    const indices = toIndices(cell);
    const a = source.nodes + (lowIndex(indices) << 5);
    const b = source.nodes + (highIndex(indices) << 5);
    const first = between(a, lows(t, t));
    const second = between(b, highs(t, t));
    const ez = lows(between(a + 16, lows(t, t)), between(b + 16, highs(t, t)));
    addVector(block.field + i, i64x2(-1, -1), lows(first, second), highs(first, second), ez);
  }
}
