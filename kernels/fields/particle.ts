/** Fields that were worked out beforehand for each particle of one bunch. */
import { addVector, Block, FieldSource, MAGNETIC } from "./block";

@unmanaged
export class ParticleSource extends FieldSource {
  /** The bunch's own z. A block's `s` points into it, and so tells which particles it holds. */
  z: usize;
  count: i32;
  /** Ex, Ey, Ez, Bx, By and Bz, one after the other, each with room for `capacity` particles. */
  values: usize;
  capacity: i32;
}

export function addParticleField(source: ParticleSource, block: Block): void {
  // Unsigned, so the blocks of other bunches fall outside on either side.
  const offset = block.s - source.z;
  if (offset >= <usize>source.count * 8) return;
  const column = <usize>source.capacity * 8;
  const all = i64x2(-1, -1);
  for (let i: usize = 0; i < block.bytes; i += 16) {
    const e = source.values + offset + i;
    const b = e + 3 * column;
    addVector(block.field + i, all, v128.load(e), v128.load(e + column), v128.load(e + 2 * column));
    addVector(block.field + MAGNETIC + i, all, v128.load(b), v128.load(b + column), v128.load(b + 2 * column));
  }
}
