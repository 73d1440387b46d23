/** The electric field of a mesh at any points. */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { addAt, BLOCK_BYTES, Block, FIELD_BYTES, X, Y, Z } from "../fields/block";
import { FIELD_WORK_BYTES } from "../fields/sources";
import { Scratch, workspace } from "../scratch";
import { addMeshField, MeshSource } from "../space-charge/gather";

const HEAD_BYTES: usize = 64;
export const GATHER_WORK_BYTES: i32 = <i32>(HEAD_BYTES + FIELD_BYTES) + FIELD_WORK_BYTES;

/** Adds the field at point i to entry `indices[i]` of ex, ey and ez. */
export function gatherElectric(
  task: i32,
  thread: i32,
  source: MeshSource,
  points: Particles,
  indices: usize,
  ex: usize,
  ey: usize,
  ez: usize,
  scratch: Scratch,
): void {
  const block = changetype<Block>(workspace(scratch, thread));
  const field = changetype<usize>(block) + HEAD_BYTES;
  block.field = field;
  for (let begin = taskBegin(task), end = taskEnd(task, points); begin < end; begin += BLOCK_BYTES) {
    block.bytes = min(BLOCK_BYTES, end - begin);
    block.x = points.x + begin;
    block.y = points.y + begin;
    block.z = points.z + begin;
    memory.fill(field, 0, FIELD_BYTES);
    addMeshField(source, block, field + FIELD_BYTES);
    for (let i: usize = 0; i < block.bytes; i += 8) {
      const at = (<usize>load<i32>(indices + ((begin + i) >> 1))) << 3;
      addAt(ex + at, load<f64>(field + i, X));
      addAt(ey + at, load<f64>(field + i, Y));
      addAt(ez + at, load<f64>(field + i, Z));
    }
  }
}
